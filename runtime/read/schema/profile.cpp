#include "runtime/read/schema/profile.hpp"

#include <absl/hash/hash.h>

#include <charconv>
#include <cmath>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime {

std::optional<std::int64_t> whole_number_in(const Value& value) {
  constexpr double kExact = 0x1p53;
  if (value.kind == Value::Kind::Integer) return value.whole;
  if (value.kind == Value::Kind::Float) {
    const bool is_whole = value.real == std::floor(value.real) && std::abs(value.real) <= kExact &&
                          (value.size == 0 || !is_code(value.text()));
    return is_whole ? std::optional(static_cast<std::int64_t>(value.real)) : std::nullopt;
  }
  const std::string_view text = value.text();
  std::int64_t whole = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), whole);
  if (value.kind != Value::Kind::Text || failure != std::errc()) return std::nullopt;
  const std::string_view rest(end, text.end());
  const bool is_padded = text.starts_with("-0") || (text.starts_with('0') && end - text.begin() > 1);
  return !is_padded && (rest.empty() || rest == ".0") ? std::optional(whole) : std::nullopt;
}

bool is_gap(const Value& value) {
  return value.kind == Value::Kind::Missing || (value.kind == Value::Kind::Text && is_missing(value.text()));
}

std::uint64_t key_hash(const Value& value) {
  if (const std::optional<std::int64_t> whole = whole_number_in(value)) return absl::HashOf(*whole);
  return (value.kind == Value::Kind::Float && !is_code(value.text())) || value.size == 0
             ? absl::HashOf(value.kind, value.whole)
             : absl::HashOf(value.text());
}

Profile::Profile(const Column& column) : rows(column.rows.size()), column_(&column) {
  for (std::size_t at = 0; const std::uint32_t count : column.counts()) add(column.values[at++], count);
}

void Profile::add(const Value& value, std::size_t count) {
  if (value.is_number()) {
    least = numbers() == 0 ? value.number() : std::min(least, value.number());
    most = numbers() == 0 ? value.number() : std::max(most, value.number());
    (value.kind == Value::Kind::Float ? floats : integers) += count;
    const bool is_fraction = value.kind == Value::Kind::Float && !whole_number_in(value);
    fractions += is_fraction ? count : 0;
    number_codes_ += is_fraction && is_code(value.text()) ? count : 0;
  } else if (value.kind != Value::Kind::Text) {
    (value.kind == Value::Kind::Missing ? gaps : terms) += count;
  } else if (whole_number_in(value)) {
    digit_words += count;
  } else {
    (is_missing(value.text()) ? gap_words : words) += count;
    padded_ += is_digits(value.text()) ? count : 0;
    truth_words += is_spelled_as(value.text(), {"true", "false"}) ? count : 0;
  }
}

const std::vector<std::uint64_t>& Profile::keys() const {
  if (keys_) return *keys_;
  std::vector<std::uint64_t> hashes;
  for (const Value& value : column_->values) {
    if (words == 0 ? !is_gap(value) : value.kind != Value::Kind::Missing) hashes.push_back(key_hash(value));
  }
  hashes = sorted_distinct(std::move(hashes));
  return keys_.emplace(std::move(hashes));
}

bool Profile::is_nearly_unique() const {
  // Fewer rows differ by chance.
  constexpr std::size_t kFewRows = 4;
  return filled() > kFewRows && 10 * column_->values.size() > 9 * filled() && 10 * distinct() > 9 * filled();
}

std::size_t Profile::shared_with(const Profile& other) const {
  if (distinct() > other.distinct()) return other.shared_with(*this);
  return static_cast<std::size_t>(std::ranges::count_if(
      keys(), [&](std::uint64_t key) { return std::ranges::binary_search(other.keys(), key); }));
}

double Profile::share_in(const Profile& other) const {
  return static_cast<double>(shared_with(other)) / static_cast<double>(std::max<std::size_t>(distinct(), 1));
}

}  // namespace hotpack::runtime
