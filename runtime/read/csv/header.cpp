#include "runtime/read/csv/header.hpp"

#include <fmt/core.h>

#include "runtime/base/values/dates.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime::csv {
namespace {

constexpr std::size_t kMaxHeaderRows = 8;

bool is_year(std::string_view field) {
  return field.size() == 4 && is_digits(field) && field >= "1800" && field < "2200";
}

// The "m" of m12. Empty unless the field is a name and then digits.
std::string_view stem_before_digits(std::string_view field) {
  const std::size_t size = field.find_last_not_of("0123456789") + 1;
  return size < field.size() ? field.substr(0, size) : "";
}

// What one row's fields say, each by the column below it.
struct Evidence {
  // Above a column of values.
  std::size_t names = 0;
  std::size_t values = 0;
  std::size_t gaps = 0;
  // Values such as 2019 above a column without years.
  std::size_t years = 0;
  // The names above a column that has other words too.
  std::size_t among_words = 0;
  // Above a column of words: it comes again there, or is numbered as they are.
  bool fits_in = false;

  bool is_header() const { return names > gaps && values == 0 && (!fits_in || names > 1); }
};

// A number, a date or a time, or in a file of examples a label too.
bool is_value(std::string_view field, bool has_labels) {
  const bool is_time = is_digits(field.substr(0, 1)) &&
                       field.find_first_not_of("0123456789-/.: TZ+") == std::string_view::npos;
  return is_time || read_any_number(field) || read_date(field).has_form || is_measure(field) ||
         (has_labels && label_in(field) != Label::None);
}

Evidence weigh(const Record& row, std::span<const Record> below, bool has_labels) {
  Evidence evidence;
  for (std::size_t next = 0; const std::string_view field : row.fields) {
    const std::size_t column = next++;
    const auto count_below = [&](auto holds) {
      return std::ranges::count_if(below, [&](const Record& other) { return holds(other.fields[column]); });
    };
    if (field.empty()) continue;
    if (is_value(field, has_labels)) {
      ++(is_year(field) && !below.empty() && count_below(is_year) == 0 ? evidence.years : evidence.values);
      continue;
    }
    const auto values = count_below([&](std::string_view other) { return is_value(other, has_labels); });
    const auto words = std::ssize(below) - values - count_below(is_missing);
    if (values <= words) {
      const std::string_view stem = stem_before_digits(field);
      evidence.fits_in |= count_below([&](std::string_view other) {
                            return other == field || (!stem.empty() && stem_before_digits(other) == stem);
                          }) > 0;
    } else {
      ++(is_missing(field) ? evidence.gaps : evidence.names);
      evidence.among_words += words > 0 && !is_missing(field) ? 1 : 0;
    }
  }
  return evidence;
}

bool has_empty_field(const Record& row) { return std::ranges::any_of(row.fields, &std::string_view::empty); }

// As pandas names columns that have no names: 0, 1, 2, perhaps after one for its index.
bool counts_columns(const Record& row) {
  const std::size_t first = row.fields.front().empty() ? 1 : 0;
  for (std::size_t column = first; column < row.fields.size(); ++column) {
    if (row.fields[column] != std::to_string(column - first)) return false;
  }
  return row.fields.size() > 1;
}

// A name and then a scale, such as of wavelengths or days: whole numbers in equal steps.
bool is_scale(const Record& row) {
  if (row.fields.size() < 4 || read_any_number(row.fields.front())) return false;
  std::vector<double> marks;
  for (const std::string_view field : std::span(row.fields).subspan(1)) {
    const std::optional<SpelledNumber> number = read_any_number(field);
    if (!number || !number->is_integer()) return false;
    marks.push_back(number->value());
  }
  const double step = marks[1] - marks[0];
  return step > 0 && std::ranges::adjacent_find(
                         marks, [&](double one, double next) { return next - one != step; }) == marks.end();
}

bool is_row_of_units(std::span<const Record> rows, const Evidence& evidence) {
  const auto is_unit = [](std::string_view field) {
    return field.empty() || field == "-" || field.starts_with('(') || field.starts_with('[');
  };
  const auto lacks_key = [](const Record& row) { return row.fields.front().empty(); };
  return evidence.values + evidence.years == 0 && evidence.names + evidence.gaps > 0 &&
         (std::ranges::all_of(rows.front().fields, is_unit) ||
          (lacks_key(rows.front()) && std::ranges::none_of(rows.subspan(1), lacks_key)));
}

// An extra fact is less harmful than a lost one.
HeaderRows without_header(std::span<const Record> top, const Evidence& first) {
  const bool is_like_the_rest = first.fits_in || first.values + first.gaps > 0;
  const bool has_scale = !first.fits_in && top.size() > 1 && is_scale(top[0]) && !is_scale(top[1]);
  return {
      .is_open = first.values + first.years + first.gaps == 0,
      .is_odd = !is_like_the_rest || first.names + first.years > 0 || counts_columns(top[0]) || has_scale};
}

}  // namespace

HeaderRows find_header(const File& file, std::span<const Record> top, CsvHeader header, bool has_labels) {
  if (header == CsvHeader::Absent || top.empty()) return {};
  const auto evidence_at = [&](std::size_t at) { return weigh(top[at], top.subspan(at + 1), has_labels); };
  const Evidence first = evidence_at(0);
  // Titles, and names of groups of columns, leave fields empty.
  std::size_t rows = 0;
  for (std::size_t at = 0; at < std::min(top.size(), kMaxHeaderRows); ++at) {
    const Evidence evidence = at == 0 ? first : evidence_at(at);
    if (evidence.values > 0 || (rows > 0 && is_row_of_units(top.subspan(at), evidence))) break;
    if (evidence.is_header()) rows = at + 1;
    if (!has_empty_field(top[at]) || (rows > 0 && rows <= at)) break;
  }
  if (rows == 0 && header == CsvHeader::Detect) return without_header(top, first);
  const std::size_t names = std::max<std::size_t>(rows, 1) - 1;
  rows = names + 1;
  if (rows < top.size() && is_row_of_units(top.subspan(rows), evidence_at(rows))) ++rows;
  if (rows > 1) {
    file.warn(top[0].line,
              fmt::format("lines {} to {} are read as the header", top[0].line, top[rows - 1].line));
  } else if (header == CsvHeader::Detect &&
             (first.among_words == first.names || first.fits_in || first.years > 0)) {
    file.warn(top[0].line, "this row is read as the header; if it is data, give --csv-header no");
  }
  return {rows, names};
}

}  // namespace hotpack::runtime::csv
