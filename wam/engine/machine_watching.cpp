// The part of Machine that wakes goals, copies attributes, and enforces a program's own limits.
#include "wam/engine/fixed_code.hpp"
#include "wam/engine/work_meter.hpp"

namespace hotpack::wam {
namespace {

constexpr Cell kWithAttributes = Cell::functor(atoms::kAttributed, 2);

}  // namespace

bool Machine::look_for_woken() {
  // Backtracking cannot bring either back, so the bit may go.
  if (!watchers.has_variables() && !watchers.has_cleanups()) local_filter &= ~Predicate::kWatchingBit;
  return watchers.has_woken();
}

const Word* Machine::run_woken() {
  registers[0] = watchers.take_bindings();
  TermStack cleanups;
  while (const std::optional<OwnedTerm> goal = watchers.take_cleanup()) cleanups.push_back(build(*goal));
  registers[1] = make_list(heap, cleanups);
  callee = database.find_in_library(Cell::functor(atoms::kRunWakeups, 2));
  return fixed::kCallPredicate;
}

std::vector<Cell> Machine::attributed_variables(Cell term) {
  std::vector<Cell> found;
  HashSet<Cell> met;
  std::size_t paid = 0;
  for (TermStack pending{term}; watchers.has_variables() && !pending.empty();) {
    term = follow(pending.back());
    pending.pop_back();
    const Cell* const attributes = watchers.attributes_of(term);
    if ((attributes == nullptr && !term.is_compound()) || !met.insert(term).second) continue;
    charge_more(paid, WorkMeter::kCostOfRemembering + term.arguments().size());
    pending.insert(pending.end(), term.arguments().rbegin(), term.arguments().rend());
    if (attributes == nullptr || *attributes == atoms::kNil) continue;
    found.push_back(term);
    pending.push_back(*attributes);
  }
  return found;
}

Cell Machine::with_attributes(Cell term) {
  std::vector<Cell> pairs = attributed_variables(term);
  if (pairs.empty()) return term;
  for (Cell& variable : pairs)
    variable = make_term(heap, atoms::kMinus, {variable, *watchers.attributes_of(variable)});
  return make_term(heap, atoms::kAttributed, {term, make_list(heap, pairs)});
}

Cell Machine::build_with_attributes(StoredTerm term) {
  const Cell built = build(term);
  if (!built.has_functor(kWithAttributes) || (database.expected() & traits::kConstrains) == 0) return built;
  start_watching();
  for (Cell rest = built.argument(1); rest.is_list() && rest.argument(0).has_functor(functors::kPair);
       rest = rest.argument(1)) {
    const Cell variable = deref(rest.argument(0).argument(0));
    if (variable.is_ref()) watchers.set_attributes(variable, rest.argument(0).argument(1));
  }
  return built.argument(0);
}

// Throws the outermost limit that has been passed. Otherwise returns the inferences that they all still
// allow.
std::int64_t Machine::check_own_limits() {
  const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
      std::chrono::steady_clock::now().time_since_epoch());
  std::int64_t allowed = INT64_MAX;
  Cell passed;
  std::int64_t depth = 0;
  for (Cell limit = watchers.limits(); limit.has_functor(Cell::functor(atoms::kLimit, 4));
       limit = limit.argument(3)) {
    // A recursion may nest millions of them.
    if (++depth % kItemsPerInference == 0) context.fuel -= 1;
    const bool counts_inferences = limit.argument(0) == atoms::kCall;
    const std::int64_t left =
        limit.argument(1).as_int() - (counts_inferences ? total_inferences() : now.count());
    if (left < 0) passed = limit;
    if (counts_inferences) allowed = std::min(allowed, left);
  }
  if (!passed.is_none()) throw Thrown{passed};
  return allowed;
}

}  // namespace hotpack::wam
