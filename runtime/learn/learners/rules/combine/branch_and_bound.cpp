// The exact choice of rules is a weighted set cover, in which under noise an example may be left out at a
// price, and a rule pays for the negative examples that no other has paid for.
//
// The bound is a solution of the dual of its linear program. Each open positive example gets a price, and
// no rule may cover examples that are together priced above its size. A program then costs at least the sum
// of the prices, and a rule's slack, which is its size less those prices, comes on top if it is chosen.
#include <cmath>
#include <set>

#include "runtime/learn/learners/rules/combine/rule_pool.hpp"

namespace hotpack::learn {
namespace {

class BranchAndBound {
 public:
  BranchAndBound(Choice& choice, std::size_t effort) : choice_(choice), effort_(effort) {}

  bool run() {
    const Bits none(choice_.pool.is_positive().size());
    State start{none, none, indices<RuleIndex>(rules_.size())};
    for (const RuleIndex rule : start.allowed)
      for_each_bit(rules_[rule].positives, [&](std::size_t at) { coverers_[at].push_back(rule); });
    // Without noise, of examples that the same rules cover, one stands for all.
    std::set<std::vector<RuleIndex>> kinds;
    for_each_bit(choice_.pool.is_positive(), [&](std::size_t at) {
      if (coverers_[at].empty()) {
        ++start.errors;
      } else if (is_noisy_ || kinds.insert(coverers_[at]).second) {
        set_bit(start.open, at);
        by_scarcity_.push_back(at);
      }
    });
    std::ranges::stable_sort(by_scarcity_, {}, [&](std::size_t at) { return coverers_[at].size(); });
    return explore(start);
  }

 private:
  using RuleIndex = std::uint32_t;

  struct State {
    // The positive examples that are still to be covered, and the negative ones that are paid for.
    Bits open;
    Bits paid;
    std::vector<RuleIndex> allowed;
    std::size_t size = 0;
    // Without the open examples.
    std::size_t errors = 0;
  };

  struct Bound {
    double total = 0;
    // By rule; infinite for one that is not allowed.
    std::vector<double> slack;
  };

  // Each example starts with its share of the rule that covers it most cheaply.
  std::vector<double> share_out(const State& state, Bound& bound) {
    std::vector<double> prices(coverers_.size(), 1);
    for (const RuleIndex rule : state.allowed) {
      const std::size_t covered = count_common(rules_[rule].positives, state.open);
      const double share = ratio(rules_[rule].size, covered);
      for_each_common(rules_[rule].positives, state.open,
                      [&](std::size_t at) { prices[at] = std::min(prices[at], share); });
      spent_ += 2 * covered;
    }
    for (const RuleIndex rule : state.allowed)
      for_each_common(rules_[rule].positives, state.open,
                      [&](std::size_t at) { bound.slack[rule] -= prices[at]; });
    return prices;
  }

  Bound bound_for(const State& state) {
    Bound bound{0, std::vector<double>(rules_.size(), INFINITY)};
    for (const RuleIndex rule : state.allowed) bound.slack[rule] = static_cast<double>(rules_[rule].size);
    const std::vector<double> shares = is_noisy_ ? share_out(state, bound) : std::vector<double>();
    for (const std::size_t at : by_scarcity_) {
      if (!has_bit(state.open, at)) continue;
      double raise = is_noisy_ ? 1 - shares[at] : INFINITY;
      for (const RuleIndex rule : coverers_[at]) raise = std::min(raise, bound.slack[rule]);
      bound.total += raise + (is_noisy_ ? shares[at] : 0);
      if (std::isinf(raise)) break;
      for (const RuleIndex rule : coverers_[at]) bound.slack[rule] -= raise;
      spent_ += 2 * coverers_[at].size();
    }
    spent_ += rules_.size() + by_scarcity_.size();
    return bound;
  }

  bool may_beat(const State& state, double more) const {
    constexpr double kRounding = 1e-6;
    if (!std::isfinite(more)) return false;
    const auto least_more = static_cast<Cost>(std::ceil(std::max(more - kRounding, 0.0)));
    return cost_of(state.size, state.errors, is_noisy_) + least_more < choice_.to_beat;
  }

  std::size_t new_errors(const State& state, RuleIndex rule) const {
    return rules_[rule].negative_count - count_common(rules_[rule].negatives, state.paid);
  }

  // The rules of which a better program must have one, in the order in which to try them. Under noise those
  // with most errors are first, so that the bound, which knows nothing of errors, fits the rest better.
  std::vector<RuleIndex> branches(const State& state, const Bound& bound) {
    std::vector<RuleIndex> rules = state.allowed;
    if (!is_noisy_) {
      const auto is_allowed = [&](RuleIndex rule) {
        return may_beat(state, bound.total + bound.slack[rule]);
      };
      for_each_bit(state.open, [&](std::size_t at) {
        if (std::vector<RuleIndex> own = filtered(coverers_[at], is_allowed); own.size() < rules.size())
          rules = std::move(own);
        spent_ += 2 * coverers_[at].size();
      });
    }
    auto ranked = transformed(rules, [&](RuleIndex rule) {
      const double price = ratio(rules_[rule].size, count_common(rules_[rule].positives, state.open));
      return std::pair(is_noisy_ ? -static_cast<double>(new_errors(state, rule)) : price, rule);
    });
    std::ranges::sort(ranked);
    return transformed(ranked, &std::pair<double, RuleIndex>::second);
  }

  // Returns false if the effort has run out.
  bool explore(State state) {
    choice_.check();
    if (const std::size_t missed = count_bits(state.open); missed == 0 || is_noisy_)
      choice_.offer(chosen_, cost_of(state.size, state.errors + missed, is_noisy_));
    std::erase_if(state.allowed, [&](RuleIndex rule) {
      return count_common(rules_[rule].positives, state.open) <= (is_noisy_ ? rules_[rule].size : 0);
    });
    spent_ += state.allowed.size() * state.open.size();
    if (state.allowed.empty()) return true;
    const Bound bound = bound_for(state);
    const auto may_help = [&](RuleIndex rule) {
      return may_beat(state, bound.total + bound.slack[rule] + static_cast<double>(new_errors(state, rule)));
    };
    std::erase_if(state.allowed, std::not_fn(may_help));
    for (const RuleIndex rule : branches(state, bound)) {
      std::erase(state.allowed, rule);
      if (!may_help(rule)) continue;
      // Without noise the first descent is the greedy choice, and is always finished.
      if (spent_ > effort_ && (is_noisy_ || has_turned_back_)) return false;
      State next = state;
      next.size += rules_[rule].size;
      next.errors += new_errors(state, rule);
      subtract(next.open, rules_[rule].positives);
      unite(next.paid, rules_[rule].negatives);
      chosen_.push_back(rule);
      if (!explore(std::move(next))) return false;
      chosen_.pop_back();
      has_turned_back_ = true;
    }
    return true;
  }

  Choice& choice_;
  std::size_t effort_;
  const std::vector<RulePool::Rule>& rules_ = choice_.pool.rules();
  bool is_noisy_ = choice_.pool.is_noisy();
  // By example: the rules that cover it.
  std::vector<std::vector<RuleIndex>> coverers_{choice_.pool.is_positive().size() * kWordBits};
  // The examples that count, from the one with the fewest rules.
  std::vector<std::size_t> by_scarcity_;
  std::vector<std::size_t> chosen_;
  std::size_t spent_ = 0;
  bool has_turned_back_ = false;
};

}  // namespace

bool choose_exactly(Choice& choice, std::size_t effort) { return BranchAndBound(choice, effort).run(); }

}  // namespace hotpack::learn
