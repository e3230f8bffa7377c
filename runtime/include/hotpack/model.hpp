// What any method has learnt. It belongs to no engine and never changes.
#pragma once

#include <variant>

#include "hotpack/ensemble.hpp"
#include "hotpack/rules.hpp"

namespace hotpack {

class HOTPACK_API Model {
 public:
  // Something that the model asks about an example: a number, or 1 or 0 for whether a test holds.
  struct Feature {
    // In plain words, or else its goals. No two of a model have the same.
    std::string name;
    std::vector<Term> goals;
    // As in Ensemble::Test.
    std::optional<Term> value = {};
  };

  // Each kind is a Model wherever one is asked for.
  Model(Tree tree) : kind_(std::move(tree)) {}
  Model(Ensemble ensemble) : kind_(std::move(ensemble)) {}
  Model(RuleSet rules) : kind_(std::move(rules)) {}

  // From what program() gave, or Tree::program(). They throw InputError.
  static Model parse(std::string_view program, const std::string& name = "<model>");
  static Model load(const std::string& path);
  // Writes program(). The file is either as it was, or whole. Throws InputError.
  void save(const std::string& path) const;

  Method method() const;
  // Each is null unless the model is one.
  const Tree* tree() const { return std::get_if<Tree>(&kind_); }
  const Ensemble* ensemble() const { return std::get_if<Ensemble>(&kind_); }
  const RuleSet* rules() const { return std::get_if<RuleSet>(&kind_); }
  // Calls `visitor` with the one that it is.
  decltype(auto) visit(auto&& visitor) const { return std::visit(visitor, kind_); }

  // These are as those of the tree, the ensemble or the rules.
  const Tree::Target& target() const;
  std::string text() const;
  std::string json() const;
  std::string dot() const;
  std::string svg() const;
  std::string program() const;

  // The tests of an ensemble, from the most important; the whole tests of a tree; or the bodies of rules.
  std::vector<Feature> features() const;
  // One query over the model's tables and a table `examples`, with a column for each of the features. Throws
  // Error if a goal has no counterpart in SQL.
  std::string sql() const;

 private:
  std::variant<Tree, Ensemble, RuleSet> kind_;
};

}  // namespace hotpack
