// Reads aggcondition/3 and /5. Each of its modes compares an aggregate with a constant, and counts as one
// goal.
#include "runtime/learn/bias/modes/mode_syntax.hpp"
#include "runtime/learn/hypothesis/aggregates.hpp"

namespace hotpack::learn {
namespace {

std::vector<Term> items_of(const Term& list) { return list.as_list().value_or(std::vector{list}); }

AggregateFunction function_named(const Term& name, const Place& place) {
  // In the order of AggregateFunction.
  constexpr std::array kNames{"count", "count_dist", "sum", "avg", "max", "min"};
  if (!contains(kNames, name.text()))
    throw_at(place, "expected one of the aggregates {}, found {}", fmt::join(kNames, ", "), name.text());
  return static_cast<AggregateFunction>(index_of(kNames, name.text()));
}

std::string comparison_named(const Term& name, const Place& place) {
  constexpr std::array kNames{"<", "=<", ">", ">=", "=", "=:="};
  if (name.arity() > 0 || !contains(kNames, name.name()))
    throw_at(place, "expected one of the comparisons {}, found {}", fmt::join(kNames, " "), name.text());
  return name.name() == "=" ? "=:=" : name.name();
}

// The variables that `rows` introduces are local to the aggregate.
Mode aggregating(const Mode& rows, AggregateFunction function, const Term& value, const Term& result) {
  Mode mode = rows;
  mode.literals = aggregate_goals(function, value, Term::conjunction(rows.literals), result);
  mode.guards = mode.literals.size();
  for (Slot& slot : mode.slots) {
    if (slot.kind == Slot::Kind::Either || slot.kind == Slot::Kind::Output)
      slot = {slot.name, Slot::Kind::Output, {TermTable::kLocal}};
  }
  for (const Term& variable : Term::conjunction(mode.literals).variables()) {
    if (mode.slot_of(variable) == mode.arity())
      mode.slots.push_back({variable.name(), Slot::Kind::Output, {TermTable::kLocal}});
  }
  return mode;
}

}  // namespace

std::vector<Mode> aggregate_modes(TermTable& terms, const Term& declared, const Mode& rows) {
  const Term result = Term::variable("_Aggregate");
  const Term found = Term::variable(fmt::format("{}Bound", Slot::kUnnamed));
  const bool has_values = declared.arity() == 5;
  const std::vector<Term> comparisons = items_of(has_values ? declared[3] : Term::parse("[>=, =<]"));
  const std::vector<Term> bounds = has_values ? items_of(declared[4]) : std::vector{found};
  if (has_values && !std::ranges::all_of(bounds, &Term::is_number))
    throw_at(rows.place, "expected the numbers to compare with, found {}", declared[4].text());
  if (contains(rows.slots, Slot::Kind::Found, &Slot::kind))
    throw_at(rows.place, "within an aggregate, list the constants, as in #[a, b]");
  std::vector<Mode> modes;
  for (const Term& name : items_of(declared[0])) {
    const AggregateFunction function = function_named(name, rows.place);
    if (function != AggregateFunction::Count && rows.slot_of(declared[2]) == rows.arity())
      throw_at(rows.place, "expected a variable of the goals to aggregate, found {}", declared[2].text());
    Mode mode = aggregating(rows, function, declared[2], result);
    if (!has_values) mode.slots.push_back({found.name(), Slot::Kind::Found});
    for (const Term& comparison : comparisons) {
      for (const Term& bound : bounds) {
        Mode& made = modes.emplace_back(mode);
        made.literals.push_back(Term::compound(comparison_named(comparison, rows.place), {result, bound}));
        made.number_variables(terms);
      }
    }
  }
  return modes;
}

}  // namespace hotpack::learn
