// How mixed a set of examples is, and how much a test sorts it out.
#pragma once

#include "runtime/base/bits/bits.hpp"
#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

// Gains that differ by rounding alone are a tie, which the first candidate wins.
inline constexpr double kClearlyBetter = 1 + 1e-9;

// Examples with weights: the total of each class, or for regression the sum of their values.
class TargetDistribution {
 public:
  // Values are taken less `centre`, which keeps their sums from cancelling.
  TargetDistribution(const Dataset& data, double centre)
      : data_(&data), centre_(centre), of_class_(data.target.classes.size()) {}

  void add(ExampleNumber example, double weight = 1);
  void add_to_class(std::size_t place, double weight);
  double weight() const { return weight_; }

  // What is gained by taking `part` from the rest: in bits, or in squared error, times weight().
  double gain_of(const TargetDistribution& part) const;

 private:
  const Dataset* data_;
  double centre_;
  double weight_ = 0;
  double sum_ = 0;
  std::vector<double> of_class_;
};

// A leaf with the examples' counts and majority, or their mean and deviation. Ties go to the first class.
Tree::Node leaf_for(const Dataset& data, const ExampleList& examples);

inline std::size_t minimal_cases_of_tree(const Settings& settings) {
  return settings.minimal_cases.value_or(2);
}

// Rates the tests of one node.
class SplitCriterion {
 public:
  SplitCriterion(const Dataset& data, const Settings& settings, const ExampleList& examples,
                 const Tree::Node& node);

  // `covered` has a bit for each example. 0 if the test gains nothing, or leaves too few on one side.
  double quality(runtime::BitRow covered) const;
  // Whether a regression test of this quality passes the F-test. Any other test does.
  bool is_significant(double quality) const;

 private:
  const Dataset& data_;
  const Settings& settings_;
  const ExampleList& examples_;
  double centre_;
  double squared_error_;
  TargetDistribution whole_;
  // For each class that is here: its place, and a bit for each example.
  std::vector<std::pair<std::size_t, runtime::Bits>> members_;
};

// The chance that F with 1 and `degrees` degrees of freedom is at least this.
double f_test(double statistic, std::size_t degrees);

}  // namespace hotpack::learn
