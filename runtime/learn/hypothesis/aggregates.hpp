// Aggregates as goals that the engine folds, and that other Prologs run too.
#pragma once

#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

enum class AggregateFunction : std::uint8_t { Count, Distinct, Sum, Mean, Max, Min };

// They bind the variable `result` to the function of `of` in all solutions of `rows`. The last three
// functions fail if there is none. Any other variable that they need is named after the result.
inline std::vector<Term> aggregate_goals(AggregateFunction function, const Term& of, const Term& rows,
                                         const Term& result) {
  const auto all = [](const Term& operation, const Term& goal, const Term& into) {
    return Term::compound("aggregate_all", {operation, goal, into});
  };
  const Term count = Term::atom("count");
  const Term sum = Term::compound("sum", {of});
  switch (function) {
    case AggregateFunction::Count: return {all(count, rows, result)};
    case AggregateFunction::Distinct: return {all(count, Term::compound("distinct", {of, rows}), result)};
    case AggregateFunction::Sum: return {all(sum, rows, result)};
    case AggregateFunction::Max: return {all(Term::compound("max", {of}), rows, result)};
    case AggregateFunction::Min: return {all(Term::compound("min", {of}), rows, result)};
    case AggregateFunction::Mean: break;
  }
  const std::vector parts{Term::variable(result.name() + "Sum"), Term::variable(result.name() + "Count")};
  return {all(Term::compound("r", {sum, count}), rows, Term::compound("r", parts)),
          Term::compound(">", {parts[1], Term::integer(0)}),
          Term::compound("is", {result, Term::compound("/", parts)})};
}

}  // namespace hotpack::learn
