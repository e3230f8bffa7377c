// The work list of an algorithm that walks two terms side by side.
// Once the walk is long it remembers the pairs it has met, so it ends on cyclic terms too.
#pragma once

#include "wam/engine/work_meter.hpp"

namespace hotpack::wam {

class PairWalk {
 public:
  explicit PairWalk(WorkMeter& meter) : meter_(meter) {}

  // Schedules the arguments of two compounds with the same functor, leftmost first.
  void descend(Cell left, Cell right) {
    constexpr std::size_t kCellsPerPair = 4;
    constexpr std::size_t kCostOfRemembering = 16;
    const bool remembers = ++compounds_ > kUnremembered;
    if (remembers && !met_.insert({left, right}).second) return;
    meter_.spend(left.arguments().size() + (remembers ? kCostOfRemembering : 0), met_.size() * kCellsPerPair);
    pending_.push_back({left.arguments(), right.arguments().data()});
  }

  // Gives the next pair, dereferenced, or false at the end.
  bool next(Cell& left, Cell& right) {
    if (pending_.empty()) return false;
    Arguments& top = pending_.back();
    left = meter_.machine().follow(top.left.front());
    right = meter_.machine().follow(*top.right++);
    top.left = top.left.subspan(1);
    if (top.left.empty()) pending_.pop_back();
    return true;
  }

 private:
  static constexpr std::size_t kUnremembered = std::size_t{1} << 16;

  struct Arguments {
    std::span<const Cell> left;
    const Cell* right;
  };

  WorkMeter& meter_;
  absl::InlinedVector<Arguments, 8> pending_;
  HashSet<std::pair<Cell, Cell>> met_;
  std::size_t compounds_ = 0;
};

}  // namespace hotpack::wam
