#include "runtime/learn/learners/rules/combine/rule_pool.hpp"

namespace hotpack::learn {
namespace {

using SmallBits = absl::InlinedVector<std::uint64_t, 32>;

SmallBits all_but(BitRow some, BitRow others) {
  SmallBits rest(some.begin(), some.end());
  subtract(std::span(rest), others);
  return rest;
}

std::size_t excess(std::size_t count, std::size_t other) { return count - std::min(count, other); }

// Whether a program loses nothing by having `better` for `worse`, whatever its other rules cover.
bool can_replace(const RulePool::Rule& better, const RulePool::Rule& worse, bool is_noisy) {
  if (better.size > worse.size) return false;
  const std::size_t saved = is_noisy ? worse.size - better.size : 0;
  if (excess(worse.positive_count, better.positive_count) +
          excess(better.negative_count, worse.negative_count) >
      saved)
    return false;
  const std::size_t lost = worse.positive_count - count_common(worse.positives, better.positives);
  return lost <= saved &&
         lost + better.negative_count - count_common(better.negatives, worse.negatives) <= saved;
}

}  // namespace

// Looks for a few small rules that cover some examples together.
class RulePool::CoverSearch {
 public:
  explicit CoverSearch(const RulePool& pool) : pool_(pool) {}

  // Empty if it has given up.
  std::optional<bool> can_cover(BitRow wanted, std::size_t size) {
    const auto word = std::ranges::find_if(wanted, std::identity());
    if (word == wanted.end()) return true;
    const std::vector<Bits>& reach = pool_.within_reach_;
    if (reach.empty() || !is_subset(wanted, reach[std::min(size, reach.size() - 1)])) return false;
    const auto at = static_cast<std::size_t>(word - wanted.begin());
    const std::uint64_t first = *word & -*word;
    const std::size_t least = pool_.rules_.front().size;
    for (const Rule& rule : pool_.rules_) {
      if (rule.size > size) break;
      if ((rule.positives[at] & first) == 0) continue;
      if (is_subset(wanted, rule.positives)) return true;
      if (rule.size + least > size) continue;
      if (++steps_ > kMostSteps) return std::nullopt;
      const std::optional<bool> rest = can_cover(all_but(wanted, rule.positives), size - rule.size);
      if (rest.value_or(true)) return rest;
    }
    return false;
  }

 private:
  static constexpr std::size_t kMostSteps = 300;

  const RulePool& pool_;
  std::size_t steps_ = 0;
};

bool RulePool::add(std::size_t number, std::size_t size, BitRow covered) {
  constexpr std::size_t kMostCostOfClean = 16;
  const SmallBits negatives = all_but(covered, is_positive_);
  const SmallBits positives = all_but(covered, negatives);
  Rule rule{number,
            size,
            {positives.begin(), positives.end()},
            {negatives.begin(), negatives.end()},
            count_bits(positives),
            count_bits(negatives)};
  if (rule.positive_count <= (is_noisy_ ? size : 0) ||
      std::ranges::any_of(rules_, [&](const Rule& kept) { return can_replace(kept, rule, is_noisy_); }))
    return false;
  const auto insert_into = [&](std::vector<Rule>& rules) {
    std::erase_if(rules, [&](const Rule& kept) { return can_replace(rule, kept, is_noisy_); });
    rules.insert(std::ranges::upper_bound(rules, size, {}, &Rule::size), rule);
  };
  insert_into(rules_);
  if (is_noisy_) {
    if (size + rule.negative_count <= kMostCostOfClean) insert_into(clean_);
    return true;
  }
  while (within_reach_.size() <= size)
    within_reach_.push_back(within_reach_.empty() ? Bits(covered.size()) : within_reach_.back());
  for (Bits& reach : std::span(within_reach_).subspan(size)) unite(reach, positives);
  return true;
}

Bits RulePool::out_of_reach(std::size_t size) const {
  Bits rest = is_positive_;
  if (!within_reach_.empty()) subtract(rest, within_reach_[std::min(size, within_reach_.size() - 1)]);
  return rest;
}

bool RulePool::dominates(BitRow covered, std::size_t size) const {
  SmallBits wanted(covered.begin(), covered.end());
  intersect(std::span(wanted), is_positive_);
  return is_noisy_ ? dominates_under_noise(wanted, size)
                   : CoverSearch(*this).can_cover(wanted, size).value_or(false);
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
  return CoverSearch(*this).can_cover(all_but(is_positive_, covered), size).value_or(true);
}

}  // namespace hotpack::learn
