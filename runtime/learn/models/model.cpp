// A model of any kind, and what all kinds have.
#include <absl/strings/ascii.h>

#include "hotpack/learning.hpp"
#include "runtime/base/files/whole_file.hpp"
#include "runtime/learn/models/model_parts.hpp"

namespace hotpack {
namespace learn {

std::vector<Term> goals_of_tests(const Model& model) {
  std::vector<Term> goals;
  if (const Tree* const tree = model.tree()) {
    for (const Tree::Node& node : tree->nodes()) append(goals, node.test);
  } else if (const RuleSet* const rules = model.rules()) {
    for (const RuleSet::Rule& rule : rules->rules()) append(goals, rule.goals);
  } else {
    for (const Ensemble::Test& test : model.ensemble()->tests()) append(goals, test.goals);
  }
  return goals;
}

namespace {

Model::Feature feature_of(std::vector<Term> goals) { return {goals_text(goals), std::move(goals)}; }

std::vector<Model::Feature> features_of(const Tree& tree) {
  std::vector<Model::Feature> features;
  for (const std::vector<Term>& test : whole_tests(tree)) {
    if (!test.empty()) features.push_back(feature_of(Tidier(tree.target().head).tidy(test)));
  }
  return features;
}

std::vector<Model::Feature> features_of(const Ensemble& ensemble) {
  return transformed(ensemble.most_important(SIZE_MAX), [&](std::size_t place) {
    const Ensemble::Test& test = ensemble.tests()[place];
    return Model::Feature{name_of(test), test.goals, test.value};
  });
}

std::vector<Model::Feature> features_of(const RuleSet& set) {
  require_that(!set.is_recursive(), "recursive rules have no features, since each depends on the others");
  const std::optional<Term>& head = set.target().head;
  return transformed(set.rules(), [&](const RuleSet::Rule& rule) {
    // The rule's head may have other names, and constants.
    const Term own = renamed_apart(Term::compound("rule", {rule.head, Term::list(rule.goals)}), "_Own");
    Substitution given;
    Substitution keys;
    std::vector<Term> goals;
    if (head) given.match(*head, own[0]);
    for (const Term& key : head.value_or(Term()).variables()) {
      const Term& argument = given.find(key.name()) != nullptr ? *given.find(key.name()) : key;
      const bool is_new = argument.is_variable() && keys.find(argument.name()) == nullptr;
      is_new ? keys.bind(argument.name(), key) : goals.push_back(Term::compound("=", {key, argument}));
    }
    append(goals, own[1].as_list().value_or(std::vector<Term>()));
    return feature_of(Tidier(head).tidy(keys.apply(Term::conjunction(goals)).conjuncts()));
  });
}

}  // namespace
}  // namespace learn

std::vector<Model::Feature> Model::features() const {
  std::vector<Feature> features = visit([](const auto& kind) { return learn::features_of(kind); });
  // SQL does not tell cases apart.
  std::set<std::string> taken;
  for (Feature& feature : features) {
    const std::string name = feature.name;
    for (int number = 2; !taken.insert(absl::AsciiStrToLower(feature.name)).second; ++number)
      feature.name = fmt::format("{} ({})", name, number);
  }
  return features;
}

void Model::save(const std::string& path) const { runtime::write_whole_file(path, program()); }
void Tree::save(const std::string& path) const { runtime::write_whole_file(path, program()); }

Model Learned::model() const {
  if (tree) return *tree;
  if (ensemble) return *ensemble;
  if (rules) return *rules;
  throw Error("nothing has been learnt");
}

Method Model::method() const {
  return tree() != nullptr ? Method::Tree : rules() != nullptr ? Method::Rules : ensemble()->method();
}

const Tree::Target& Model::target() const {
  return visit([](const auto& kind) -> const Tree::Target& { return kind.target(); });
}

std::string Model::text() const {
  return visit([](const auto& kind) { return kind.text(); });
}

std::string Model::dot() const {
  return visit([](const auto& kind) { return kind.dot(); });
}

std::string Model::svg() const {
  return visit([](const auto& kind) { return kind.svg(); });
}

std::string Model::program() const {
  return visit([](const auto& kind) { return kind.program(); });
}

}  // namespace hotpack
