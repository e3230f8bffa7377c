#include "runtime/read/csv/columns.hpp"

#include <fmt/core.h>

#include <set>
#include <span>

namespace hotpack::runtime::csv {
namespace {

// The first field of some kind, for a message.
struct FirstField {
  std::string field;
  std::uint32_t line = 0;

  explicit operator bool() const { return line != 0; }
  void note(std::string_view seen, std::uint32_t at) {
    if (line == 0) *this = {std::string(seen), at};
  }
};

// The fields that are numbers under one decimal mark.
struct Reading {
  std::size_t numbers = 0;
  // Some number could hardly be anything else, as a telephone number or a footnote could.
  bool is_convincing = false;

  void add(const SpelledNumber& number) {
    ++numbers;
    is_convincing |=
        !number.is_dressed || number.has_fraction || number.is_grouped_by_mark || !number.currency.empty();
  }
};

struct ColumnCounts {
  Reading point;
  Reading comma;
  // Fields that are a number under neither mark, and not missing.
  std::size_t words = 0;
  std::size_t codes = 0;
  // Numbers that could be identifiers: 123, and 12E3.
  std::size_t digit_strings = 0;
  std::size_t number_codes = 0;
  FirstField identifier;
  bool has_padding = false;
  // Such as 1.250, which has a value under either mark.
  FirstField ambiguous;
  FirstField with_comma;
  std::size_t measures = 0;
  FirstField with_unit;
  std::set<std::string_view> currencies;

  void add(std::string_view field, std::uint32_t line) {
    const std::optional<SpelledNumber> by_point = read_number(field, DecimalMark::Point);
    const bool is_whole = is_digits(field);
    const std::optional<SpelledNumber> by_comma =
        is_whole ? by_point : read_number(field, DecimalMark::Comma);
    if (by_point) point.add(*by_point);
    if (by_comma) comma.add(*by_comma);
    if (by_point && by_comma && by_point->text != by_comma->text) ambiguous.note(field, line);
    if (by_comma && !by_point) with_comma.note(field, line);
    if (const std::optional<SpelledNumber>& number = by_point ? by_point : by_comma) {
      if (!number->currency.empty()) {
        currencies.insert(number->currency);
        with_unit.note(field, line);
      }
      digit_strings += is_whole ? 1 : 0;
      number_codes += !is_whole && is_code(field) ? 1 : 0;
    } else if (!is_missing(field)) {
      add_word(field, line);
    }
  }

  void add_word(std::string_view field, std::uint32_t line) {
    ++words;
    if (is_measure(field)) {
      ++measures;
      with_unit.note(field, line);
    } else if (is_digits(field) || is_code(field)) {
      has_padding |= is_digits(field);
      ++codes;
      identifier.note(field, line);
    }
  }

  std::size_t numbers() const { return std::max(point.numbers, comma.numbers); }
  // One slip of the keyboard does not make a long column text.
  bool holds_identifiers() const {
    if (digit_strings + number_codes < numbers()) return false;
    return has_padding || (codes > 0 && 20 * codes >= digit_strings) || (digit_strings == 0 && words > 0);
  }
  std::optional<DecimalMark> proven_mark() const {
    if (point.numbers == comma.numbers) return std::nullopt;
    return point.numbers > comma.numbers ? DecimalMark::Point : DecimalMark::Comma;
  }
};

class FormatChooser {
 public:
  FormatChooser(const File& file, std::span<const ColumnCounts> all_counts)
      : file_(file), expects_commas_(file.separator == ';') {
    const auto some_has = [&](DecimalMark mark) {
      return std::ranges::any_of(all_counts, [&](const ColumnCounts& counts) {
        return counts.words == 0 && counts.proven_mark() == mark;
      });
    };
    if (some_has(DecimalMark::Point) != some_has(DecimalMark::Comma))
      mark_of_file_ = some_has(DecimalMark::Point) ? DecimalMark::Point : DecimalMark::Comma;
  }

  ColumnFormat choose(const ColumnCounts& counts, std::size_t number) const {
    if (counts.currencies.size() > 1 || (counts.numbers() == 0 && 2 * counts.measures > counts.words)) {
      file_.warn(counts.with_unit.line, fmt::format("column {} has units, as in '{}', so it is read as atoms",
                                                    number, counts.with_unit.field));
      return {};
    }
    if (counts.numbers() == 0) return {};
    if (counts.holds_identifiers()) {
      if (counts.digit_strings > 0) {
        file_.warn(counts.identifier.line,
                   fmt::format("column {} has identifiers such as '{}', so its numbers are read as atoms too",
                               number, counts.identifier.field));
      }
      return {};
    }
    const DecimalMark mark = choose_mark(counts);
    const Reading& reading = mark == DecimalMark::Point ? counts.point : counts.comma;
    const ColumnFormat format{mark, reading.is_convincing && 4 * counts.words < reading.numbers,
                              expects_commas_};
    const auto show_reading = [&](const FirstField& seen) {
      if (const std::optional<SpelledNumber> read = format.number_in(seen.field))
        file_.warn(seen.line, fmt::format("{} in column {} is read as {}, and others likewise", seen.field,
                                          number, read->text));
    };
    if (is_guess(counts, mark)) show_reading(counts.ambiguous ? counts.ambiguous : counts.with_comma);
    if (!counts.currencies.empty()) show_reading(counts.with_unit);
    return format;
  }

 private:
  DecimalMark choose_mark(const ColumnCounts& counts) const {
    const std::optional<DecimalMark> proven = counts.proven_mark();
    // Among words, 1,5 is more likely a list.
    if (proven) return expects_commas_ || counts.words == 0 ? *proven : DecimalMark::Point;
    const bool has_comma = counts.ambiguous.field.find(',') != std::string::npos;
    return mark_of_file_.value_or(expects_commas_ && has_comma ? DecimalMark::Comma : DecimalMark::Point);
  }

  bool is_guess(const ColumnCounts& counts, DecimalMark mark) const {
    const bool has_point = counts.ambiguous.field.find('.') != std::string::npos;
    if (mark == DecimalMark::Comma) return has_point || (file_.separator == ',' && counts.with_comma);
    return counts.ambiguous && !counts.proven_mark() && !mark_of_file_ && (expects_commas_ || !has_point);
  }

  const File& file_;
  bool expects_commas_;
  // If the columns that show theirs agree.
  std::optional<DecimalMark> mark_of_file_;
};

}  // namespace

std::optional<SpelledNumber> ColumnFormat::number_in(std::string_view field) const {
  if (!mark) return std::nullopt;
  std::optional<SpelledNumber> number = read_number(field, *mark);
  if (number && (takes_dressed || !number->is_dressed)) return number;
  if (takes_either_mark)
    number = read_number(field, mark == DecimalMark::Point ? DecimalMark::Comma : DecimalMark::Point);
  return number && !number->is_dressed ? number : std::nullopt;
}

std::vector<ColumnFormat> find_formats(const File& file, const Layout& layout) {
  const std::size_t width = layout.width();
  std::vector<ColumnCounts> all_counts(width);
  layout.for_each_row([&](const Record& row) {
    for (std::size_t column = 0; column < width; ++column)
      all_counts[column].add(row.fields[column], row.line);
  });
  const FormatChooser chooser(file, all_counts);
  std::vector<ColumnFormat> formats;
  formats.reserve(width);
  for (const ColumnCounts& counts : all_counts) formats.push_back(chooser.choose(counts, formats.size() + 1));
  return formats;
}

}  // namespace hotpack::runtime::csv
