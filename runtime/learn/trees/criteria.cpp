#include "runtime/learn/trees/criteria.hpp"

#include <boost/math/distributions/fisher_f.hpp>

namespace hotpack::learn {
namespace {

// A gain that is this small beside what there was to gain is rounding.
constexpr double kRounding = 1e-10;

}  // namespace

ClassLabels::ClassLabels(const Dataset& data)
    : class_of(transformed(data.examples, [&](ExampleNumber example) { return data.class_of(example); })),
      classes(data.target.classes.size()),
      n_log_n(transformed(indices<double>(data.examples.size() + 1), learn::n_log_n)) {}

bool EntropyCriterion::enter(std::span<const std::uint32_t> examples, BitRow node) {
  for (const std::uint32_t place : present_) counts_[place] = 0;
  present_.clear();
  count_ = 0;
  for_each_bit(node, [&](std::size_t bit) {
    const std::uint32_t place = labels_.class_of[examples[bit]];
    if (counts_[place]++ == 0) {
      present_.push_back(place);
      members_[place].assign(node.size(), 0);
    }
    set_bit(members_[place], bit);
    ++count_;
  });
  const auto is_majority = [&](std::uint32_t place) {
    return static_cast<double>(counts_[place]) >= accuracy_ * static_cast<double>(count_);
  };
  return std::ranges::none_of(present_, is_majority);
}

double EntropyCriterion::gain(BitRow test, std::size_t covered) const {
  const auto n_log_n = [&](std::size_t count) { return labels_.n_log_n[count]; };
  const double of_split = split_information(covered, count_, n_log_n);
  double gain = of_split;
  for (const std::uint32_t place : present_) {
    const std::size_t of_class = place == present_.back() ? covered : count_common(test, members_[place]);
    gain -= split_information(of_class, counts_[place], n_log_n);
    covered -= of_class;
  }
  if (gain <= kRounding * static_cast<double>(count_)) return 0;
  return heuristic_ == Heuristic::Gain ? gain : gain / of_split;
}

void EntropyCriterion::add_leaf(std::vector<double>& values) const {
  for (const std::size_t count : counts_) values.push_back(rounded(ratio(count, count_)));
}

TargetDistribution WeightedEntropyCriterion::distribution_of(BitRow test) const {
  TargetDistribution part(data_, data_.examples.front());
  for_each_common(test, node_, [&](std::size_t bit) {
    const ExampleNumber example = data_.examples[examples_[bit]];
    part.add(example, data_.weight(example));
  });
  return part;
}

bool WeightedEntropyCriterion::enter(std::span<const std::uint32_t> examples, BitRow node) {
  examples_ = examples;
  node_ = node;
  whole_ = distribution_of(node);
  return std::ranges::max(whole_.of_classes()) < accuracy_ * whole_.weight();
}

double WeightedEntropyCriterion::gain(BitRow test, std::size_t /*covered*/) const {
  const TargetDistribution part = distribution_of(test);
  const double gain = whole_.gain_of(part);
  if (gain <= kRounding * whole_.weight()) return 0;
  return heuristic_ == Heuristic::Gain ? gain
                                       : gain / split_information(part.weight(), whole_.weight(), n_log_n);
}

void WeightedEntropyCriterion::add_leaf(std::vector<double>& values) const {
  for (const double weight : whole_.of_classes()) values.push_back(rounded(weight / whole_.weight()));
}

std::vector<Derivatives> derivatives_at(const Dataset& data, double prediction) {
  return transformed(data.examples, [&](ExampleNumber one) {
    return Derivatives{data.weight(one) * (prediction - data.target_of[one]), data.weight(one)};
  });
}

void Gradients::add_leaf(std::span<const std::uint32_t> places, std::vector<double>& values) const {
  for (std::size_t output = 0; output < outputs; ++output) {
    Derivatives sum;
    for (const std::uint32_t place : places) sum += at(place, output);
    values.push_back(rounded(-learning_rate * sum.gradient / (sum.hessian + regularisation)));
  }
}

bool GradientCriterion::enter(std::span<const std::uint32_t> examples, BitRow node) {
  examples_ = examples;
  node_ = node;
  if (here_.size() < examples.size()) here_.resize(examples.size());
  count_ = 0;
  total_ = {};
  squares_ = 0;
  const bool is_squared_error = gradients_.regularisation == 0;
  double centre = 0;
  for_each_bit(node, [&](std::size_t bit) {
    Derivatives& own = here_[bit] = gradients_.at(examples[bit], gradients_.leading);
    // The squared error is the same about any centre, and a near one keeps its sums from cancelling.
    if (count_++ == 0 && is_squared_error) centre = own.gradient / own.hessian;
    own.gradient -= centre * own.hessian;
    total_ += own;
    squares_ += own.gradient * own.gradient / (is_squared_error ? own.hessian : 1);
  });
  const double size = is_squared_error ? total_.hessian : static_cast<double>(count_);
  return squares_ - (total_.gradient * total_.gradient / size) > kRounding * squares_;
}

double GradientCriterion::gain(BitRow test, std::size_t covered) const {
  // The gain is the same from either side, so the smaller is summed.
  const std::uint64_t flip = 2 * covered > count_ ? ~std::uint64_t{0} : 0;
  Derivatives side;
  for (std::size_t word = 0; word < node_.size(); ++word) {
    const Derivatives* const of_word = &here_[word * kWordBits];
    for (std::uint64_t rest = (test[word] ^ flip) & node_[word]; rest != 0; rest &= rest - 1)
      side += of_word[std::countr_zero(rest)];
  }
  const double gain =
      worth(side) + worth({total_.gradient - side.gradient, total_.hessian - side.hessian}) - worth(total_);
  return gain > kRounding * squares_ ? gain : 0;
}

bool GradientCriterion::is_significant(double best_gain) const {
  if (ftest_ == 1) return true;
  const double left = squares_ - worth(total_) - best_gain;
  const std::size_t degrees = count_ - 2;
  return degrees > 0 &&
         (left <= 0 || f_test(best_gain * static_cast<double>(degrees) / left, degrees) <= ftest_);
}

void GradientCriterion::add_leaf(std::vector<double>& values) const {
  std::vector<std::uint32_t> places;
  places.reserve(count_);
  for_each_bit(node_, [&](std::size_t bit) { places.push_back(examples_[bit]); });
  gradients_.add_leaf(places, values);
}

double f_test(double statistic, std::size_t degrees) {
  // Boost throws unless it is finite, and sums of huge values can overflow.
  if (!std::isfinite(statistic)) return statistic > 0 ? 0 : 1;
  return cdf(complement(boost::math::fisher_f(1, static_cast<double>(degrees)), statistic));
}

}  // namespace hotpack::learn
