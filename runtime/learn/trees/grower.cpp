#include "runtime/learn/trees/grower.hpp"

#include "runtime/base/bits/projection.hpp"

namespace hotpack::learn {
namespace {

// Gains that differ by rounding alone are a tie, which the first candidate wins.
constexpr double kClearlyBetter = 1 + 1e-9;

// Some of the training examples, by their places, and tests with a bit for each of those.
struct Frame {
  std::span<const std::uint32_t> examples;
  std::span<TestRow> tests;
  // Whether it was made for this very node.
  bool is_own = false;
};

class Grower {
 public:
  explicit Grower(const Growth& growth) : growth_(growth) {}

  GrownTree grow(BitRow examples, std::span<const TestRow> tests) {
    add_in_own_frame(indices<std::uint32_t>(examples.size() * kWordBits), tests, examples, 0, 0);
    return std::move(grown_);
  }

 private:
  bool splits(std::size_t covered, std::size_t count) const {
    return std::min(covered, count - covered) >= std::max<std::size_t>(growth_.minimal_cases, 1);
  }

  // A copy of the tests on the node's examples alone makes its work follow its size, and stay in the cache.
  void add_in_own_frame(std::span<const std::uint32_t> outer, std::span<const TestRow> rows, BitRow node,
                        std::size_t depth, std::uint32_t above) {
    std::vector<std::uint32_t> examples;
    for_each_bit(node, [&](std::size_t bit) { examples.push_back(outer[bit]); });
    const std::size_t words = words_for(examples.size());
    const runtime::Projection projection = runtime::Projection::onto(node);
    Bits bits(rows.size() * words);
    std::vector<TestRow> tests;
    tests.reserve(rows.size());
    for (const TestRow& row : rows) {
      const std::span<std::uint64_t> packed = std::span(bits).subspan(tests.size() * words, words);
      projection.apply(row.bits.data(), packed.data());
      if (splits(count_bits(packed), examples.size())) {
        tests.push_back({row.test, packed});
      } else {
        std::ranges::fill(packed, 0);
      }
    }
    add_subtree({examples, tests, true}, first_bits(examples.size()), depth, above);
  }

  // It drops from the end of `live` those that split neither this node nor any below it.
  std::pair<TestRow, double> best_test(std::span<TestRow>& live, BitRow node, std::size_t count) const {
    std::pair<TestRow, double> best{};
    for (std::size_t tried = 0; tried < std::min(growth_.tries, live.size());) {
      if (growth_.random != nullptr)
        std::swap(live[tried], live[tried + growth_.random->below(live.size() - tried)]);
      if (const std::size_t covered = count_common(live[tried].bits, node); splits(covered, count)) {
        const double gain = growth_.criterion.gain(live[tried].bits, covered);
        if (gain > best.second * kClearlyBetter) best = {live[tried], gain};
      } else if (growth_.random != nullptr) {
        std::swap(live[tried], live.back());
        live = live.first(live.size() - 1);
        continue;
      }
      ++tried;
    }
    if (best.second > 0 && !growth_.criterion.is_significant(best.second)) return {};
    return best;
  }

  std::pair<TestRow, double> best_own_test(const Frame& frame, BitRow node, std::uint32_t above) const {
    std::vector<TestRow> own = growth_.own_tests->tests_for(above, frame.examples);
    std::span<TestRow> live = own;
    auto best = best_test(live, node, frame.examples.size());
    if (best.second > 0) best.first.test = growth_.own_tests->keep(best.first);
    return best;
  }

  void add_subtree(Frame frame, BitRow node, std::size_t depth, std::uint32_t above) {
    constexpr std::size_t kShrinking = 6;
    const std::size_t count = count_bits(node);
    const bool has_own_tests = growth_.own_tests != nullptr;
    const bool may_split = growth_.criterion.enter(frame.examples, node) && splits(count / 2, count) &&
                           depth < std::min(growth_.max_depth, Tree::kMaxDepth);
    // A frame costs a look at every test, which a small subtree would not repay.
    const bool is_worth_frame = has_own_tests || (count * growth_.tries >= frame.tests.size() &&
                                                  kShrinking * words_for(count) <= node.size());
    if (may_split && !std::exchange(frame.is_own, false) && is_worth_frame)
      return add_in_own_frame(frame.examples, frame.tests, node, depth, above);
    std::pair<TestRow, double> best{};
    if (may_split)
      best = has_own_tests ? best_own_test(frame, node, above) : best_test(frame.tests, node, count);
    Ensemble::Member& tree = grown_.tree;
    if (grown_.gains.emplace_back(best.second) == 0) {
      tree.nodes.push_back({.next = static_cast<std::uint32_t>(tree.values.size())});
      if (has_own_tests) growth_.own_tests->note_leaf(count);
      return growth_.criterion.add_leaf(tree.values);
    }
    const std::size_t here = tree.nodes.size();
    tree.nodes.push_back({.test = best.first.test});
    Bits branch(node.begin(), node.end());
    intersect(branch, best.first.bits);
    add_subtree(frame, branch, depth + 1, best.first.test);
    tree.nodes[here].next = static_cast<std::uint32_t>(tree.nodes.size());
    std::ranges::transform(node, branch, branch.begin(), std::bit_xor<>());
    add_subtree(frame, branch, depth + 1, above);
  }

  const Growth& growth_;
  GrownTree grown_;
};

}  // namespace

GrownTree grow_tree(const Growth& growth, BitRow examples, std::span<const TestRow> tests) {
  return Grower(growth).grow(examples, tests);
}

}  // namespace hotpack::learn
