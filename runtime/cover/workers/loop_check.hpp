// Spares a program's budget on the examples where it can be shown never to end.
//
// Many of a learner's recursive programs call themselves with the same arguments. So a program first gets
// only a few inferences. If those run out, library/loop_check.pl looks for such a call, and only then does
// the whole run follow.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

class LoopCheck {
 public:
  // What the first run may spend, and the search for a loop.
  static constexpr std::int64_t kInferences = 1000;

  // It must not be wanted for clauses with side effects.
  LoopCheck(wam::Machine& machine, std::span<const wam::StoredTerm> clauses, bool is_wanted)
      : machine_(machine), clauses_(clauses), credit_(is_wanted ? 0 : -1) {}

  // Makes the database ready for it. No other machine may be running.
  static void prepare(const wam::Database& database);

  // Not after it has failed more often than it has found a loop.
  bool is_worth_trying() const { return credit_ >= 0; }
  // For a machine that has just started an example, and that the caller resets.
  bool finds_loop();

 private:
  bool can_interpret() const;

  wam::Machine& machine_;
  std::span<const wam::StoredTerm> clauses_;
  int credit_;
};

}  // namespace hotpack::runtime
