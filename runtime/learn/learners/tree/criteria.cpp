#include "runtime/learn/learners/tree/criteria.hpp"

#include <boost/math/distributions/fisher_f.hpp>

#include <charconv>

#include "runtime/learn/dataset/impurity.hpp"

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

std::vector<Derivatives> derivatives_at(const Dataset& data, double prediction) {
  return transformed(data.examples,
                     [&](ExampleNumber one) { return Derivatives{prediction - data.target_of[one], 1}; });
}

bool GradientCriterion::enter(std::span<const std::uint32_t> examples, BitRow node) {
  examples_ = examples;
  node_ = node;
  if (here_.size() < examples.size()) here_.resize(examples.size());
  count_ = 0;
  total_ = {};
  squares_ = 0;
  double centre = 0;
  for_each_bit(node, [&](std::size_t bit) {
    Derivatives& own = here_[bit] = derivatives_[(examples[bit] * options_.outputs) + options_.leading];
    // The squared error is the same about any centre, and a near one keeps its sums from cancelling.
    if (count_++ == 0 && options_.regularisation == 0) centre = own.gradient;
    own.gradient -= centre;
    total_ += own;
    squares_ += own.gradient * own.gradient;
  });
  return squares_ - ratio(total_.gradient * total_.gradient, count_) > kRounding * squares_;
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
  if (options_.ftest == 1) return true;
  const double left = squares_ - worth(total_) - best_gain;
  const std::size_t degrees = count_ - 2;
  return degrees > 0 &&
         (left <= 0 || f_test(best_gain * static_cast<double>(degrees) / left, degrees) <= options_.ftest);
}

void GradientCriterion::add_leaf(std::vector<double>& values) const {
  for (std::size_t output = 0; output < options_.outputs; ++output) {
    Derivatives sum;
    for_each_bit(node_,
                 [&](std::size_t bit) { sum += derivatives_[(examples_[bit] * options_.outputs) + output]; });
    values.push_back(
        rounded(-options_.learning_rate * sum.gradient / (sum.hessian + options_.regularisation)));
  }
}

double f_test(double statistic, std::size_t degrees) {
  // Boost throws unless it is finite, and sums of huge values can overflow.
  if (!std::isfinite(statistic)) return statistic > 0 ? 0 : 1;
  return cdf(complement(boost::math::fisher_f(1, static_cast<double>(degrees)), statistic));
}

double rounded(double value) {
  if (value == 0 || value == 1) return value;
  const std::string text = fmt::format("{:.6g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace hotpack::learn
