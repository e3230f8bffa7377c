#include "wam/engine/order.hpp"

#include "wam/engine/pair_walk.hpp"
#include "wam/term/number.hpp"
#include "wam/term/string.hpp"

namespace hotpack::wam {
namespace {

// Strings come before atoms, as they do in SWI-Prolog.
int rank(Cell term) {
  if (term.is_ref()) return 0;
  if (term.is_number()) return 1;
  if (term.is_string()) return 2;
  return term.is_atom() ? 3 : 4;
}

std::weak_ordering compare_numbers(Cell left_cell, Cell right_cell) {
  if (left_cell.is_int() && right_cell.is_int()) return left_cell.as_int() <=> right_cell.as_int();
  const Number left = number_of(left_cell);
  const Number right = number_of(right_cell);
  const std::partial_ordering by_value = compare(left, right);
  if (std::is_lt(by_value)) return std::weak_ordering::less;
  if (std::is_gt(by_value)) return std::weak_ordering::greater;
  // A float precedes an integer of the same value; NaN and -0.0 must differ from their peers too.
  if (is_float(left) != is_float(right)) return is_float(right) <=> is_float(left);
  return is_float(left) ? std::strong_order(to_double(left), to_double(right)) : std::strong_ordering::equal;
}

// Compounds are equivalent here if their functors are.
[[gnu::noinline]] std::weak_ordering compare_outermost(WorkMeter& meter, Cell left, Cell right) {
  if (rank(left) != rank(right)) return rank(left) <=> rank(right);
  if (left.is_ref()) return left.bits() <=> right.bits();
  for (const Cell term : {left, right}) {
    if (term.is_box()) meter.spend(box_cells(term).size());
  }
  if (left.is_number()) return compare_numbers(left, right);
  if (left.is_string()) return string_of(left) <=> string_of(right);
  const Cell left_functor = functor_of(left);
  const Cell right_functor = functor_of(right);
  if (left_functor == right_functor) return std::weak_ordering::equivalent;
  if (left_functor.arity() != right_functor.arity()) return left_functor.arity() <=> right_functor.arity();
  const std::string_view one = meter.machine().database.atom_table().name(left_functor.name());
  const std::string_view other = meter.machine().database.atom_table().name(right_functor.name());
  meter.spend(std::min(one.size(), other.size()) / sizeof(Cell));
  return one <=> other;
}

[[gnu::noinline]] std::weak_ordering compare_by_walk(WorkMeter& meter, Cell left, Cell right) {
  PairWalk walk(meter);
  do {
    if (left.is_compound() && left.tag() == right.tag() && functor_of(left) == functor_of(right)) {
      walk.descend(left, right);
    } else if (const auto order = compare_outermost(meter, left, right); std::is_neq(order)) {
      return order;
    }
  } while (walk.next(left, right));
  return std::weak_ordering::equivalent;
}

// For different terms, dereferenced.
std::weak_ordering compare_recursively(WorkMeter& meter, Cell left, Cell right) {
  if (left.tag() != right.tag() || !left.is_compound() || functor_of(left) != functor_of(right))
    return compare_outermost(meter, left, right);
  if (!meter.take_free(left.arguments().size())) return compare_by_walk(meter, left, right);
  const Cell* other = right.arguments().data();
  for (const Cell argument : left.arguments()) {
    const Cell first = meter.machine().follow(argument);
    const Cell second = meter.machine().follow(*other++);
    if (first == second) continue;
    if (first.is_int() && second.is_int()) return first.as_int() <=> second.as_int();
    if (const auto order = compare_recursively(meter, first, second); std::is_neq(order)) return order;
  }
  return std::weak_ordering::equivalent;
}

[[gnu::always_inline]] inline std::weak_ordering compare_any(WorkMeter& meter, Cell left, Cell right) {
  left = deref(left);
  right = deref(right);
  if (left.is_int() && right.is_int()) return left.as_int() <=> right.as_int();
  return left == right ? std::weak_ordering::equivalent : compare_recursively(meter, left, right);
}

}  // namespace

std::weak_ordering compare_terms(Machine& machine, Cell left, Cell right) {
  WorkMeter meter(machine);
  return compare_any(meter, left, right);
}

std::weak_ordering compare_terms(WorkMeter& meter, Cell left, Cell right) {
  meter.pay_for_free_cells();
  return compare_any(meter, left, right);
}

}  // namespace hotpack::wam
