// A pack in classical WAM code, the paper's "compile and run": arguments are loaded by put instructions,
// and variable N lives in slot N of the one frame.
#pragma once

#include "cfjit/plan/pack_plan.hpp"
#include "wam/code/term_emitter.hpp"
#include "wam/store/query_resolver.hpp"

namespace hotpack::cfjit {

class ClassicalPack {
 public:
  // Compiles all of the plan, which has only calls, and points each branch at its code.
  ClassicalPack(const PackPlan& plan, const wam::Database& database, std::span<wam::PackBranch> states,
                bool count_entries);

  // The pack's own code, then that of its control constructs.
  std::vector<std::span<const Word>> code() const;

 private:
  void emit_goal(Cell goal, const PlanBranch& branch);
  void emit_construct(Cell goal);

  const PackPlan& plan_;
  wam::QueryResolver resolve_;
  wam::Clause clause_;
  wam::Assembler assembler_;
  wam::TermEmitter terms_;
  // A control construct is a clause of its own, with its variables as arguments.
  std::vector<std::unique_ptr<wam::Clause>> constructs_;
  wam::Arena scratch_;
};

}  // namespace hotpack::cfjit
