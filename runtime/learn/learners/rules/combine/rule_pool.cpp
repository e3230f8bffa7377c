#include "runtime/learn/learners/rules/combine/rule_pool.hpp"

namespace hotpack::learn {
namespace {

using SmallBits = absl::InlinedVector<std::uint64_t, 32>;

template <typename Row = SmallBits>
Row all_but(BitRow some, BitRow others) {
  Row rest(some.begin(), some.end());
  subtract(std::span(rest), others);
  return rest;
}

std::size_t excess(std::size_t count, std::size_t other) { return count - std::min(count, other); }

// Whether a program loses nothing by having `better` for `worse`, whatever its other rules cover.
bool can_replace(const RulePool::Rule& better, const RulePool::Rule& worse, bool is_noisy) {
  if (better.size > worse.size) return false;
  const std::size_t saved = is_noisy ? worse.size - better.size : 0;
  const std::size_t least_lost = excess(worse.positive_count, better.positive_count);
  if (least_lost + excess(better.negative_count, worse.negative_count) > saved) return false;
  const std::size_t lost = worse.positive_count - count_common(worse.positives, better.positives);
  return lost <= saved &&
         lost + better.negative_count - count_common(better.negatives, worse.negatives) <= saved;
}

}  // namespace

// Whether a few rules of this size in all cover the examples together. Empty if it has given up.
std::optional<bool> RulePool::can_cover(BitRow wanted, std::size_t size, std::size_t& steps) const {
  constexpr std::size_t kMostSteps = 300;
  const auto word = std::ranges::find_if(wanted, std::identity());
  if (word == wanted.end()) return true;
  if (reach_.empty() || !is_subset(wanted, reach_[std::min(size, reach_.size() - 1)])) return false;
  const auto at = static_cast<std::size_t>(word - wanted.begin());
  const std::uint64_t first = *word & -*word;
  for (const Rule& rule : rules_) {
    if (rule.size > size) break;
    if ((rule.positives[at] & first) == 0) continue;
    if (is_subset(wanted, rule.positives)) return true;
    if (rule.size + rules_.front().size > size) continue;
    if (++steps > kMostSteps) return std::nullopt;
    const std::optional<bool> rest = can_cover(all_but(wanted, rule.positives), size - rule.size, steps);
    if (rest.value_or(true)) return rest;
  }
  return false;
}

bool RulePool::add(const PackedBody& body, BitRow covered) {
  constexpr std::size_t kMostCostOfClean = 16;
  const std::size_t size = 1 + body.size();
  const Bits negatives = all_but<Bits>(covered, is_positive_);
  const Rule rule{bodies_.size(), size, all_but<Bits>(covered, negatives), negatives};
  if (rule.positive_count <= (is_noisy_ ? size : 0) ||
      std::ranges::any_of(rules_, [&](const Rule& kept) { return can_replace(kept, rule, is_noisy_); }))
    return false;
  const auto insert_into = [&](std::vector<Rule>& rules) {
    std::erase_if(rules, [&](const Rule& kept) { return can_replace(rule, kept, is_noisy_); });
    rules.insert(std::ranges::upper_bound(rules, size, {}, &Rule::size), rule);
  };
  bodies_.push_back(body);
  insert_into(rules_);
  if (is_noisy_) {
    if (size + rule.negative_count <= kMostCostOfClean) insert_into(clean_);
    return true;
  }
  while (reach_.size() <= size) reach_.push_back(reach_.empty() ? Bits(covered.size()) : reach_.back());
  for (Bits& reach : std::span(reach_).subspan(size)) unite(reach, rule.positives);
  return true;
}

Bits RulePool::out_of_reach(std::size_t size) const {
  if (reach_.empty()) return is_positive_;
  return all_but<Bits>(is_positive_, reach_[std::min(size, reach_.size() - 1)]);
}

bool RulePool::dominates(BitRow covered, std::size_t size) const {
  SmallBits wanted(covered.begin(), covered.end());
  intersect(std::span(wanted), is_positive_);
  std::size_t steps = 0;
  return is_noisy_ ? dominates_under_noise(wanted, size) : can_cover(wanted, size, steps).value_or(false);
}

// The stand-ins are taken greedily. Each costs its size and its errors, and each example that they miss one.
bool RulePool::dominates_under_noise(BitRow covered, std::size_t size) const {
  const std::size_t count = count_bits(covered);
  if (count <= size) return true;
  const Rule* best = nullptr;
  std::size_t most_gain = 0;
  for (const Rule& rule : clean_) {
    const std::size_t cost = rule.size + rule.negative_count;
    if (rule.size > size) break;
    if (cost > size || rule.positive_count <= most_gain + cost) continue;
    const std::size_t gain = excess(count_common(covered, rule.positives), cost);
    if (gain > most_gain) best = &rule;
    most_gain = std::max(most_gain, gain);
  }
  return best != nullptr &&
         dominates_under_noise(all_but(covered, best->positives), size - best->size - best->negative_count);
}

bool RulePool::may_complete(BitRow covered, std::size_t size) const {
  std::size_t steps = 0;
  return can_cover(all_but(is_positive_, covered), size, steps).value_or(true);
}

}  // namespace hotpack::learn
