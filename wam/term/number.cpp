#include "wam/term/number.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <cstdlib>

namespace hotpack::wam {
namespace {

std::string float_text(double value) {
  if (std::isnan(value)) return "1.5NaN";
  if (std::isinf(value)) return value < 0 ? "-1.0Inf" : "1.0Inf";
  // As in SWI-Prolog: the fewest digits, with an exponent outside these bounds, which has no leading zero.
  const bool is_plain = value == 0 || (std::abs(value) >= 1e-4 && std::abs(value) < 1e15);
  std::array<char, 32> digits{};
  const auto format = is_plain ? std::chars_format::fixed : std::chars_format::scientific;
  std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), value, format).ptr);
  if (const std::size_t padded = text.find("e-0"); padded != std::string::npos) text.erase(padded + 2, 1);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

}  // namespace

Number narrow(BigInt value) {
  if (value.fits_slong_p()) return std::int64_t{value.get_si()};
  return value;
}

BigInt widen(const Number& number) {
  if (const auto* value = std::get_if<std::int64_t>(&number)) return static_cast<long>(*value);
  return std::get<BigInt>(number);
}

double to_double(const Number& number) {
  if (const auto* value = std::get_if<double>(&number)) return *value;
  if (const auto* value = std::get_if<std::int64_t>(&number)) return static_cast<double>(*value);
  const auto& big = std::get<BigInt>(number);
  if (mpz_sizeinbase(big.get_mpz_t(), 2) > std::numeric_limits<double>::max_exponent)
    return sgn(big) * HUGE_VAL;
  // GMP truncates, where strtod rounds to nearest.
  return std::strtod(big.get_str().c_str(), nullptr);
}

std::partial_ordering compare(const Number& left, const Number& right) {
  if (is_float(left) || is_float(right)) return to_double(left) <=> to_double(right);
  const auto* const small_left = std::get_if<std::int64_t>(&left);
  const auto* const small_right = std::get_if<std::int64_t>(&right);
  if (small_left != nullptr && small_right != nullptr) return *small_left <=> *small_right;
  return cmp(widen(left), widen(right)) <=> 0;
}

std::string to_text(const Number& number) {
  if (const auto* value = std::get_if<double>(&number)) return float_text(*value);
  if (const auto* value = std::get_if<std::int64_t>(&number)) return std::to_string(*value);
  return std::get<BigInt>(number).get_str();
}

Number number_of(Cell cell) {
  if (cell.is_int()) return cell.as_int();
  if (cell.is_small_float()) return cell.as_small_float();
  const Cell* const header = cell.address();
  if (header->marker_kind() == gc::Marker::Double) return std::bit_cast<double>(header[1]);
  BigInt value;
  mpz_import(value.get_mpz_t(), header->blob_words(), -1, sizeof(Cell), 0, 0, header + 1);
  if (header->marker_kind() == gc::Marker::Negative) value = -value;
  return narrow(std::move(value));
}

}  // namespace hotpack::wam
