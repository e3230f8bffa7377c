// What a tree is fitted to: classes, or the gradients of a loss. A criterion looks at one node at a time.
#pragma once

#include "runtime/learn/dataset/impurity.hpp"

namespace hotpack::learn {

class Criterion {
 public:
  virtual ~Criterion() = default;
  // Bit N of `node`, and of the tests to come, is for the training example at place `examples[N]`. The row
  // must last. Returns whether a test could gain anything here.
  virtual bool enter(std::span<const std::uint32_t> examples, BitRow node) = 0;
  // The test covers `covered` of the node's examples, and not all. 0 if it gains nothing.
  virtual double gain(BitRow test, std::size_t covered) const = 0;
  virtual bool is_significant(double /*best_gain*/) const { return true; }
  // Appends what the node says as a leaf.
  virtual void add_leaf(std::vector<double>& values) const = 0;
};

// The classes of the training examples, by their places. All the trees of a forest share it.
struct ClassLabels {
  explicit ClassLabels(const Dataset& data);

  std::vector<std::uint32_t> class_of;
  std::size_t classes;
  // Up to the number of examples.
  std::vector<double> n_log_n;
};

// Information gain, or the gain ratio. A leaf has the share of each class.
class EntropyCriterion final : public Criterion {
 public:
  // A node whose majority has the share `accuracy` is a leaf.
  explicit EntropyCriterion(const ClassLabels& labels, Heuristic heuristic = Heuristic::Gain,
                            double accuracy = 1)
      : labels_(labels), heuristic_(heuristic), accuracy_(accuracy) {}

  bool enter(std::span<const std::uint32_t> examples, BitRow node) override;
  double gain(BitRow test, std::size_t covered) const override;
  void add_leaf(std::vector<double>& values) const override;

 private:
  const ClassLabels& labels_;
  Heuristic heuristic_;
  double accuracy_;
  // Of the node: its size, the classes that it has, and by class their counts and examples.
  std::size_t count_ = 0;
  std::vector<std::uint32_t> present_;
  std::vector<std::size_t> counts_ = std::vector<std::size_t>(labels_.classes);
  std::vector<Bits> members_ = std::vector<Bits>(labels_.classes);
};

// The same, for examples that have weights.
class WeightedEntropyCriterion final : public Criterion {
 public:
  explicit WeightedEntropyCriterion(const Dataset& data, Heuristic heuristic = Heuristic::Gain,
                                    double accuracy = 1)
      : data_(data), heuristic_(heuristic), accuracy_(accuracy) {}

  bool enter(std::span<const std::uint32_t> examples, BitRow node) override;
  double gain(BitRow test, std::size_t covered) const override;
  void add_leaf(std::vector<double>& values) const override;

 private:
  TargetDistribution distribution_of(BitRow test) const;

  const Dataset& data_;
  Heuristic heuristic_;
  double accuracy_;
  // Of the node.
  std::span<const std::uint32_t> examples_;
  BitRow node_;
  TargetDistribution whole_{data_, data_.examples.front()};
};

// Of the loss, at one output for one example. For the squared error they are minus the residual, and 1.
// Both are multiplied by the example's weight.
struct Derivatives {
  double gradient = 0;
  double hessian = 0;

  void operator+=(const Derivatives& other) {
    gradient += other.gradient;
    hessian += other.hessian;
  }
};
// For the squared error of predicting this for all the examples.
std::vector<Derivatives> derivatives_at(const Dataset& data, double prediction);

// What a tree is fitted to. Each leaf takes one step of Newton's method, as in XGBoost (Chen and Guestrin,
// 2016). Without regularisation, a test's gain is the reduction of the squared error.
struct Gradients {
  const Derivatives& at(std::size_t place, std::size_t output) const {
    return derivatives[(place * outputs) + output];
  }
  // Appends a leaf for the examples at these places.
  void add_leaf(std::span<const std::uint32_t> places, std::vector<double>& values) const;

  // There are `outputs` for each example in turn. Tests are chosen for the output `leading`.
  std::span<const Derivatives> derivatives;
  std::size_t outputs = 1;
  std::size_t leading = 0;
  // L2: it is added to each leaf's hessian, which draws small leaves to 0.
  double regularisation = 0;
  double learning_rate = 1;
};

class GradientCriterion final : public Criterion {
 public:
  // `ftest` is the significance that a test needs.
  explicit GradientCriterion(const Gradients& gradients, double ftest = 1)
      : gradients_(gradients), ftest_(ftest) {}

  bool enter(std::span<const std::uint32_t> examples, BitRow node) override;
  double gain(BitRow test, std::size_t covered) const override;
  bool is_significant(double best_gain) const override;
  void add_leaf(std::vector<double>& values) const override;

 private:
  double worth(Derivatives sum) const {
    return sum.gradient * sum.gradient / (sum.hessian + gradients_.regularisation);
  }

  Gradients gradients_;
  double ftest_;
  // Of the node. The derivatives are those of the leading output, by bit.
  std::span<const std::uint32_t> examples_;
  BitRow node_;
  std::size_t count_ = 0;
  std::vector<Derivatives> here_;
  Derivatives total_;
  double squares_ = 0;
};

// The chance that F with 1 and `degrees` degrees of freedom is at least this.
double f_test(double statistic, std::size_t degrees);

}  // namespace hotpack::learn
