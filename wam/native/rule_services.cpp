#include "wam/engine/arithmetic.hpp"
#include "wam/engine/fixed_code.hpp"
#include "wam/instructions/table_call.hpp"
#include "wam/native/services.hpp"

namespace hotpack::wam {
namespace {

Status status_of(bool succeeded) { return succeeded ? Status::Succeeded : Status::Failed; }

// Native code looks at its budget only now and then, so that is settled before anything can be seen.
// On a fault the result is zero, and the machine knows where to go on.
template <typename Action>
// NOLINTNEXTLINE(bugprone-exception-escape): no limit strikes while a catcher is sought
[[gnu::always_inline]] inline auto attempt(Machine& machine, Action action) noexcept {
  static_assert(Word(Status::Left) == Cell().bits());
  decltype(action()) result{};
  const bool goes_on = machine.guard([&] {
    try {
      machine.charge(0);
      result = action();
    } catch (const Thrown& thrown) {
      machine.resume_at = machine.find_catcher(thrown.ball);
    }
  });
  if (!goes_on) machine.resume_at = fixed::kLeaveStopped;
  return result;
}

// Makes bindings go on the trail as if the rule had pushed its choice points.
class ScopedBarrier {
 public:
  ScopedBarrier(Machine& machine, Word barrier)
      : choice_(*machine.stacks.choice),
        saved_(std::exchange(choice_.heap_top, std::bit_cast<Cell*>(barrier))) {}
  ~ScopedBarrier() { choice_.heap_top = saved_; }
  ScopedBarrier(const ScopedBarrier&) = delete;
  ScopedBarrier& operator=(const ScopedBarrier&) = delete;

 private:
  Choice& choice_;
  Cell* saved_;
};

Status refuel(Machine* machine) noexcept {
  return attempt(*machine, [&] {
    machine->heap.reserve(0);
    return Status::Succeeded;
  });
}

Status poll(Machine* machine, Word live_registers) noexcept {
  return attempt(*machine, [&] {
    machine->safe_point(live_registers);
    machine->heap.reserve(0);
    return Status::Succeeded;
  });
}

// For a service whose caller goes on whatever happens. After a fault the result is `otherwise`, and the fuel
// stays below zero, so the run stops before anything of that can be seen.
template <typename Result, typename Action>
// NOLINTNEXTLINE(bugprone-exception-escape): anything else is a broken invariant
[[gnu::always_inline]] inline Result deferring_stops(Machine& machine, Result otherwise,
                                                     Action action) noexcept {
  try {
    return action();
  } catch (const Interrupt& interrupt) {
    machine.defer_stop(interrupt.cause);
  } catch (const std::bad_alloc&) {
    machine.defer_stop(StopCause::Memory);
  } catch (const Thrown&) {
    // A program's own limit stays passed, and so strikes again.
    return otherwise;
  }
  return otherwise;
}

Status unify(Machine* machine, Cell left, Cell right, Word barrier, Word prepaid) noexcept {
  const ScopedBarrier trailing(*machine, barrier);
  return status_of(deferring_stops(
      *machine, false, [&] { return machine->unify_prepaid(left, right, std::int64_t(prepaid)); }));
}

Status are_identical(Machine* machine, Cell left, Cell right) noexcept {
  return status_of(deferring_stops(*machine, false, [&] { return identical(*machine, left, right); }));
}

Rows find_rows(Machine* machine, const Table* table, ColumnSet known) noexcept {
  return deferring_stops(*machine, Rows{}, [&] { return rows_for_call(*machine, *table, known); });
}

Status test(Machine* machine, Cell left, Cell right, Word binary_test) noexcept {
  return attempt(*machine, [&] {
    switch (BinaryTest(binary_test)) {
#define HOTPACK_RUN_TEST(context, name, atom) \
  case BinaryTest::name: return status_of(run_test<BinaryTest::name>(*machine, left, right));
      HOTPACK_BINARY_TESTS(HOTPACK_RUN_TEST, _)
#undef HOTPACK_RUN_TEST
    }
    return Status::Failed;
  });
}

Cell evaluate_expression(Machine* machine, Cell expression) noexcept {
  return attempt(*machine, [&] { return evaluate(*machine, expression); });
}

Cell apply(Machine* machine, Cell left, Cell right, Cell name) noexcept {
  return attempt(*machine, [&] { return apply_binary(*machine, name, left, right); });
}

Cell copy(Machine* machine, Cell stored) noexcept {
  return attempt(*machine, [&] { return machine->build({stored}); });
}

Status call_builtin(Machine* machine, Builtin builtin, Word barrier) noexcept {
  return attempt(*machine, [&] {
    const ScopedBarrier trailing(*machine, barrier);
    return status_of(builtin(*machine, machine->registers));
  });
}

}  // namespace

RuleServices rule_services() {
  return {.refuel = refuel,
          .poll = poll,
          .unify = unify,
          .identical = are_identical,
          .find_rows = find_rows,
          .test = test,
          .evaluate = evaluate_expression,
          .apply = apply,
          .copy = copy,
          .call_builtin = call_builtin,
          .call_predicate = fixed::kCallPredicate,
          .run_clauses = fixed::kRunClauses,
          .out_of_memory = fixed::kOutOfMemory,
          .discard_choice = fixed::kDiscard};
}

}  // namespace hotpack::wam
