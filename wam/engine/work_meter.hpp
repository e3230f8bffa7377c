// Charges one unification, comparison or sort for the cells that it visits, as it goes, so that a budget or a
// timeout can end it. Small terms are free: recursion takes those, and a PairWalk the rest.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

class WorkMeter {
 public:
  // A walk takes a term for a tree until it has met this many compounds. Only then does it remember them,
  // which costs as much as visiting several cells.
  static constexpr std::size_t kUnrememberedCompounds = std::size_t{1} << 16;
  static constexpr std::size_t kCostOfRemembering = 16;

  // The first `prepaid` cells beyond the free ones cost nothing either.
  explicit WorkMeter(Machine& machine, std::int64_t prepaid = 0) : machine_(machine), owed_(-prepaid) {}

  Machine& machine() const { return machine_; }

  bool take_free(std::size_t cells) { return (free_ -= static_cast<std::int64_t>(cells)) >= 0; }
  // Between the comparisons of a sort.
  void pay_for_free_cells() {
    spend(static_cast<std::size_t>(1 + kFreeCells -
                                   std::max<std::int64_t>(std::exchange(free_, kFreeCells), 0)));
  }
  // Throws Interrupt. `held` is the memory that the work has taken so far, in cells.
  void spend(std::size_t cells, std::size_t held = 0) {
    owed_ += static_cast<std::int64_t>(cells);
    if (owed_ < Machine::kItemsPerInference) return;
    machine_.check_term_size(held);
    machine_.charge(std::exchange(owed_, owed_ % Machine::kItemsPerInference) / Machine::kItemsPerInference);
  }

 private:
  static constexpr std::int64_t kFreeCells = 256;

  Machine& machine_;
  std::int64_t free_ = kFreeCells;
  std::int64_t owed_;
};

}  // namespace hotpack::wam
