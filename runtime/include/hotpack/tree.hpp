// A first-order decision tree. It belongs to no engine and never changes.
#pragma once

#include <set>

#include "hotpack/schema.hpp"

namespace hotpack {

class HOTPACK_API Tree {
 public:
  // parse() and load() take all versions up to this one. program() writes the lowest that holds the tree.
  static constexpr int kFormatVersion = 3;
  static constexpr std::size_t kMaxDepth = 1000;

  struct Node {
    // Goals that continue those of the yes-branches above, and may name their variables. Empty in a leaf.
    std::vector<Term> test = {};
    // Places in nodes().
    std::size_t yes = 0;
    std::size_t no = 0;
    // A class, or in a regression tree the mean.
    Term prediction = {};
    // The training examples that came here; those of each class; or else their standard deviation.
    std::size_t examples = 0;
    std::vector<std::size_t> counts = {};
    double deviation = 0;
    // If the examples had weights: each class's share of those.
    std::vector<double> shares = {};

    bool is_leaf() const { return test.empty(); }
  };

  // A predicate of the background.
  struct Definition {
    std::string name;
    std::size_t arity = 0;
    std::vector<Term> clauses = {};
    // If it is tabled: the argument of its directive.
    std::optional<Term> tabling = {};
  };

  // Aleph's bound on proofs: within a call of one of these predicates, a goal fails if it lies deeper.
  struct DepthLimit {
    std::size_t depth = 0;
    // Names and arities.
    std::set<std::pair<std::string, std::size_t>> predicates = {};
  };

  // What the tree is about.
  struct Target {
    // As in bongard(A, _), with a variable for each key and "_" for the class. None for model blocks.
    std::optional<Term> head = {};
    // Empty for regression.
    std::vector<Term> classes = {};
    // Goals that each bind the keys, to find the examples of data that does not list them.
    std::vector<Term> key_sources = {};
    // Of the tables that it was learnt from. New data is held to it.
    Schema schema = {};
    // The rules that its tests call, for data that does not define them itself, and the libraries that those
    // use.
    std::vector<Definition> background = {};
    std::vector<std::string> libraries = {};
    DepthLimit depth_limit = {};
    // That of its data; and those of its lists of codes that the data had in double quotes, as text.
    Dialect dialect = Dialect::Iso;
    std::set<std::string> quoted_texts = {};
  };

  // Throws Error unless the nodes are a tree in preorder, yes before no,
  // whose counts and predictions fit the target.
  Tree(Target target, std::vector<Node> nodes);

  // From what program() gave. They throw InputError.
  static Tree parse(std::string_view program, const std::string& name = "<tree>");
  static Tree load(const std::string& path);
  // Writes program(). The file is either as it was, or whole. Throws InputError.
  void save(const std::string& path) const;

  const Target& target() const { return target_; }
  bool is_regression() const { return target_.classes.empty(); }
  // The root is the first.
  const std::vector<Node>& nodes() const { return nodes_; }
  std::size_t test_count() const { return nodes_.size() / 2; }

  std::string text() const;
  std::string json() const;
  // For Graphviz.
  std::string dot() const;
  std::string svg() const;
  // A Prolog program that defines hotpack_predict(Example, Prediction).
  std::string program() const;

 private:
  Target target_;
  std::vector<Node> nodes_;
};

}  // namespace hotpack
