// What the trees of an ensemble are fitted to: classes, or the slopes of a loss.
#pragma once

#include "runtime/learn/ensembles/member_grower.hpp"

namespace hotpack::learn {

// Information gain. A leaf has the share of each class.
class ClassCriterion final : public NodeCriterion {
 public:
  // `class_of` is by training example, and `n_log_n` goes up to their number.
  ClassCriterion(std::span<const std::uint32_t> class_of, std::size_t classes,
                 std::span<const double> n_log_n)
      : class_of_(class_of), n_log_n_(n_log_n), counts_(classes), members_(classes) {}

  static std::vector<double> n_log_n_up_to(std::size_t count);

  bool enter(std::span<const std::uint32_t> examples, runtime::BitRow node) override;
  double gain(runtime::BitRow test, std::size_t covered) const override;
  void add_leaf(std::vector<double>& values) const override;

 private:
  // The entropy of a choice between a part and the rest, times the whole.
  double choice(std::size_t part, std::size_t whole) const {
    return n_log_n_[whole] - (n_log_n_[part] + n_log_n_[whole - part]);
  }

  std::span<const std::uint32_t> class_of_;
  std::span<const double> n_log_n_;
  // Of the node: its size, the classes that it has, and by class their counts and examples.
  std::size_t count_ = 0;
  std::vector<std::uint32_t> present_;
  std::vector<std::size_t> counts_;
  std::vector<runtime::Bits> members_;
};

// How far an output should rise for an example, and how sharply the loss bends there. For squared error these
// are the residual and 1.
struct Slope {
  double rise = 0;
  double bend = 0;

  void operator+=(const Slope& other) {
    rise += other.rise;
    bend += other.bend;
  }
};

// One step of Newton's method in each leaf, as in XGBoost (Chen and Guestrin, 2016).
class SlopeCriterion final : public NodeCriterion {
 public:
  struct Step {
    // Added to each leaf's bend, which draws small leaves to 0.
    double damping = 0;
    // The share of the step that is taken.
    double rate = 1;
  };

  // `slopes` has `outputs` for each training example in turn. Tests are chosen for the output `leading`.
  SlopeCriterion(std::span<const Slope> slopes, std::size_t outputs, std::size_t leading, Step step)
      : slopes_(slopes), outputs_(outputs), leading_(leading), step_(step) {}

  bool enter(std::span<const std::uint32_t> examples, runtime::BitRow node) override;
  double gain(runtime::BitRow test, std::size_t covered) const override;
  void add_leaf(std::vector<double>& values) const override;

 private:
  double worth(Slope sum) const { return sum.rise * sum.rise / (sum.bend + step_.damping); }

  std::span<const Slope> slopes_;
  std::size_t outputs_;
  std::size_t leading_;
  Step step_;
  // Of the node. The slopes are those of the leading output, by bit.
  std::span<const std::uint32_t> examples_;
  runtime::BitRow node_;
  std::size_t count_ = 0;
  std::vector<Slope> here_;
  Slope total_;
  // A gain below this is rounding.
  double negligible_ = 0;
};

}  // namespace hotpack::learn
