#include "runtime/learn/models/model_tests.hpp"

#include <algorithm>
#include <map>

#include "runtime/learn/models/path.hpp"

namespace hotpack::tree {
namespace {

using Occurrences = std::map<std::string, std::size_t>;

void count_variables(std::span<const Term> goals, Occurrences& occurrences) {
  for (const Term& goal : goals) {
    goal.replace([&](const Term& part) {
      if (part.is_variable()) ++occurrences[part.name()];
      return std::optional<Term>();
    });
  }
}

// Tidies one test after another of a path.
class Tidier {
 public:
  explicit Tidier(const Term& head) {
    for (const Term& key : head.variables()) names_.emplace(key.name(), key);
  }

  // `occurrences` are those in the test, and in all that may go on from it.
  std::vector<Term> next(std::span<const Term> test, const Occurrences& occurrences) {
    const auto rename = [&](const Term& part) -> std::optional<Term> {
      if (!part.is_variable() || part.name() == "_") return std::nullopt;
      if (!names_.contains(part.name()) && occurrences.at(part.name()) == 1) return Term::variable();
      return names_.try_emplace(part.name(), variable_at(names_.size())).first->second;
    };
    std::vector<Term> goals;
    for (const Term& goal : test) {
      if (goal.is("number", 1) && std::ranges::count(said_, goal) > 0) continue;
      said_.push_back(goal);
      goals.push_back(goal.replace(rename));
    }
    return goals;
  }

 private:
  std::map<std::string, Term> names_;
  std::vector<Term> said_;
};

void tidy_subtree(const Tree& tree, std::size_t place, Tidier tidier, std::vector<Tree::Node>& nodes) {
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) return;
  tidy_subtree(tree, node.no, tidier, nodes);
  Occurrences occurrences;
  for (std::size_t below = place; below < node.no; ++below)
    count_variables(tree.nodes()[below].test, occurrences);
  nodes[place].test = tidier.next(node.test, occurrences);
  tidy_subtree(tree, node.yes, std::move(tidier), nodes);
}

}  // namespace

std::vector<Term> goals_of_tests(const Model& model) {
  std::vector<Term> goals;
  const auto add = [&](const std::vector<Term>& more) {
    goals.insert(goals.end(), more.begin(), more.end());
  };
  if (const Tree* const tree = model.tree()) {
    for (const Tree::Node& node : tree->nodes()) add(node.test);
  } else if (const RuleSet* const rules = model.rules()) {
    for (const RuleSet::Rule& rule : rules->rules()) add(rule.goals);
  } else {
    for (const Ensemble::Test& test : model.ensemble()->tests()) add(test.goals);
  }
  return goals;
}

std::vector<Term> tidied(const Term& head, std::span<const Term> goals) {
  Occurrences occurrences;
  count_variables(goals, occurrences);
  return Tidier(head).next(goals, occurrences);
}

Model with_target(const Model& model, Tree::Target target, bool tidies) {
  const Term head = target.head.value_or(Term());
  if (const Tree* const tree = model.tree()) {
    std::vector<Tree::Node> nodes = tree->nodes();
    if (tidies) tidy_subtree(*tree, 0, Tidier(head), nodes);
    return Model(Tree(std::move(target), std::move(nodes)));
  }
  // The search for rules tidies its own.
  if (const RuleSet* const rules = model.rules())
    return Model(RuleSet(std::move(target), rules->rules(), rules->default_class(), rules->uncovered()));
  const Ensemble& ensemble = *model.ensemble();
  Ensemble::Parts parts{ensemble.method(), std::move(target), ensemble.training(),
                        ensemble.tests(),  ensemble.trees(),  ensemble.base()};
  for (Ensemble::Test& test : tidies ? std::span(parts.tests) : std::span<Ensemble::Test>())
    test.goals = tidied(head, test.goals);
  return Model(Ensemble(std::move(parts)));
}

}  // namespace hotpack::tree
