// The work list of an algorithm that walks two terms side by side.
// Once the walk is long it remembers the pairs it has met, so it ends on cyclic terms too.
#pragma once

#include <absl/container/flat_hash_set.h>

#include "wam/term/term.hpp"

namespace hotpack::wam {

// Most terms are small, and plain recursion takes this many of their compounds before a PairWalk takes over.
inline constexpr int kCompoundsByRecursion = 128;

class PairWalk {
 public:
  // Schedules the arguments of two compounds with the same functor, leftmost first.
  void descend(Cell left, Cell right) {
    if (++compounds_ > kUnremembered && !met_.insert({left, right}).second) return;
    pending_.push_back({left.arguments(), right.arguments().data()});
  }

  // Gives the next pair, dereferenced, or false at the end.
  bool next(Cell& left, Cell& right) {
    if (pending_.empty()) return false;
    Arguments& top = pending_.back();
    left = deref(top.left.front());
    right = deref(*top.right++);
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

  absl::InlinedVector<Arguments, 8> pending_;
  absl::flat_hash_set<std::pair<Cell, Cell>> met_;
  std::size_t compounds_ = 0;
};

}  // namespace hotpack::wam
