#include "runtime/read/csv/header.hpp"

#include <fmt/core.h>

#include "runtime/read/csv/fields.hpp"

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
  // Some name stands above a column that has other words too.
  bool is_among_words = false;
  // Above a column of words: it comes again there, or is numbered as they are.
  bool fits_in = false;

  bool is_header() const { return names > gaps && values == 0 && (!fits_in || names > 1); }
};

Evidence weigh(const Record& row, std::span<const Record> below, const ColumnTally& tally) {
  Evidence evidence;
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    const std::string_view field = row.fields[column];
    const auto any_below = [&](auto holds) {
      return std::ranges::any_of(below, [&](const Record& other) { return holds(other.fields[column]); });
    };
    if (field.empty()) continue;
    if (tally.is_value(field)) {
      ++(is_year(field) && !below.empty() && !any_below(is_year) ? evidence.years : evidence.values);
    } else if (!tally.holds_values(column)) {
      const std::string_view stem = stem_before_digits(field);
      evidence.fits_in |= any_below([&](std::string_view other) {
        return other == field || (!stem.empty() && stem_before_digits(other) == stem);
      });
    } else if (is_missing(field)) {
      ++evidence.gaps;
    } else {
      ++evidence.names;
      evidence.is_among_words |= tally.has_words(column);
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

class HeaderFinder {
 public:
  HeaderFinder(const File& file, std::span<const Record> top, ColumnTally tally) : file_(file), top_(top) {
    for (std::size_t at = 0; at < std::min(top.size(), kMaxHeaderRows); ++at) {
      tally.add(top[at], -1);
      evidence_.push_back(weigh(top[at], top.subspan(at + 1), tally));
    }
  }

  std::size_t count(bool is_sure) const {
    // Titles, and names of groups of columns, leave fields empty.
    std::size_t rows = 0;
    for (std::size_t at = 0; at < evidence_.size() && evidence_[at].values == 0; ++at) {
      if (evidence_[at].is_header()) rows = at + 1;
      if (!has_empty_field(top_[at]) || (rows > 0 && rows <= at)) break;
    }
    if (rows == 0 && !is_sure) return keep_first_row();
    rows = std::max<std::size_t>(rows, 1);
    if (has_units(rows)) ++rows;
    if (rows > 1) {
      file_.warn(top_[0].line,
                 fmt::format("lines {} to {} are read as the header", top_[0].line, top_[rows - 1].line));
    } else if (!is_sure && (evidence_[0].is_among_words || evidence_[0].fits_in || evidence_[0].years > 0)) {
      file_.warn(top_[0].line, "this row is read as the header; if it is data, give --csv-header no");
    }
    return rows;
  }

 private:
  bool has_units(std::size_t at) const {
    if (at >= evidence_.size() || evidence_[at].values + evidence_[at].years > 0) return false;
    const auto is_unit = [](std::string_view field) {
      return field.empty() || field.starts_with('(') || field.starts_with('[');
    };
    const auto lacks_key = [](const Record& row) { return row.fields.front().empty(); };
    return evidence_[at].names + evidence_[at].gaps > 0 &&
           (std::ranges::all_of(top_[at].fields, is_unit) ||
            (lacks_key(top_[at]) && std::ranges::none_of(top_.subspan(at + 1), lacks_key)));
  }

  // An extra fact is less harmful than a lost one.
  std::size_t keep_first_row() const {
    const Evidence& first = evidence_.front();
    const bool is_like_the_rest = first.fits_in || first.values + first.gaps > 0;
    const bool has_scale = !first.fits_in && top_.size() > 1 && is_scale(top_[0]) && !is_scale(top_[1]);
    if (!is_like_the_rest || first.names + first.years > 0 || counts_columns(top_[0]) || has_scale)
      file_.warn(top_[0].line, "this row is read as a fact; if it is a header, give --csv-header yes");
    return 0;
  }

  const File& file_;
  std::span<const Record> top_;
  std::vector<Evidence> evidence_;
};

}  // namespace

void ColumnTally::add(const Record& row, std::ptrdiff_t weight) {
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    if (is_value(row.fields[column])) {
      columns_[column].values += weight;
    } else if (!is_missing(row.fields[column])) {
      columns_[column].words += weight;
    }
  }
}

bool ColumnTally::is_value(std::string_view field) const {
  return is_digits(field) || read_any_number(field) || is_date(field) || is_measure(field) ||
         (labels_are_values_ && label_in(field) != Label::None);
}

std::size_t count_header_rows(const File& file, std::span<const Record> top, ColumnTally tally,
                              CsvHeader header) {
  if (header == CsvHeader::Absent) return 0;
  return HeaderFinder(file, top, std::move(tally)).count(header == CsvHeader::Present);
}

}  // namespace hotpack::runtime::csv
