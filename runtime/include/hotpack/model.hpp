// What any method has learnt. It belongs to no engine and never changes.
#pragma once

#include <variant>

#include "hotpack/ensemble.hpp"
#include "hotpack/rules.hpp"

namespace hotpack {

class HOTPACK_API Model {
 public:
  explicit Model(Tree tree) : kept_(std::move(tree)) {}
  explicit Model(Ensemble ensemble) : kept_(std::move(ensemble)) {}
  explicit Model(RuleSet rules) : kept_(std::move(rules)) {}

  // From what program() gave, or Tree::program(). They throw InputError.
  static Model parse(std::string_view program, const std::string& name = "<model>");
  static Model load(const std::string& path);
  // Writes program(). The file is either as it was, or whole. Throws InputError.
  void save(const std::string& path) const;

  Method method() const;
  // Each is null unless the model is one.
  const Tree* tree() const { return std::get_if<Tree>(&kept_); }
  const Ensemble* ensemble() const { return std::get_if<Ensemble>(&kept_); }
  const RuleSet* rules() const { return std::get_if<RuleSet>(&kept_); }

  // These are as those of the tree, the ensemble or the rules.
  const Tree::Target& target() const;
  std::string text() const;
  std::string json() const;
  std::string dot() const;
  std::string svg() const;
  std::string program() const;

 private:
  std::variant<Tree, Ensemble, RuleSet> kept_;
};

}  // namespace hotpack
