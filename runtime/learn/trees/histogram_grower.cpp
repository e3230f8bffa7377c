#include "runtime/learn/trees/histogram_grower.hpp"

namespace hotpack::learn {
namespace {

// Of some examples. Derivatives are scaled to integers, so that sums are exact in any order, and one
// histogram may be subtracted from another.
using Tallies [[gnu::vector_size(16)]] = std::int32_t;
constexpr int kGradient = 0;
constexpr int kHessian = 1;
constexpr int kCases = 2;

struct BestCut {
  double gain = 0;
  // A place among the tree's tests.
  std::size_t test = 0;
  Ensemble::Cut cut = {};
};

class HistogramGrower {
 public:
  HistogramGrower(const Gradients& gradients, const TreeLimits& limits, std::vector<std::uint32_t> places,
                  std::span<const TestColumn> tests)
      : gradients_(gradients), limits_(limits), tests_(tests), places_(std::move(places)) {
    for (const TestColumn& test : tests) starts_.push_back(starts_.back() + test.column->bin_count());
    scale_derivatives();
  }

  GrownTree grow() {
    nodes_.push_back({0, places_.size(), 0});
    nodes_[0].best = best_cut(nodes_[0].histogram = histogram_of(nodes_[0]));
    const auto gain_of = [](const Node& node) { return node.yes == 0 ? node.best.gain : 0; };
    for (std::size_t leaves = 1; leaves < limits_.leaves && limits_.depth > 0; ++leaves) {
      const auto best = std::ranges::max_element(nodes_, {}, gain_of);
      if (gain_of(*best) == 0) break;
      split(static_cast<std::size_t>(best - nodes_.begin()), leaves + 1 == limits_.leaves);
    }
    GrownTree grown;
    add_in_preorder(nodes_[0], grown);
    return grown;
  }

  std::vector<double> significances() const {
    const std::vector<Tallies> histogram = histogram_of({0, places_.size(), 0});
    double squares = 0;
    double hessian = 0;
    for (const Tallies& own : tallies_) {
      squares += std::pow(own[kGradient], 2);
      hessian += own[kHessian];
    }
    return transformed(indices(tests_.size()), [&](std::size_t test) {
      BestCut best;
      if (squares > 0) improve(best, histogram, test);
      return best.gain > 0 ? best.gain * hessian / squares : 0;
    });
  }

 private:
  struct Node {
    // Its examples, in `places_`.
    std::size_t begin;
    std::size_t end;
    std::size_t depth;
    // Of a leaf that may still be split.
    std::vector<Tallies> histogram = {};
    BestCut best = {};
    // The no-branch is the next. 0 in a leaf.
    std::size_t yes = 0;
  };

  void scale_derivatives() {
    constexpr double kLargestSum = 1 << 29;
    Derivatives total;
    for (const std::uint32_t place : places_) {
      const Derivatives& own = gradients_.at(place, gradients_.leading);
      total += {std::abs(own.gradient), own.hessian};
    }
    const double gradient_scale = total.gradient > 0 ? kLargestSum / total.gradient : 0;
    const double hessian_scale = kLargestSum / (total.hessian + gradients_.regularisation);
    regularisation_ = gradients_.regularisation * hessian_scale;
    unit_of_gain_ = std::pow(total.gradient / kLargestSum, 2) * hessian_scale;
    // std::lround() would be a call for each.
    const auto rounded = [](double number) {
      return static_cast<std::int32_t>(number + std::copysign(0.5, number));
    };
    tallies_.reserve(places_.size());
    for (const std::uint32_t place : places_) {
      const auto [gradient, hessian] = gradients_.at(place, gradients_.leading);
      tallies_.push_back(Tallies{rounded(gradient * gradient_scale), rounded(hessian * hessian_scale), 1, 0});
    }
  }

  // Several tests at once, since adding to one bin again and again would wait for each sum.
  template <std::size_t kAtOnce>
  void add_to(std::vector<Tallies>& histogram, const Node& node, std::size_t first_test) const {
    std::array<const BinnedColumn::Bin*, kAtOnce> bins{};
    std::array<Tallies*, kAtOnce> sums{};
    for (std::size_t at = 0; at < kAtOnce; ++at) {
      bins[at] = tests_[first_test + at].column->bins.data();
      sums[at] = &histogram[starts_[first_test + at]];
    }
    const std::uint32_t* const places = places_.data();
    const Tallies* const tallies = tallies_.data();
    for (std::size_t row = node.begin, end = node.end; row < end; ++row) {
      const Tallies own = tallies[row];
      const std::uint32_t place = places[row];
#pragma GCC unroll 4
      for (std::size_t at = 0; at < kAtOnce; ++at) sums[at][bins[at][place]] += own;
    }
  }

  std::vector<Tallies> histogram_of(const Node& node) const {
    constexpr std::size_t kAtOnce = 4;
    std::vector<Tallies> histogram(starts_.back());
    std::size_t test = 0;
    for (; test + kAtOnce <= tests_.size(); test += kAtOnce) add_to<kAtOnce>(histogram, node, test);
    for (; test < tests_.size(); ++test) add_to<1>(histogram, node, test);
    return histogram;
  }

  void improve(BestCut& best, std::span<const Tallies> histogram, std::size_t test) const {
    // Gains that differ by rounding alone are a tie, which the first wins.
    constexpr double kClearlyBetter = 1 + 1e-9;
    using enum Ensemble::Cut::Kind;
    const std::span<const Tallies> bins = histogram.subspan(starts_[test], starts_[test + 1] - starts_[test]);
    const Tallies whole = std::reduce(bins.begin(), bins.end());
    const Tallies missing = bins[BinnedColumn::kMissing];
    const auto fewest =
        static_cast<std::int32_t>(std::clamp<std::size_t>(limits_.minimal_cases, 1, INT32_MAX));
    const double unsplit = std::pow(whole[kGradient], 2) / (whole[kHessian] + regularisation_);
    double to_beat = (unsplit + best.gain) * kClearlyBetter;
    const auto offer = [&](Tallies one, Ensemble::Cut::Kind kind, std::size_t bin) {
      const Tallies other = whole - one;
      const double one_hessian = one[kHessian] + regularisation_;
      const double other_hessian = other[kHessian] + regularisation_;
      const double product = one_hessian * other_hessian;
      const double worth =
          (std::pow(one[kGradient], 2) * other_hessian) + (std::pow(other[kGradient], 2) * one_hessian);
      if (worth <= to_beat * product || std::min(one[kCases], other[kCases]) < fewest) return;
      // Where none is missing, those of new data go with the most.
      if (missing[kCases] == 0 && one[kCases] > other[kCases]) kind = Above;
      best = {(worth / product) - unsplit, test, {kind, static_cast<double>(bin)}};
      to_beat = worth / product * kClearlyBetter;
    };
    offer(missing, Holds, 0);
    Tallies below{};
    for (std::size_t bin = 1; bin + 1 < bins.size(); ++bin) {
      below += bins[bin];
      offer(below, AtMost, bin);
      if (missing[kCases] > 0) offer(below + missing, Above, bin);
    }
    // A threshold lies in the middle of the bins that have none of the node's examples.
    if (best.test != test || best.cut.kind == Holds) return;
    auto last = static_cast<std::size_t>(best.cut.threshold);
    while (last + 2 < bins.size() && bins[last + 1][kCases] == 0) ++last;
    best.cut.threshold = std::floor((best.cut.threshold + static_cast<double>(last)) / 2);
  }

  BestCut best_cut(std::span<const Tallies> histogram) const {
    BestCut best;
    for (std::size_t test = 0; test < tests_.size(); ++test) improve(best, histogram, test);
    return best;
  }

  // Puts the examples of the yes-branch first, and returns where they end. Each side keeps its order.
  std::size_t partition(const Node& node) {
    const BinRange range(node.best.cut);
    const BinnedColumn::Bin* const bins = tests_[node.best.test].column->bins.data();
    other_places_.resize(places_.size());
    other_tallies_.resize(places_.size());
    std::size_t yes = node.begin;
    std::size_t no = 0;
    for (std::size_t row = node.begin, end = node.end; row < end; ++row) {
      const std::size_t passes = range.has(bins[places_[row]]) ? 1 : 0;
      other_places_[no] = places_[yes] = places_[row];
      other_tallies_[no] = tallies_[yes] = tallies_[row];
      yes += passes;
      no += 1 - passes;
    }
    std::copy_n(other_places_.begin(), no, &places_[yes]);
    std::copy_n(other_tallies_.begin(), no, &tallies_[yes]);
    return yes;
  }

  void split(std::size_t number, bool is_last) {
    Node& parent = nodes_[number];
    const std::size_t middle = partition(parent);
    Node yes{parent.begin, middle, parent.depth + 1};
    Node no{middle, parent.end, parent.depth + 1};
    if (!is_last && yes.depth < limits_.depth) {
      const bool is_yes_smaller = middle - yes.begin < no.end - middle;
      Node& smaller = is_yes_smaller ? yes : no;
      Node& larger = is_yes_smaller ? no : yes;
      smaller.histogram = histogram_of(smaller);
      larger.histogram = std::move(parent.histogram);
      std::ranges::transform(larger.histogram, smaller.histogram, larger.histogram.begin(), std::minus());
      for (Node* const child : {&yes, &no}) {
        if ((child->end - child->begin) / 2 >= limits_.minimal_cases)
          child->best = best_cut(child->histogram);
      }
    }
    parent.yes = nodes_.size();
    nodes_.push_back(std::move(yes));
    nodes_.push_back(std::move(no));
  }

  void add_in_preorder(const Node& node, GrownTree& grown) const {
    Ensemble::Member& tree = grown.tree;
    grown.gains.push_back(node.yes == 0 ? 0 : node.best.gain * unit_of_gain_);
    tree.cuts.push_back(node.yes == 0 ? Ensemble::Cut() : node.best.cut);
    if (node.yes == 0) {
      tree.nodes.push_back({.next = static_cast<std::uint32_t>(tree.values.size())});
      return gradients_.add_leaf(std::span(places_).subspan(node.begin, node.end - node.begin), tree.values);
    }
    const std::size_t here = tree.nodes.size();
    tree.nodes.push_back({.test = tests_[node.best.test].test});
    add_in_preorder(nodes_[node.yes], grown);
    tree.nodes[here].next = static_cast<std::uint32_t>(tree.nodes.size());
    add_in_preorder(nodes_[node.yes + 1], grown);
  }

  const Gradients& gradients_;
  TreeLimits limits_;
  std::span<const TestColumn> tests_;
  // Of each test's bins in a histogram, and then its size.
  std::vector<std::size_t> starts_{0};
  // The examples, and the tallies of each. Those of a node lie together.
  std::vector<std::uint32_t> places_;
  std::vector<Tallies> tallies_;
  std::vector<std::uint32_t> other_places_;
  std::vector<Tallies> other_tallies_;
  // As scaled, and what a gain of 1 is worth then.
  double regularisation_ = 0;
  double unit_of_gain_ = 0;
  std::vector<Node> nodes_;
};

}  // namespace

GrownTree grow_by_histograms(const Gradients& gradients, const TreeLimits& limits, BitRow examples,
                             std::span<const TestColumn> tests) {
  std::vector<std::uint32_t> places;
  places.reserve(count_bits(examples));
  for_each_bit(examples, [&](std::size_t place) { places.push_back(static_cast<std::uint32_t>(place)); });
  return HistogramGrower(gradients, limits, std::move(places), tests).grow();
}

std::vector<double> significances(const Gradients& gradients, std::size_t minimal_cases,
                                  std::span<const TestColumn> tests) {
  const std::size_t examples = gradients.derivatives.size() / gradients.outputs;
  return HistogramGrower(gradients, {2, 1, minimal_cases}, indices<std::uint32_t>(examples), tests)
      .significances();
}

}  // namespace hotpack::learn
