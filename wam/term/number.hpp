// Numbers as values, and their cells.
#pragma once

#include <gmpxx.h>

#include <compare>
#include <string>
#include <variant>

#include "wam/term/term.hpp"

namespace hotpack::wam {

using BigInt = mpz_class;
// Invariant: a BigInt does not fit 64 bits.
using Number = std::variant<std::int64_t, double, BigInt>;

Number narrow(BigInt value);
// For an integer.
BigInt widen(const Number& number);
// Infinite if an integer is too large.
double to_double(const Number& number);
inline bool is_float(const Number& number) { return std::holds_alternative<double>(number); }

// As ISO has it, an integer compared with a float is first made a float.
std::partial_ordering compare(const Number& left, const Number& right);

// Text that reads back as the same number.
std::string to_text(const Number& number);

Number number_of(Cell cell);

template <typename Space>
Cell make_float(Space& space, double value) {
  if (Cell::fits(value)) return Cell::floating(value);
  Cell* const cells = space.allocate(2);
  cells[0] = Cell::blob(gc::Marker::Double, 1);
  cells[1] = std::bit_cast<Cell>(value);
  return Cell::box(cells);
}

template <typename Space>
Cell make_number(Space& space, const Number& number) {
  if (const auto* value = std::get_if<double>(&number)) return make_float(space, *value);
  if (const auto* value = std::get_if<std::int64_t>(&number); value != nullptr && Cell::fits(*value)) {
    return Cell::integer(*value);
  }
  const BigInt value = widen(number);
  const std::size_t limbs = mpz_size(value.get_mpz_t());
  Cell* const cells = space.allocate(limbs + 1);
  cells[0] = Cell::blob(sgn(value) < 0 ? gc::Marker::Negative : gc::Marker::Positive, limbs);
  mpz_export(cells + 1, nullptr, -1, sizeof(Cell), 0, 0, value.get_mpz_t());
  return Cell::box(cells);
}

}  // namespace hotpack::wam
