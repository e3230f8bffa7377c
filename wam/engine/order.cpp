#include "wam/engine/order.hpp"

#include "wam/engine/pair_walk.hpp"
#include "wam/term/number.hpp"

namespace hotpack::wam {
namespace {

int rank(Cell term) {
  if (term.is_ref()) return 0;
  if (term.is_number()) return 1;
  return term.is_atom() ? 2 : 3;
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
[[gnu::noinline]] std::weak_ordering compare_outermost(const AtomTable& atoms, Cell left, Cell right) {
  if (rank(left) != rank(right)) return rank(left) <=> rank(right);
  if (left.is_ref()) return left.bits() <=> right.bits();
  if (left.is_number()) return compare_numbers(left, right);
  const Cell left_functor = functor_of(left);
  const Cell right_functor = functor_of(right);
  if (left_functor == right_functor) return std::weak_ordering::equivalent;
  if (left_functor.arity() != right_functor.arity()) return left_functor.arity() <=> right_functor.arity();
  return atoms.name(left_functor.name()) <=> atoms.name(right_functor.name());
}

[[gnu::noinline]] std::weak_ordering compare_by_walk(const AtomTable& atoms, Cell left, Cell right) {
  PairWalk walk;
  do {
    if (left == right) continue;
    if (const auto order = compare_outermost(atoms, left, right); std::is_neq(order)) return order;
    if (left.is_compound()) walk.descend(left, right);
  } while (walk.next(left, right));
  return std::weak_ordering::equivalent;
}

// For different terms, dereferenced.
std::weak_ordering compare_recursively(const AtomTable& atoms, Cell left, Cell right, int& allowance) {
  if (left.tag() != right.tag() || !left.is_compound() || functor_of(left) != functor_of(right))
    return compare_outermost(atoms, left, right);
  if (--allowance < 0) return compare_by_walk(atoms, left, right);
  const Cell* other = right.arguments().data();
  for (const Cell argument : left.arguments()) {
    const Cell first = deref(argument);
    const Cell second = deref(*other++);
    if (first == second) continue;
    if (first.is_int() && second.is_int()) return first.as_int() <=> second.as_int();
    if (const auto order = compare_recursively(atoms, first, second, allowance); std::is_neq(order))
      return order;
  }
  return std::weak_ordering::equivalent;
}

}  // namespace

std::weak_ordering compare_terms(const AtomTable& atoms, Cell left, Cell right) {
  left = deref(left);
  right = deref(right);
  if (left.is_int() && right.is_int()) return left.as_int() <=> right.as_int();
  int allowance = kCompoundsByRecursion;
  return left == right ? std::weak_ordering::equivalent : compare_recursively(atoms, left, right, allowance);
}

}  // namespace hotpack::wam
