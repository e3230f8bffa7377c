// How much a test sorts out a set of examples.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

inline double n_log_n(double count) { return count > 0 ? count * std::log2(count) : 0; }

// The entropy of a choice between a part and the rest, times the whole. `n_log_n` may be a table's.
double split_information(auto part, auto whole, const auto& n_log_n) {
  return n_log_n(whole) - (n_log_n(part) + n_log_n(whole - part));
}

// Examples with weights: the total of each class, or for regression the sum of their values.
class TargetDistribution {
 public:
  // Values are taken less that of one example, which keeps their sums from cancelling.
  TargetDistribution(const Dataset& data, ExampleNumber centre)
      : data_(&data), centre_(data.target_of[centre]), of_class_(data.target.classes.size()) {}

  void add(ExampleNumber example, double weight = 1) {
    weight_ += weight;
    if (data_->is_regression()) {
      sum_ += weight * (data_->target_of[example] - centre_);
    } else {
      of_class_[data_->class_of(example)] += weight;
    }
  }
  double weight() const { return weight_; }
  std::span<const double> of_classes() const { return of_class_; }

  // What is gained by taking `part` from the rest: in bits, or in squared error, times weight().
  double gain_of(const TargetDistribution& part) const {
    const double rest = weight_ - part.weight_;
    if (part.weight_ <= 0 || rest <= 0) return 0;
    if (data_->is_regression()) {
      const double between = (part.sum_ / part.weight_) - ((sum_ - part.sum_) / rest);
      return between * between * part.weight_ * rest / weight_;
    }
    double gain = split_information(part.weight_, weight_, n_log_n);
    for (std::size_t place = 0; place < of_class_.size(); ++place)
      gain -= split_information(part.of_class_[place], of_class_[place], n_log_n);
    return gain;
  }

 private:
  const Dataset* data_;
  double centre_;
  double weight_ = 0;
  double sum_ = 0;
  std::vector<double> of_class_;
};

}  // namespace hotpack::learn
