#include "runtime/learn/data/impurity.hpp"

#include <algorithm>
#include <boost/math/distributions/fisher_f.hpp>
#include <cmath>

namespace hotpack::learn {
namespace {

// A gain that is this small beside what there was to gain is rounding.
constexpr double kNegligible = 1e-10;

double n_log_n(double count) { return count > 0 ? count * std::log2(count) : 0; }

// The entropy of a choice between a part and the rest, times the whole.
double split_information(double part, double whole) {
  return n_log_n(whole) - (n_log_n(part) + n_log_n(whole - part));
}

}  // namespace

void TargetDistribution::add(ExampleNumber example, double weight) {
  if (!data_->is_regression()) return add_to_class(data_->class_of[example], weight);
  weight_ += weight;
  sum_ += weight * (data_->value_of[example] - centre_);
}

void TargetDistribution::add_to_class(std::size_t place, double weight) {
  weight_ += weight;
  of_class_[place] += weight;
}

double TargetDistribution::gain_of(const TargetDistribution& part) const {
  const double rest = weight_ - part.weight_;
  if (part.weight_ <= 0 || rest <= 0) return 0;
  if (data_->is_regression()) {
    const double between = (part.sum_ / part.weight_) - ((sum_ - part.sum_) / rest);
    return between * between * part.weight_ * rest / weight_;
  }
  double gain = split_information(part.weight_, weight_);
  for (std::size_t place = 0; place < of_class_.size(); ++place)
    gain -= split_information(part.of_class_[place], of_class_[place]);
  return gain;
}

Tree::Node leaf_for(const Dataset& data, const ExampleList& examples) {
  Tree::Node leaf{.examples = examples.size(),
                  .counts = std::vector<std::size_t>(data.target.classes.size())};
  if (!data.is_regression()) {
    for (const ExampleNumber example : examples) ++leaf.counts[data.class_of[example]];
    leaf.prediction =
        data.target
            .classes[static_cast<std::size_t>(std::ranges::max_element(leaf.counts) - leaf.counts.begin())];
    return leaf;
  }
  // Welford's method, which gives equal values exactly their mean and no deviation.
  double mean = 0;
  double squares = 0;
  double count = 0;
  for (const ExampleNumber example : examples) {
    const double step = data.value_of[example] - mean;
    mean += step / ++count;
    squares += step * (data.value_of[example] - mean);
  }
  leaf.prediction = Term::floating(mean);
  leaf.deviation = std::sqrt(squares / count);
  return leaf;
}

SplitCriterion::SplitCriterion(const Dataset& data, const Settings& settings, const ExampleList& examples,
                               const Tree::Node& node)
    : data_(data),
      settings_(settings),
      examples_(examples),
      centre_(data.is_regression() ? node.prediction.as_double().value_or(0) : 0),
      squared_error_(node.deviation * node.deviation * static_cast<double>(examples.size())),
      whole_(data, centre_) {
  for (const ExampleNumber example : examples) whole_.add(example);
  for (std::size_t place = 0; place < node.counts.size(); ++place) {
    if (node.counts[place] == 0) continue;
    runtime::Bits bits(runtime::words_for(examples.size()));
    for (std::size_t at = 0; at < examples.size(); ++at) {
      if (data.class_of[examples[at]] == place) runtime::set_bit(bits, at);
    }
    members_.emplace_back(place, std::move(bits));
  }
}

double SplitCriterion::quality(runtime::BitRow covered) const {
  const std::size_t count = runtime::count_bits(covered);
  if (std::min(count, examples_.size() - count) < minimal_cases_of_tree(settings_)) return 0;
  TargetDistribution yes(data_, centre_);
  for (const auto& [place, bits] : members_)
    yes.add_to_class(place, static_cast<double>(runtime::count_common(covered, bits)));
  if (data_.is_regression()) runtime::for_each_bit(covered, [&](std::size_t at) { yes.add(examples_[at]); });
  const double gain = whole_.gain_of(yes);
  if (data_.is_regression()) return gain > kNegligible * squared_error_ ? gain : 0;
  if (gain <= kNegligible * whole_.weight()) return 0;
  return gain / (settings_.heuristic == Heuristic::Gain ? whole_.weight()
                                                        : split_information(yes.weight(), whole_.weight()));
}

bool SplitCriterion::is_significant(double quality) const {
  const double left = squared_error_ - quality;
  if (!data_.is_regression() || settings_.ftest == 1) return true;
  const std::size_t degrees = examples_.size() - 2;
  return degrees > 0 &&
         (left <= 0 || f_test(quality * static_cast<double>(degrees) / left, degrees) <= settings_.ftest);
}

double f_test(double statistic, std::size_t degrees) {
  // Boost throws unless it is finite, and sums of huge values can overflow.
  if (!std::isfinite(statistic)) return statistic > 0 ? 0 : 1;
  return cdf(complement(boost::math::fisher_f(1, static_cast<double>(degrees)), statistic));
}

}  // namespace hotpack::learn
