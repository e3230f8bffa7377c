#include "runtime/read/tables/column_types.hpp"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <set>

#include "runtime/read/tables/date_columns.hpp"
#include "runtime/read/tables/names.hpp"
#include "runtime/read/tables/spellings.hpp"
#include "wam/term/hash_table.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime {
namespace {

// The first value of some kind, for a message.
using FirstValue = std::optional<std::uint32_t>;

void note_first(FirstValue& first, std::uint32_t value) { first = first.value_or(value); }

// Nearly all numbers are as C writes them, and have one reading. 1.250 may have another.
bool read_plain_number(Value& value) {
  const std::string_view text = value.text();
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  const auto whole =
      static_cast<std::size_t>(std::ranges::find_if_not(digits, absl::ascii_isdigit) - digits.begin());
  if (whole == 0 || (whole > 1 && digits.front() == '0')) return false;
  const auto reads_as = [&](auto& number) {
    const auto [end, failure] = std::from_chars(text.begin(), text.end(), number);
    return end == text.end() && failure == std::errc();
  };
  if (std::int64_t number = 0; whole == digits.size() && reads_as(number)) value.set_integer(number);
  const bool has_fraction = whole < digits.size() && digits[whole] == '.';
  const bool may_be_grouped = whole <= 3 && digits.front() != '0' && digits.size() == whole + 4;
  if (double number = 0; has_fraction && !may_be_grouped && reads_as(number)) value.set_float(number);
  return value.is_number();
}

// The rows that are numbers under one decimal mark.
struct MarkReading {
  std::size_t numbers = 0;
  // Some number could hardly be anything else, as a telephone number or a footnote could.
  bool is_convincing = false;

  void add(const SpelledNumber& number, std::size_t rows) {
    numbers += rows;
    is_convincing |=
        !number.is_dressed || number.has_fraction || number.is_grouped_by_mark || !number.currency.empty();
  }
};

// In rows.
struct SpellingCounts {
  MarkReading point;
  MarkReading comma;
  // A number under neither mark, and not missing.
  std::size_t words = 0;
  std::size_t codes = 0;
  std::size_t measures = 0;
  // Numbers that could be identifiers: 123, and 12E3.
  std::size_t digit_strings = 0;
  std::size_t number_codes = 0;
  bool has_padding = false;
  std::set<std::string_view> currencies;
  FirstValue identifier;
  // Such as 1.250, which has a value under either mark.
  FirstValue ambiguous;
  FirstValue with_comma;
  FirstValue with_unit;

  // It reads the plain numbers on its way.
  explicit SpellingCounts(Column& column) {
    const std::vector<std::uint32_t> counts = column.counts();
    const SpelledNumber plain;
    for (std::uint32_t at = 0; at < counts.size(); ++at) {
      Value& value = column.values[at];
      if (value.kind == Value::Kind::Missing) continue;
      if (!read_plain_number(value)) {
        add(value.text(), at, counts[at]);
        continue;
      }
      point.add(plain, counts[at]);
      if (value.kind == Value::Kind::Integer) comma.add(plain, counts[at]);
      if (value.kind == Value::Kind::Integer && value.whole >= 0) digit_strings += counts[at];
    }
  }

  void add(std::string_view field, std::uint32_t at, std::size_t rows) {
    const std::optional<SpelledNumber> by_point = read_number(field, DecimalMark::Point);
    const std::optional<SpelledNumber> by_comma = read_number(field, DecimalMark::Comma);
    if (by_point) point.add(*by_point, rows);
    if (by_comma) comma.add(*by_comma, rows);
    if (by_point && by_comma && by_point->text != by_comma->text) note_first(ambiguous, at);
    if (by_comma && !by_point) note_first(with_comma, at);
    if (const std::optional<SpelledNumber>& number = by_point ? by_point : by_comma) {
      if (!number->currency.empty()) currencies.insert(number->currency), note_first(with_unit, at);
      digit_strings += is_digits(field) ? rows : 0;
      number_codes += is_code(field) ? rows : 0;
    } else if (!is_missing(field)) {
      add_word(field, at, rows);
    }
  }

  void add_word(std::string_view field, std::uint32_t at, std::size_t rows) {
    words += rows;
    if (is_measure(field)) {
      measures += rows;
      note_first(with_unit, at);
    } else if (is_digits(field) || is_code(field)) {
      has_padding |= is_digits(field);
      codes += rows;
      note_first(identifier, at);
    }
  }

  std::size_t numbers() const { return std::max(point.numbers, comma.numbers); }
  bool has_units() const { return currencies.size() > 1 || (numbers() == 0 && 2 * measures > words); }
  // One slip of the keyboard does not make a long column text.
  bool holds_identifiers() const {
    if (digit_strings + number_codes < numbers()) return false;
    return has_padding || (codes > 0 && 20 * codes >= digit_strings) ||
           (digit_strings == 0 && number_codes > 0 && words > 0);
  }
  std::optional<DecimalMark> proven_mark() const {
    if (point.numbers == comma.numbers) return std::nullopt;
    return point.numbers > comma.numbers ? DecimalMark::Point : DecimalMark::Comma;
  }
};

class SpellingReader {
 public:
  SpellingReader(Table& table, char separator, const Warn& warn)
      : table_(table), separator_(separator), warn_(warn) {}

  void read() {
    std::vector<std::pair<Column*, SpellingCounts>> counted;
    std::set<DecimalMark> marks;
    for (Column& column : table_.columns) {
      compose(column);
      if (column.origin == Column::Origin::Typed || read_dates(column)) continue;
      const SpellingCounts& counts = counted.emplace_back(&column, column).second;
      if (const std::optional<DecimalMark> mark = counts.proven_mark(); mark && counts.words == 0)
        marks.insert(*mark);
    }
    if (marks.size() == 1) mark_of_file_ = *marks.begin();
    for (const auto& [column, counts] : counted) {
      const bool holds_numbers = counts.numbers() > 0 && !counts.has_units() && !counts.holds_identifiers() &&
                                 !has_dotted_keys(*column);
      holds_numbers ? read_numbers(*column, counts) : leave_as_text(*column, counts);
    }
  }

 private:
  // The keys 1.1 and 1.10 are two.
  static bool has_dotted_keys(const Column& column) {
    return is_name_of_identifier(column.name) && std::ranges::any_of(column.values, [](const Value& value) {
             return value.kind == Value::Kind::Float && value.real != std::floor(value.real);
           });
  }

  static void compose(Column& column) {
    for (Value& value : column.values) {
      if (wam::is_ascii(value.text())) continue;
      if (const std::string text = composed(value.text()); text != value.text()) column.spell(value, text);
    }
  }

  // `message` has a place for the column's name, and one for the value.
  void warn_of(const Column& column, FirstValue value, const std::string& message,
               std::string_view more = "") const {
    if (!value || column.origin != Column::Origin::Written) return;
    warn_(table_.place_of(column, *value)
              .describe("warning: " +
                        fmt::format(fmt::runtime(message), column.name, column.values[*value].text(), more)));
  }

  void leave_as_text(Column& column, const SpellingCounts& counts) const {
    for (Value& value : column.values) value.kind = value.size > 0 ? Value::Kind::Text : Value::Kind::Missing;
    if (counts.has_units()) {
      warn_of(column, counts.with_unit, "column {} has units, as in '{}', so it is read as atoms");
    } else if (counts.digit_strings > 0) {
      warn_of(column, counts.identifier,
              "column {} has identifiers such as '{}', so its numbers are read as atoms too");
    }
  }

  void read_numbers(Column& column, const SpellingCounts& counts) const {
    const DecimalMark mark = choose_mark(column, counts);
    const MarkReading& reading = mark == DecimalMark::Point ? counts.point : counts.comma;
    const bool takes_dressed = reading.is_convincing && 4 * counts.words < reading.numbers;
    const std::uint32_t guessed = is_guess(column, counts, mark)
                                      ? counts.ambiguous.value_or(counts.with_comma.value_or(UINT32_MAX))
                                      : UINT32_MAX;
    FirstValue word;
    for (std::uint32_t at = 0; at < column.values.size(); ++at) {
      Value& value = column.values[at];
      if (value.kind != Value::Kind::Text && (value.kind != Value::Kind::Float || mark == DecimalMark::Point))
        continue;
      const std::optional<SpelledNumber> number = number_in(value.text(), mark, takes_dressed);
      if (!number) {
        value.kind = is_missing(value.text()) ? Value::Kind::Missing : Value::Kind::Text;
        if (value.kind == Value::Kind::Text) note_first(word, at);
        continue;
      }
      if (at == guessed || (at == counts.with_unit && !counts.currencies.empty()))
        warn_of(column, at, "{1} in column {0} is read as {2}, and others likewise", number->text);
      set_number(column, value, *number);
    }
    warn_of(column, word, "column {} has numbers, and also text such as '{}', which is read as an atom");
  }

  std::optional<SpelledNumber> number_in(std::string_view field, DecimalMark mark, bool takes_dressed) const {
    std::optional<SpelledNumber> number = read_number(field, mark);
    if (number && (takes_dressed || !number->is_dressed)) return number;
    if (separator_ == ';')
      number = read_number(field, mark == DecimalMark::Point ? DecimalMark::Comma : DecimalMark::Point);
    return number && !number->is_dressed ? number : std::nullopt;
  }

  static void set_number(const Column& column, Value& value, const SpelledNumber& number) {
    if (!number.is_integer()) return value.set_float(number.value());
    const std::string_view digits = number.text;
    if (std::int64_t whole = 0; std::from_chars(digits.begin(), digits.end(), whole).ec == std::errc())
      return value.set_integer(whole);
    value.kind = Value::Kind::BigInteger;
    column.spell(value, digits);
  }

  static bool ambiguous_has(const Column& column, const SpellingCounts& counts, char mark) {
    return counts.ambiguous && column.values[*counts.ambiguous].text().find(mark) != std::string_view::npos;
  }

  DecimalMark choose_mark(const Column& column, const SpellingCounts& counts) const {
    const bool expects_commas = separator_ == ';';
    // Among words, 1,5 is more likely a list.
    if (const std::optional<DecimalMark> proven = counts.proven_mark())
      return expects_commas || counts.words == 0 ? *proven : DecimalMark::Point;
    return mark_of_file_.value_or(expects_commas && ambiguous_has(column, counts, ',') ? DecimalMark::Comma
                                                                                       : DecimalMark::Point);
  }

  bool is_guess(const Column& column, const SpellingCounts& counts, DecimalMark mark) const {
    const bool has_point = ambiguous_has(column, counts, '.');
    if (mark == DecimalMark::Comma) return has_point || (separator_ == ',' && counts.with_comma);
    return counts.ambiguous && !counts.proven_mark() && !mark_of_file_ && (separator_ == ';' || !has_point);
  }

  Table& table_;
  char separator_;
  const Warn& warn_;
  // If the columns that show theirs agree.
  std::optional<DecimalMark> mark_of_file_;
};

// Among few words, one that is nearly another is more likely a slip than a word of its own.
void warn_of_near_twin(const Table& table, const Column& column, const Warn& warn) {
  constexpr std::size_t kFewWords = 200;
  // Single letters often differ by their case on purpose.
  constexpr std::size_t kShortest = 3;
  HashMap<std::string, std::string_view> seen;
  FirstValue twin;
  for (std::uint32_t at = 0; at < column.values.size() && seen.size() <= kFewWords; ++at) {
    const std::string_view text = column.values[at].text();
    if (column.values[at].kind != Value::Kind::Text || text.size() < kShortest ||
        label_in(text) != Label::None)
      continue;
    if (seen.try_emplace(folded(text), text).first->second != text) note_first(twin, at);
  }
  if (!twin || seen.size() > kFewWords) return;
  const std::string_view text = column.values[*twin].text();
  warn(table.place_of(column, *twin)
           .describe(fmt::format("warning: {} has both '{}' and '{}', which are read as different values",
                                 table.describe(column), seen[folded(text)], text)));
}

}  // namespace

void read_spellings(Table& table, char separator, const Warn& warn) {
  table.settle_names();
  for (Column& column : table.columns) {
    const auto is_text = [](const Value& value) { return value.kind == Value::Kind::Text; };
    const auto is_text_or_gap = [&](const Value& value) {
      return is_text(value) || value.kind == Value::Kind::Missing;
    };
    if (column.origin == Column::Origin::Typed && std::ranges::all_of(column.values, is_text_or_gap) &&
        std::ranges::any_of(column.values, is_text))
      column.origin = Column::Origin::TypedText;
    table.declares_dates |= column.holds_dates;
  }
  SpellingReader(table, separator, warn).read();
  if (table.header != Table::Header::Open) warn_of_near_twins(table, warn);
}

void warn_of_near_twins(const Table& table, const Warn& warn) {
  for (const Column& column : table.columns) warn_of_near_twin(table, column, warn);
}

}  // namespace hotpack::runtime
