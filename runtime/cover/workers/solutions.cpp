#include "runtime/cover/workers/solutions.hpp"

#include <absl/cleanup/cleanup.h>

#include "runtime/base/machines/reasons.hpp"
#include "wam/emulator/emulator.hpp"

namespace hotpack::runtime {

std::optional<EarlyEnd> search_solutions(wam::Machine& machine, const SolutionSearch& search) {
  const absl::Cleanup reset = [&] {
    machine.reset();
    machine.forget_tables();
  };
  machine.forget_tables();
  machine.start_example(search.example.term, search.example.model);
  const gc::Root term(machine.heap, machine.build(search.request));
  std::size_t limit = search.limit;
  if (limit == 0 || !machine.match_example(term.get().argument(1))) return std::nullopt;

  wam::Arena arena;
  std::size_t cells = 0;
  const auto visit = [&] { search.visit(machine.store(term.get().argument(0), arena, cells)); };
  wam::Outcome outcome = wam::run_body(
      machine, wam::make_term(machine.heap, wam::atoms::kColon, {wam::atoms::kUser, term.get().argument(2)}));
  while (outcome == wam::Outcome::Success) {
    if (!machine.guard(visit)) {
      outcome = wam::Outcome::Stopped;
    } else {
      outcome = --limit == 0 ? wam::Outcome::Failure : wam::redo(machine);
    }
  }
  if (machine.flush_files(outcome) != wam::Outcome::Stopped) return std::nullopt;
  return EarlyEnd{cause_of_stop(machine), reason_for_stop(machine)};
}

}  // namespace hotpack::runtime
