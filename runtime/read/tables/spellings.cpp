#include "runtime/read/tables/spellings.hpp"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <charconv>

#include "runtime/read/tables/names.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime {
namespace {

// Typographic signs and spaces, and the wide characters of East Asian text, as ASCII.
std::string as_ascii(std::string_view field) {
  constexpr char32_t kWideOffset = U'０' - U'0';
  std::string text;
  for (char32_t code : wam::decode_utf8(field)) {
    if (code >= U'！' && code <= U'～') code -= kWideOffset;
    if (code == U'−') code = '-';
    if (code == U'\u00A0' || code == U'\u202F' || code == U'\u2009') code = ' ';
    if (code == U'’') code = '\'';
    text += code < 0x80 ? static_cast<char>(code) : '?';
  }
  return text;
}

class NumberReader {
 public:
  NumberReader(std::string_view field, DecimalMark mark)
      : rest_(field), mark_(mark == DecimalMark::Point ? '.' : ',') {}

  std::optional<SpelledNumber> read() {
    take_sign();
    const std::string_view whole = take_digits();
    if (whole.size() > 1 && whole.front() == '0') return std::nullopt;
    if (!whole.empty() && whole.size() <= 3 && whole != "0" && !take_groups()) return std::nullopt;
    if (rest_.starts_with(mark_)) {
      take_as('.');
      number_.has_fraction = !take_digits().empty();
    }
    if ((whole.empty() && !number_.has_fraction) || !take_exponent() || !rest_.empty()) return std::nullopt;
    double value = 0;
    const std::string& text = number_.text;
    if (!number_.is_integer() &&
        std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc())
      return std::nullopt;
    return std::move(number_);
  }

 private:
  void take_as(char character) {
    number_.text += character;
    rest_.remove_prefix(1);
  }

  std::string_view take_digits() {
    const std::string_view digits(rest_.begin(), std::ranges::find_if_not(rest_, absl::ascii_isdigit));
    number_.text += digits;
    rest_.remove_prefix(digits.size());
    return digits;
  }

  void take_sign() {
    if (rest_.starts_with('-')) return take_as('-');
    if (rest_.starts_with('+')) return rest_.remove_prefix(1);
    const bool in_brackets = rest_.starts_with('(') && rest_.ends_with(')');
    if (!in_brackets && !rest_.ends_with('-')) return;
    rest_ = rest_.substr(0, rest_.size() - 1).substr(in_brackets ? 1 : 0);
    number_ = {.text = "-", .is_dressed = true};
  }

  bool take_groups() {
    const char other_mark = mark_ == '.' ? ',' : '.';
    const char between = rest_.empty() ? '\0' : rest_.front();
    if (between != other_mark && between != ' ' && between != '\'') return true;
    number_.is_dressed = true;
    number_.is_grouped_by_mark = between == other_mark;
    while (rest_.starts_with(between)) {
      rest_.remove_prefix(1);
      if (take_digits().size() != 3) return false;
    }
    return true;
  }

  bool take_exponent() {
    if (!rest_.starts_with('e') && !rest_.starts_with('E')) return true;
    take_as('e');
    if (rest_.starts_with('+') || rest_.starts_with('-')) take_as(rest_.front());
    return !take_digits().empty();
  }

  std::string_view rest_;
  char mark_;
  SpelledNumber number_;
};

// With the sign before or behind it: $12, -$12 or 12 €.
std::optional<SpelledNumber> read_amount(std::string_view field, DecimalMark mark) {
  for (const std::string_view currency : {"$", "€", "£", "¥"}) {
    const std::size_t at = field.find(currency);
    if (at == std::string_view::npos || (at > 1 && at + currency.size() != field.size())) continue;
    std::string bare = as_ascii(std::string(field).erase(at, currency.size()));
    absl::StripAsciiWhitespace(&bare);
    const bool splits_it = at == 1 && absl::ascii_isdigit(static_cast<unsigned char>(field.front())) &&
                           !field.ends_with(currency);
    std::optional<SpelledNumber> number = splits_it ? std::nullopt : NumberReader(bare, mark).read();
    if (!number) break;
    number->is_dressed = true;
    number->currency = currency;
    return number;
  }
  return std::nullopt;
}

}  // namespace

double SpelledNumber::value() const {
  double result = 0;
  std::from_chars(text.data(), text.data() + text.size(), result);
  return result;
}

std::optional<SpelledNumber> read_number(std::string_view field, DecimalMark mark) {
  if (field.empty() || absl::ascii_isalpha(static_cast<unsigned char>(field.front()))) return std::nullopt;
  std::optional<SpelledNumber> number =
      wam::is_ascii(field) ? NumberReader(field, mark).read() : NumberReader(as_ascii(field), mark).read();
  return number ? number : read_amount(field, mark);
}

std::optional<SpelledNumber> read_any_number(std::string_view field) {
  std::optional<SpelledNumber> number = read_number(field, DecimalMark::Point);
  return number ? number : read_number(field, DecimalMark::Comma);
}

bool is_spelled_as(std::string_view field, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(
      words, [&](std::string_view word) { return std::ranges::equal(field, word, {}, absl::ascii_tolower); });
}

bool is_digits(std::string_view field) {
  return !field.empty() && std::ranges::all_of(field, absl::ascii_isdigit);
}

bool is_missing(std::string_view field) {
  const bool is_spreadsheet_error = field.starts_with('#') && (field.ends_with('!') || field.ends_with('?'));
  return is_spreadsheet_error ||
         is_spelled_as(field, {"",    "na",  "n/a",  "n.a.", "#n/a",    "<na>",    "nan",      "null",
                               "nat", "\\n", "none", "nil",  "unknown", "missing", "?",        "-",
                               "--",  "–",   "—",    ".",    "inf",     "-inf",    "infinity", "-infinity"});
}

bool is_measure(std::string_view field) {
  constexpr std::size_t kLongestUnit = 4;
  const std::size_t end = field.ends_with('%') ? field.find_last_not_of("% ") + 1 : field.rfind(' ');
  return end < field.size() && field.size() - end <= kLongestUnit + 1 &&
         read_any_number(field.substr(0, end));
}

bool is_code(std::string_view field) {
  return std::ranges::all_of(field, absl::ascii_isalnum) && std::ranges::any_of(field, absl::ascii_isdigit) &&
         std::ranges::any_of(field, absl::ascii_isalpha);
}

Label label_in(std::string_view written) {
  const std::string field = folded(written);
  if (is_spelled_as(field, {"pos", "positive", "1", "+1", "1.0", "true", "yes"})) return Label::Positive;
  return is_spelled_as(field, {"neg", "negative", "-1", "0", "0.0", "false", "no"}) ? Label::Negative
                                                                                    : Label::None;
}

Label truth_in(std::string_view written) {
  if (is_spelled_as(written, {"y"})) return Label::Positive;
  return is_spelled_as(written, {"n"}) ? Label::Negative : label_in(written);
}

}  // namespace hotpack::runtime
