// The work list of an algorithm that walks two terms side by side.
// Once the walk is long it remembers the pairs it has met, so it ends on cyclic terms too.
#pragma once

#include "wam/engine/work_meter.hpp"

namespace hotpack::wam {

class PairWalk {
 public:
  explicit PairWalk(WorkMeter& meter) : meter_(meter) {}

  // Schedules the arguments of two compounds with the same functor, leftmost first.
  [[gnu::always_inline]] void descend(Cell left, Cell right) {
    const std::span<const Cell> arguments = left.arguments();
    if (++compounds_ > kUnremembered && !remember(left, right)) return;
    meter_.spend(arguments.size());
    if (current_.left != current_.end) pending_.push_back(current_);
    current_ = {arguments.data(), arguments.data() + arguments.size(), right.arguments().data()};
  }

  // Gives the next pair of different cells, dereferenced, or false at the end.
  [[gnu::always_inline]] bool next(Cell& left, Cell& right) {
    do {
      if (current_.left == current_.end) {
        if (pending_.empty()) return false;
        current_ = pending_.back();
        pending_.pop_back();
      }
      left = meter_.machine().follow(*current_.left++);
      right = meter_.machine().follow(*current_.right++);
    } while (left == right);
    return true;
  }

 private:
  static constexpr std::size_t kUnremembered = WorkMeter::kUnrememberedCompounds;

  struct Arguments {
    const Cell* left = nullptr;
    const Cell* end = nullptr;
    const Cell* right = nullptr;
  };

  // Returns whether the pair is new.
  [[gnu::noinline]] bool remember(Cell left, Cell right) {
    constexpr std::size_t kCellsPerPair = 4;
    meter_.spend(WorkMeter::kCostOfRemembering, met_.size() * kCellsPerPair);
    return met_.insert({left, right}).second;
  }

  WorkMeter& meter_;
  Arguments current_;
  absl::InlinedVector<Arguments, 8> pending_;
  HashSet<std::pair<Cell, Cell>> met_;
  std::size_t compounds_ = 0;
};

}  // namespace hotpack::wam
