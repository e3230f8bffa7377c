#include "runtime/cover/workers/solutions.hpp"

#include <absl/cleanup/cleanup.h>

#include "runtime/base/machines/reasons.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "wam/emulator/emulator.hpp"

namespace hotpack::runtime {

Solutions collect_solutions(wam::Machine& machine, wam::StoredTerm request, const Example& example,
                            std::size_t limit) {
  const absl::Cleanup reset = [&] {
    machine.reset();
    machine.forget_tables();
  };
  machine.forget_tables();
  machine.start_example(example.term, example.model);
  const gc::Root term(machine.heap, machine.build(request));
  Solutions solutions;
  if (limit == 0 || !machine.match_example(term.get().argument(1))) return solutions;

  const auto hash = [](Cell stored) { return std::rotl(wam::hash_stored(stored), 32); };
  HashSet<Cell, decltype(hash), decltype(&wam::same_stored)> seen(hash, wam::same_stored);
  wam::Arena arena;
  std::size_t cells = 0;
  const auto keep = [&] {
    const Cell solution = machine.store(term.get().argument(0), arena, cells).root;
    if (seen.insert(solution).second)
      solutions.found.push_back(to_public(solution, machine.database.atom_table()));
  };
  wam::Outcome outcome =
      wam::run_body(machine, wam::make_term(machine.heap, wam::atoms::kCall, {term.get().argument(2)}));
  while (outcome == wam::Outcome::Success) {
    if (!machine.guard(keep)) {
      outcome = wam::Outcome::Stopped;
    } else {
      outcome = --limit == 0 ? wam::Outcome::Failure : wam::redo(machine);
    }
  }
  if (outcome == wam::Outcome::Stopped) solutions.reason = reason_for_stop(machine);
  return solutions;
}

}  // namespace hotpack::runtime
