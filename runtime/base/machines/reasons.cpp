#include "runtime/base/machines/reasons.hpp"

#include "wam/code/indicator.hpp"

namespace hotpack::runtime {
namespace {

// Empty unless the fault is the call of a predicate that some module keeps to itself.
std::string advice_on_private(const wam::Database& database, gc::Cell fault) {
  if (!fault.is_struct() || database.indicator(wam::functor_of(fault)) != "existence_error/2") return "";
  const gc::Cell module = database.modules().some_module_hiding(wam::functor_of_indicator(fault.argument(1)));
  return module.is_none() ? "" : ", which module " + database.text(module) + " does not export";
}

}  // namespace

Undecided::Cause cause_of_stop(const wam::Machine& machine) {
  switch (machine.stop().cause) {
    case wam::StopCause::Halt:
    case wam::StopCause::Error: return Undecided::Cause::Error;
    case wam::StopCause::Inferences: return Undecided::Cause::Inferences;
    case wam::StopCause::Memory: return Undecided::Cause::Memory;
    default: return Undecided::Cause::Timeout;
  }
}

std::string reason_for_stop(const wam::Machine& machine) {
  switch (cause_of_stop(machine)) {
    case Undecided::Cause::Inferences: return "out of inferences";
    case Undecided::Cause::Timeout: return "out of time";
    case Undecided::Cause::Memory: return "out of memory";
    case Undecided::Cause::Error: break;
  }
  if (machine.stop().cause == wam::StopCause::Halt) return "halt";
  constexpr std::size_t kShownBytes = 200;
  const gc::Cell ball = machine.stop().ball.root;
  const bool is_error = ball.has_functor(wam::functors::kError);
  std::string reason = (is_error ? "error: " : "uncaught exception: ") +
                       machine.database.text(is_error ? ball.argument(0) : ball, {.max_bytes = kShownBytes});
  const gc::Cell context = is_error ? ball.argument(1) : ball;
  if (is_error && context.is_struct() &&
      machine.database.indicator(wam::functor_of(context)) == "missing_libraries/1") {
    const char* separator = ", perhaps because there is no";
    for (const std::string& name : machine.database.missing_libraries())
      reason += std::string(std::exchange(separator, " or")) + " library(" + name + ')';
  }
  return reason + advice_on_private(machine.database, is_error ? ball.argument(0) : ball);
}

bool tells_of_spent_budget(std::string_view reason) { return reason.starts_with("out of "); }

bool tells_of_undefined_predicate(std::string_view reason) {
  return reason.starts_with("error: existence_error(procedure,");
}

bool tells_of_unbound_argument(std::string_view reason) {
  return reason.starts_with("error: instantiation_error");
}

}  // namespace hotpack::runtime
