#include "runtime/learn/ensembles/member_grower.hpp"

#include "runtime/learn/data/impurity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "runtime/base/bits/projection.hpp"

namespace hotpack::learn {
namespace {

using runtime::BitRow;
using runtime::Bits;

struct TestRow {
  std::uint32_t test;
  BitRow bits;
};

// A copy of some tests on some examples, packed tight. A node with few of its frame's examples makes its own,
// so the work of a node follows its size, and stays in the cache.
struct Frame {
  // Bit N of each row is for training example examples[N].
  std::vector<std::uint32_t> examples;
  Bits bits;
  std::vector<TestRow> rows;
};

class MemberGrower {
 public:
  MemberGrower(const MemberShape& shape, NodeCriterion& criterion, Random& random)
      : shape_(shape), criterion_(criterion), random_(random) {}

  GrownMember grow(std::span<const BitRow> rows, const MemberSample& sample) {
    std::vector<TestRow> drawn;
    drawn.reserve(sample.tests.size());
    for (const std::uint32_t test : sample.tests) drawn.push_back({test, rows[test]});
    add_in_own_frame(drawn, sample.examples, [](std::size_t place) { return place; }, 0);
    return std::move(grown_);
  }

 private:
  bool splits(std::size_t covered, std::size_t count) const {
    return std::min(covered, count - covered) >= shape_.minimal_cases;
  }

  template <typename ExampleAt>
  void add_in_own_frame(std::span<const TestRow> rows, BitRow node, ExampleAt example_at, std::size_t depth) {
    Frame frame;
    runtime::for_each_bit(node, [&](std::size_t place) {
      frame.examples.push_back(static_cast<std::uint32_t>(example_at(place)));
    });
    const std::size_t count = frame.examples.size();
    const std::size_t words = runtime::words_for(count);
    const runtime::Projection projection = runtime::Projection::onto(node);
    frame.rows.reserve(rows.size());
    frame.bits.resize(rows.size() * words);
    for (const TestRow& row : rows) {
      const std::span<std::uint64_t> packed = std::span(frame.bits).subspan(frame.rows.size() * words, words);
      projection.apply(row.bits.data(), packed.data());
      if (splits(runtime::count_bits(packed), count)) {
        frame.rows.push_back({row.test, packed});
      } else {
        std::ranges::fill(packed, 0);
      }
    }
    add_subtree(frame, frame.rows, runtime::first_bits(count), depth);
  }

  // Draws from `live`, and drops from its end those that split neither this node nor any below it.
  std::pair<TestRow, double> best_test(std::span<TestRow>& live, BitRow node, std::size_t count) {
    std::pair<TestRow, double> best{};
    for (std::size_t tried = 0; tried < std::min(shape_.tries, live.size());) {
      std::swap(live[tried], live[tried + random_.below(live.size() - tried)]);
      const std::size_t covered = runtime::count_common(live[tried].bits, node);
      if (!splits(covered, count)) {
        std::swap(live[tried], live.back());
        live = live.first(live.size() - 1);
        continue;
      }
      if (const double gain = criterion_.gain(live[tried].bits, covered); gain > best.second * kClearlyBetter)
        best = {live[tried], gain};
      ++tried;
    }
    return best;
  }

  void add_subtree(const Frame& frame, std::span<TestRow> live, BitRow node, std::size_t depth) {
    constexpr std::size_t kShrinking = 6;
    const std::size_t count = runtime::count_bits(node);
    const bool may_split = criterion_.enter(frame.examples, node) && depth < shape_.max_depth &&
                           count >= 2 * shape_.minimal_cases;
    // A frame costs a look at every test, which a small subtree would not repay.
    const bool is_worth_frame = count * shape_.tries >= live.size();
    if (may_split && is_worth_frame && kShrinking * runtime::words_for(count) <= node.size())
      return add_in_own_frame(live, node, [&](std::size_t place) { return frame.examples[place]; }, depth);

    const auto [chosen, gain] = may_split ? best_test(live, node, count) : std::pair<TestRow, double>();
    Ensemble::Member& tree = grown_.tree;
    grown_.gains.push_back(gain);
    if (gain == 0) {
      tree.nodes.push_back({.next = static_cast<std::uint32_t>(tree.values.size())});
      return criterion_.add_leaf(tree.values);
    }
    const std::size_t here = tree.nodes.size();
    tree.nodes.push_back({.test = chosen.test});
    Bits branch(node.size());
    std::ranges::transform(node, chosen.bits, branch.begin(), std::bit_and<>());
    add_subtree(frame, live, branch, depth + 1);
    tree.nodes[here].next = static_cast<std::uint32_t>(tree.nodes.size());
    std::ranges::transform(node, branch, branch.begin(), std::bit_xor<>());
    add_subtree(frame, live, branch, depth + 1);
  }

  const MemberShape& shape_;
  NodeCriterion& criterion_;
  Random& random_;
  GrownMember grown_;
};

}  // namespace

GrownMember grow_member(std::span<const BitRow> rows, const MemberSample& sample, const MemberShape& shape,
                        NodeCriterion& criterion, Random& random) {
  return MemberGrower(shape, criterion, random).grow(rows, sample);
}

double rounded(double value) {
  if (value == 0 || value == 1) return value;
  const std::string text = fmt::format("{:.6g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace hotpack::learn
