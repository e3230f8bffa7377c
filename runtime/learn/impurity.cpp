#include "runtime/learn/impurity.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace hotpack::learn {
namespace {

constexpr std::size_t kWordBits = 64;
// A gain that is this small beside what there was to gain is rounding.
constexpr double kNegligible = 1e-10;

double n_log_n(double count) { return count > 0 ? count * std::log2(count) : 0; }

// The entropy of a choice between a part and the rest, times the whole.
double split_information(double part, double whole) {
  return n_log_n(whole) - (n_log_n(part) + n_log_n(whole - part));
}

}  // namespace

void Mixture::add(ExampleNumber example, double weight) {
  if (!data_->is_regression()) return add_to_class(data_->class_of[example], weight);
  weight_ += weight;
  sum_ += weight * (data_->value_of[example] - centre_);
}

void Mixture::add_to_class(std::size_t place, double weight) {
  weight_ += weight;
  of_class_[place] += weight;
}

double Mixture::gain_of(const Mixture& part) const {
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

Tree::Node leaf_for(const Dataset& data, const Examples& examples) {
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

Judge::Judge(const Dataset& data, const Settings& settings, const Examples& examples, const Tree::Node& node)
    : data_(data),
      settings_(settings),
      examples_(examples),
      centre_(data.is_regression() ? node.prediction.as_double().value_or(0) : 0),
      squared_error_(node.deviation * node.deviation * static_cast<double>(examples.size())),
      whole_(data, centre_) {
  for (const ExampleNumber example : examples) whole_.add(example);
  for (std::size_t place = 0; place < node.counts.size(); ++place) {
    if (node.counts[place] == 0) continue;
    std::vector<std::uint64_t> bits((examples.size() + kWordBits - 1) / kWordBits);
    for (std::size_t at = 0; at < examples.size(); ++at)
      bits[at / kWordBits] |= static_cast<std::uint64_t>(data.class_of[examples[at]] == place)
                              << (at % kWordBits);
    members_.emplace_back(place, std::move(bits));
  }
}

double Judge::quality(std::span<const std::uint64_t> covered) const {
  Mixture yes(data_, centre_);
  for (const auto& [place, bits] : members_) {
    int count = 0;
    for (std::size_t word = 0; word < covered.size(); ++word)
      count += std::popcount(covered[word] & bits[word]);
    yes.add_to_class(place, count);
  }
  for (std::size_t word = 0; word < covered.size() && data_.is_regression(); ++word) {
    for (std::uint64_t rest = covered[word]; rest != 0; rest &= rest - 1)
      yes.add(examples_[(word * kWordBits) + static_cast<std::size_t>(std::countr_zero(rest))]);
  }
  if (std::min(yes.weight(), whole_.weight() - yes.weight()) < static_cast<double>(settings_.minimal_cases))
    return 0;
  const double gain = whole_.gain_of(yes);
  if (data_.is_regression()) return gain > kNegligible * squared_error_ ? gain : 0;
  if (gain <= kNegligible * whole_.weight()) return 0;
  return gain / (settings_.heuristic == Heuristic::Gain ? whole_.weight()
                                                        : split_information(yes.weight(), whole_.weight()));
}

bool Judge::is_significant(double quality) const {
  const double left = squared_error_ - quality;
  if (!data_.is_regression() || settings_.ftest == 1) return true;
  const std::size_t degrees = examples_.size() - 2;
  return degrees > 0 &&
         (left <= 0 || f_test(quality * static_cast<double>(degrees) / left, degrees) <= settings_.ftest);
}

// This F is the square of Student's t, whose distribution is a finite series for whole degrees.
double f_test(double statistic, std::size_t degrees) {
  const double angle = std::atan(std::sqrt(statistic / static_cast<double>(degrees)));
  const double cosine = std::cos(angle);
  const bool odd = degrees % 2 == 1;
  double series = 0;
  double term = odd ? cosine : 1;
  for (std::size_t power = odd ? 1 : 0; power + 2 <= degrees; power += 2) {
    series += term;
    term *= cosine * cosine * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  const double within = std::sin(angle) * series;
  return 1 - (odd ? (angle + within) * 2 / std::numbers::pi : within);
}

}  // namespace hotpack::learn
