// Many trees that predict together: a random forest, or gradient-boosted trees.
// It belongs to no engine, never changes, and is cheap to copy.
#pragma once

#include <array>

#include "hotpack/tree.hpp"

namespace hotpack {

enum class Method : std::uint8_t { Tree, Forest, Boost, Rules };

// As the command line spells them, in their order.
inline constexpr std::array kMethodNames{"tree", "forest", "boost", "rules"};

class HOTPACK_API Ensemble {
 public:
  // As Tree::kFormatVersion, for Model::parse and Model::load.
  static constexpr int kFormatVersion = 3;

  // Some training examples: how many; and those of each class, or else their mean.
  struct Summary {
    std::size_t examples = 0;
    std::vector<std::size_t> counts = {};
    double mean = 0;
  };

  // The mean prediction for the training examples to which a test gives about this value.
  struct Effect {
    // Empty for no solution. A test without a value gives 1.
    std::optional<double> value;
    // A number, or the probability of each class.
    std::vector<double> prediction;
  };

  // A whole query about the target's head. Unlike those of a Tree, tests share no other variables.
  struct Test {
    std::vector<Term> goals;
    // Its share of all that the trees' tests gained.
    double importance = 0;
    // The examples for which it has a solution.
    Summary covered = {};
    // Of a numeric feature: the variable that is its value, in the first solution.
    std::optional<Term> value = {};
    // In plain words, if it was derived from a schema.
    std::string description = {};
    // By ascending value. Only the most important tests of an ensemble on tables have them.
    std::vector<Effect> effects = {};
  };

  // What a node asks of its test. A test without a solution takes the no-branch of each kind.
  struct Cut {
    enum class Kind : std::uint8_t { Holds, Above, AtMost };

    Kind kind = Kind::Holds;
    double threshold = 0;
  };

  struct Node {
    static constexpr std::uint32_t kLeaf = UINT32_MAX;

    // A place in tests().
    std::uint32_t test = kLeaf;
    // The place of the no-branch; the yes-branch is the next node. In a leaf, that of its first value.
    std::uint32_t next = 0;

    bool is_leaf() const { return test == kLeaf; }
  };

  // One of the trees, in preorder. A leaf has outputs() of the values, and may share them.
  struct Member {
    std::vector<Node> nodes = {};
    std::vector<double> values = {};
    // By node. It may be empty if all only ask whether their test holds.
    std::vector<Cut> cuts = {};
  };

  struct Parts {
    Method method;
    Tree::Target target;
    Summary training;
    std::vector<Test> tests;
    std::vector<Member> trees;
    // One for each output. The leaves that an example reaches are summed, or in a forest averaged, and this
    // is added. That is the number predicted, or the logarithms of the odds of the classes. A forest of
    // classes instead multiplies by it, which gives the odds themselves.
    std::vector<double> base;
  };

  // Throws Error unless the parts fit each other.
  explicit Ensemble(Parts parts);

  Method method() const { return parts_->method; }
  const Tree::Target& target() const { return parts_->target; }
  bool is_regression() const { return target().classes.empty(); }
  // The number of classes, or 1 for regression.
  std::size_t outputs() const { return is_regression() ? 1 : target().classes.size(); }
  const Summary& training() const { return parts_->training; }
  const std::vector<Test>& tests() const { return parts_->tests; }
  const std::vector<Member>& trees() const { return parts_->trees; }
  const std::vector<double>& base() const { return parts_->base; }

  // The places in tests() of the most important, from the top.
  std::vector<std::size_t> most_important(std::size_t count) const;

  // These four show the tests that matter most.
  std::string text() const;
  std::string json() const;
  std::string dot() const;
  std::string svg() const;
  // A Prolog program that defines hotpack_predict(Example, Prediction).
  std::string program() const;

 private:
  std::shared_ptr<const Parts> parts_;
};

}  // namespace hotpack
