#include "runtime/read/csv/table.hpp"

#include <fmt/format.h>

#include <charconv>

#include "runtime/base/files/files.hpp"
#include "runtime/read/csv/columns.hpp"
#include "runtime/read/csv/separator.hpp"
#include "wam/term/number.hpp"

namespace hotpack::runtime::csv {
namespace {

using gc::Cell;

wam::Number number_of(const SpelledNumber& number) {
  if (!number.is_integer()) return number.value();
  std::int64_t small = 0;
  if (std::from_chars(number.text.data(), number.text.data() + number.text.size(), small).ec == std::errc())
    return small;
  return wam::narrow(wam::BigInt(number.text, 10));
}

// The last column if it holds only labels; or else another, if its labels are words.
std::optional<std::size_t> find_labels(const File& file, const Layout& layout) {
  struct Tally {
    std::size_t words = 0;
    std::size_t numbers = 0;
    std::size_t others = 0;
    std::uint32_t first_other = 0;
  };
  if (layout.width() < 2) return std::nullopt;
  std::vector<Tally> tallies(layout.width());
  std::uint32_t first_line = 0;
  layout.for_each_row([&](const Record& row) {
    if (first_line == 0) first_line = row.line;
    for (std::size_t column = 0; column < tallies.size(); ++column) {
      if (label_in(row.fields[column]) != Label::None) {
        ++(read_any_number(row.fields[column]) ? tallies[column].numbers : tallies[column].words);
      } else if (tallies[column].others++ == 0) {
        tallies[column].first_other = row.line;
      }
    }
  });
  const auto guess = [&](std::size_t column) {
    file.warn(first_line, fmt::format("column {} is read as the labels of the examples", column + 1));
    return column;
  };
  const Tally& last = tallies.back();
  if (last.others == 0)
    return last.numbers > 0 && !layout.has_header() ? guess(tallies.size() - 1) : tallies.size() - 1;
  const auto other =
      std::ranges::find_if(tallies, [](const Tally& tally) { return tally.others + tally.numbers == 0; });
  if (other != tallies.end()) return guess(static_cast<std::size_t>(other - tallies.begin()));
  if (last.words + last.numbers >= last.others)
    file.warn(last.first_other,
              "this row does not end in a label, so the last column is read as an argument");
  return std::nullopt;
}

// Makes the values of one column, and says once if they are of two kinds.
class ColumnReader {
 public:
  ColumnReader(const File& file, std::size_t number, ColumnFormat format)
      : file_(file), number_(number), format_(format) {}

  Cell read(std::string_view field, std::uint32_t line, wam::Arena& arena, wam::AtomScope& atoms) {
    if (const std::optional<SpelledNumber> number = format_.number_in(field)) {
      has_numbers_ = true;
      return wam::make_number(arena, number_of(*number));
    }
    if (first_text_.empty()) {
      first_text_ = field;
      line_of_text_ = line;
    }
    return atoms.intern(field);
  }

  void finish() const {
    if (!has_numbers_ || first_text_.empty()) return;
    file_.warn(line_of_text_,
               fmt::format("column {} has numbers, and also text such as '{}', which is read as an atom",
                           number_, first_text_));
  }

 private:
  const File& file_;
  std::size_t number_;
  ColumnFormat format_;
  bool has_numbers_ = false;
  std::string first_text_;
  std::uint32_t line_of_text_ = 0;
};

}  // namespace

void read_table(wam::Source source, const TableRequest& request) {
  File file(std::move(source), request.warn);
  choose_separator(file, request.options.csv_separator);
  const Layout layout(file, request.options.csv_header, request.are_examples);
  const std::optional<std::size_t> labels = request.are_examples ? find_labels(file, layout) : std::nullopt;
  std::vector<ColumnReader> columns;
  for (const ColumnFormat& format : find_formats(file, layout))
    columns.emplace_back(file, columns.size() + 1, format);

  const Cell name = request.atoms.intern(stem_of(file.name));
  wam::Arena arena;
  std::vector<Cell> values;
  layout.for_each_row([&](const Record& row) {
    arena.clear();
    values.clear();
    for (std::size_t column = 0; column < columns.size(); ++column) {
      if (column != labels)
        values.push_back(columns[column].read(row.fields[column], row.line, arena, request.atoms));
    }
    try {
      if (values.size() > Cell::kMaxArity) throw wam::ClauseError("this row has too many fields");
      request.take(wam::make_term(arena, name, values), labels ? label_in(row.fields[*labels]) : Label::None);
    } catch (const wam::ClauseError& error) {
      throw wam::SourceError(file.place(row.line), error.what());
    }
  });
  if (values.empty()) file.warn(1, "this table has no rows");
  for (const ColumnReader& column : columns) column.finish();
}

}  // namespace hotpack::runtime::csv
