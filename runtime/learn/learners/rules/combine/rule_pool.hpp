// The rules that may be part of the best program, and the choice of that program by what they cover.
#pragma once

#include <functional>
#include <optional>

#include "runtime/learn/hypothesis/packed_body.hpp"

namespace hotpack::learn {

// What programs are ranked by, from the least.
using Cost = std::uint64_t;
inline constexpr Cost kNoCost = UINT64_MAX;

// Under noise an error costs as much as a literal. Otherwise a rule may cover no negative example, and a
// positive one that is missed costs more than any size.
constexpr Cost cost_of(std::size_t size, std::size_t errors, bool is_noisy) {
  return size + (is_noisy ? errors : errors << 32);
}

// The literals of some rules, with their heads.
inline std::size_t program_size(std::span<const PackedBody> bodies) {
  return std::transform_reduce(bodies.begin(), bodies.end(), bodies.size(), std::plus(), std::ranges::size);
}

class RulePool {
 public:
  struct Rule {
    // A place in bodies().
    std::size_t number;
    std::size_t size;
    Bits positives;
    Bits negatives;
    std::size_t positive_count = count_bits(positives);
    std::size_t negative_count = count_bits(negatives);
  };

  // All rows have a bit for each of the same examples, and this one is set for the positive ones.
  RulePool(Bits is_positive, bool is_noisy) : is_positive_(std::move(is_positive)), is_noisy_(is_noisy) {}

  bool is_noisy() const { return is_noisy_; }
  const Bits& is_positive() const { return is_positive_; }
  // From the least size.
  const std::vector<Rule>& rules() const { return rules_; }
  // All that it has ever kept, in the order in which they came.
  const std::vector<PackedBody>& bodies() const { return bodies_; }

  // The positive examples that no rule up to this size covers; under noise, all.
  Bits out_of_reach(std::size_t size) const;

  // Keeps it unless another could take its place in any program at no cost, and drops those whose place it
  // could take. Returns whether it was kept.
  bool add(const PackedBody& body, BitRow covered);

  // Any thread may ask these two. Whether some of the rules could take the place of any rule that has at
  // least this size and covers no other positive examples. It may fail to see that they could.
  bool dominates(BitRow covered, std::size_t size) const;
  // Whether rules of this size in all could cover the positive examples that the row lacks. It may fail to
  // see that they could not.
  bool may_complete(BitRow covered, std::size_t size) const;

 private:
  std::optional<bool> can_cover(BitRow wanted, std::size_t size, std::size_t& steps) const;
  bool dominates_under_noise(BitRow covered, std::size_t size) const;

  Bits is_positive_;
  bool is_noisy_;
  std::vector<Rule> rules_;
  std::vector<PackedBody> bodies_;
  // Without noise, by size: what the rules up to that size cover together.
  std::vector<Bits> reach_;
  // Under noise, the rules whose size and errors are few enough to stand in for another.
  std::vector<Rule> clean_;
};

// The search for some of a pool's rules that make a better program.
struct Choice {
  // The rules go by their places in the pool.
  void offer(std::span<const std::size_t> chosen, Cost cost) {
    if (cost >= to_beat) return;
    to_beat = cost;
    keep(transformed(chosen, [&](std::size_t rule) { return pool.rules()[rule].number; }), cost);
  }

  const RulePool& pool;
  Cost to_beat;
  // Is given each better choice as it is found: the numbers of its rules, and its cost.
  std::function<void(const std::vector<std::size_t>&, Cost)> keep;
  // Is called now and then, and may throw.
  std::function<void()> check;
};

// By branch and bound. Returns whether it has proved that there is no better choice than the last. The effort
// is in words and bits looked at, so that the result is the same on every machine.
bool choose_exactly(Choice& choice, std::size_t effort);
// By a tabu search, for a noisy pool. It proves nothing, but soon finds a choice that is hard to beat.
void choose_by_local_search(Choice& choice, std::size_t effort);

}  // namespace hotpack::learn
