// A model of any kind, and what all kinds have.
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

}  // namespace learn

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
