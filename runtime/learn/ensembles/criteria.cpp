#include "runtime/learn/ensembles/criteria.hpp"

#include <cmath>

namespace hotpack::learn {
namespace {

using runtime::BitRow;

// Beside what there was to gain.
constexpr double kRounding = 1e-10;

}  // namespace

std::vector<double> ClassCriterion::n_log_n_up_to(std::size_t count) {
  std::vector<double> table(count + 1);
  for (std::size_t n = 1; n <= count; ++n) table[n] = static_cast<double>(n) * std::log2(n);
  return table;
}

bool ClassCriterion::enter(std::span<const std::uint32_t> examples, BitRow node) {
  for (const std::uint32_t place : present_) counts_[place] = 0;
  present_.clear();
  count_ = 0;
  runtime::for_each_bit(node, [&](std::size_t bit) {
    const std::uint32_t place = class_of_[examples[bit]];
    if (counts_[place]++ == 0) {
      present_.push_back(place);
      members_[place].assign(node.size(), 0);
    }
    runtime::set_bit(members_[place], bit);
    ++count_;
  });
  return present_.size() > 1;
}

double ClassCriterion::gain(BitRow test, std::size_t covered) const {
  double gain = choice(covered, count_);
  for (const std::uint32_t place : present_) {
    const std::size_t of_class =
        place == present_.back() ? covered : runtime::count_common(test, members_[place]);
    gain -= choice(of_class, counts_[place]);
    covered -= of_class;
  }
  return gain > kRounding * static_cast<double>(count_) ? gain : 0;
}

void ClassCriterion::add_leaf(std::vector<double>& values) const {
  for (const std::size_t count : counts_)
    values.push_back(rounded(static_cast<double>(count) / static_cast<double>(count_)));
}

bool SlopeCriterion::enter(std::span<const std::uint32_t> examples, BitRow node) {
  examples_ = examples;
  node_ = node;
  if (here_.size() < examples.size()) here_.resize(examples.size());
  count_ = 0;
  total_ = {};
  double squares = 0;
  runtime::for_each_bit(node, [&](std::size_t bit) {
    const Slope slope = here_[bit] = slopes_[(examples[bit] * outputs_) + leading_];
    total_ += slope;
    squares += slope.rise * slope.rise;
    ++count_;
  });
  negligible_ = kRounding * squares;
  return squares - (total_.rise * total_.rise / static_cast<double>(count_)) > negligible_;
}

double SlopeCriterion::gain(BitRow test, std::size_t covered) const {
  // The gain is the same from either side, so the smaller is summed.
  const std::uint64_t flip = 2 * covered > count_ ? ~std::uint64_t{0} : 0;
  Slope side;
  for (std::size_t word = 0; word < node_.size(); ++word) {
    const Slope* const slopes = &here_[word * runtime::kWordBits];
    for (std::uint64_t rest = (test[word] ^ flip) & node_[word]; rest != 0; rest &= rest - 1)
      side += slopes[std::countr_zero(rest)];
  }
  const double gain = worth(side) + worth({total_.rise - side.rise, total_.bend - side.bend}) - worth(total_);
  return gain > negligible_ ? gain : 0;
}

void SlopeCriterion::add_leaf(std::vector<double>& values) const {
  for (std::size_t output = 0; output < outputs_; ++output) {
    Slope sum;
    runtime::for_each_bit(node_,
                          [&](std::size_t bit) { sum += slopes_[(examples_[bit] * outputs_) + output]; });
    values.push_back(rounded(step_.rate * sum.rise / (sum.bend + step_.damping)));
  }
}

}  // namespace hotpack::learn
