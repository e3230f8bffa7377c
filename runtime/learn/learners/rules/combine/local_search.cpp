// A tabu search for a noisy program. Each move adds a rule, drops one, or does both, whichever leaves the
// least cost, even if that is more than before. A rule that has just moved must stay where it is for a
// while, which keeps the search from going in circles.
#include "runtime/base/collections/random.hpp"
#include "runtime/learn/learners/rules/combine/rule_pool.hpp"

namespace hotpack::learn {
namespace {

class LocalSearch {
 public:
  explicit LocalSearch(Choice& choice) : choice_(choice), frozen_until_(rules_.size()) {}

  void run(std::size_t effort) {
    constexpr std::size_t kMostIdleMoves = 400;
    Cost least = kNoCost;
    for (std::size_t idle = 0; idle < kMostIdleMoves && spent_ < effort; ++idle, ++moves_) {
      choice_.check();
      Move best;
      for (const std::size_t dropped : chosen_) {
        if (frozen_until_[dropped] <= moves_) try_moves(dropped, best);
      }
      try_moves(kNone, best);
      if (best.cost == kNoCost) continue;
      make(best);
      if (best.cost < least) idle = 0;
      least = std::min(least, best.cost);
    }
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  struct Move {
    Cost cost = kNoCost;
    std::size_t dropped = kNone;
    std::size_t added = kNone;
  };

  void try_moves(std::size_t dropped, Move& best) {
    Bits open = choice_.pool.is_positive();
    Bits paid(open.size());
    Cost rest = 0;
    for (const std::size_t rule : chosen_) {
      if (rule == dropped) continue;
      subtract(open, rules_[rule].positives);
      unite(paid, rules_[rule].negatives);
      rest += rules_[rule].size;
    }
    rest += count_bits(open) + count_bits(paid);
    if (dropped != kNone && rest < best.cost) best = {rest, dropped, kNone};
    for (std::size_t added = 0; added < rules_.size(); ++added) {
      const RulePool::Rule& rule = rules_[added];
      const std::size_t gain = count_common(rule.positives, open);
      Cost cost = rest + rule.size - gain;
      if (gain <= rule.size || cost >= best.cost || added == dropped) continue;
      cost += rule.negative_count - count_common(rule.negatives, paid);
      if (cost < best.cost && (frozen_until_[added] <= moves_ || cost < choice_.to_beat))
        best = {cost, dropped, added};
    }
    spent_ += rules_.size() * open.size();
  }

  void make(const Move& move) {
    constexpr std::size_t kStaysOut = 20;
    constexpr std::size_t kStaysIn = 4;
    const std::uint64_t chance = mixed(moves_, 0);
    if (move.dropped != kNone) {
      std::erase(chosen_, move.dropped);
      frozen_until_[move.dropped] = moves_ + kStaysOut + (chance % kStaysOut);
    }
    if (move.added != kNone) {
      chosen_.push_back(move.added);
      frozen_until_[move.added] = moves_ + 2 + (chance % kStaysIn);
    }
    choice_.offer(chosen_, move.cost);
  }

  Choice& choice_;
  const std::vector<RulePool::Rule>& rules_ = choice_.pool.rules();
  std::vector<std::size_t> chosen_;
  // By rule: the move from which it may be added or dropped again.
  std::vector<std::size_t> frozen_until_;
  std::size_t moves_ = 0;
  std::size_t spent_ = 0;
};

}  // namespace

void choose_by_local_search(Choice& choice, std::size_t effort) { LocalSearch(choice).run(effort); }

}  // namespace hotpack::learn
