#include "runtime/read/csv/layout.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <utility>

#include "runtime/read/csv/header.hpp"

namespace hotpack::runtime::csv {
namespace {

// Up to its last field that is not empty.
std::size_t filled_width(const Record& record) {
  std::size_t width = record.fields.size();
  while (record.fields[width - 1].empty()) --width;
  return width;
}

bool is_named_total(const Record& row) {
  const auto first = std::ranges::find_if_not(row.fields, &std::string_view::empty);
  return first != row.fields.end() && names_a_total(*first);
}

}  // namespace

Layout::Layout(const File& file, CsvHeader header, bool has_labels) : file_(file) {
  find_width();
  if (width_ == 0) return;
  find_header(header, has_labels);
  find_totals();
}

void Layout::for_each_row(const std::function<void(const Record&)>& visit) const {
  Records records(file_, file_.separator);
  for (Record row; records.next(row);) {
    if (skipped_lines_.contains(row.line)) continue;
    row.fields.resize(width_);
    visit(row);
  }
}

void Layout::find_width() {
  struct Rows {
    std::size_t count = 0;
    std::uint32_t first_line = 0;
  };
  std::map<std::size_t, Rows> by_width;
  Records records(file_, file_.separator);
  Record record;
  while (records.next(record)) {
    Rows& rows = by_width.try_emplace(record.fields.size(), Rows{0, record.line}).first->second;
    rows.count += record.looks_like_remark() ? 0 : 1;
  }
  if (by_width.empty()) return;
  // A title is one field, so that is the table's width only if it is much the commonest.
  const auto [usual, rows] = *std::ranges::max_element(by_width, {}, [](const auto& entry) {
    return std::pair(entry.second.count * (entry.first == 1 ? 1 : 4), -std::int64_t{entry.second.first_line});
  });

  bool uses_last_column = false;
  std::optional<Record> short_row;
  const auto refuse = [&, width = usual, line = rows.first_line](const Record& row) {
    throw wam::SourceError(
        file_.place(row.line),
        fmt::format("this row has {} fields, but the one on line {} has {}", row.fields.size(), line, width));
  };
  bool has_warned = false;
  for (Records again(file_, file_.separator); again.next(record);) {
    const std::size_t size = record.fields.size();
    const bool is_fence = size == 1 && record.fields.front().starts_with("```");
    if (size >= usual && filled_width(record) <= usual && !is_fence) {
      uses_last_column |= filled_width(record) == usual;
    } else if (record.looks_like_remark() || (record.line < rows.first_line && size == 1)) {
      skipped_lines_.insert(record.line);
      if (!is_fence && !std::exchange(has_warned, true))
        file_.warn(record.line, "this line is left out as a title or a comment, and so are others like it");
    } else if (size + 1 != usual) {
      refuse(record);
    } else if (!short_row) {
      short_row = Record{std::vector<std::string_view>(size), record.line};
    }
  }
  // Some programs end every row with a separator.
  if (uses_last_column && short_row) refuse(*short_row);
  width_ = uses_last_column ? usual : usual - 1;
}

void Layout::find_header(CsvHeader header, bool has_labels) {
  constexpr std::size_t kRowsKept = 1000;
  ColumnTally tally(width_, has_labels);
  std::vector<Record> top;
  // Files that were joined end to end have their header again.
  std::vector<std::uint32_t> repeats;
  // The rows that are kept outlive the pass.
  std::deque<std::string> texts;
  for_each_row([&](const Record& row) {
    last_line_ = row.line;
    if (!top.empty() && row.fields == top.front().fields) return repeats.push_back(row.line);
    tally.add(row);
    if (top.size() == kRowsKept) return;
    for (std::string_view& field : top.emplace_back(row).fields) field = texts.emplace_back(field);
  });
  if (top.empty()) return;
  const std::size_t count = count_header_rows(file_, top, tally, header);
  for (const Record& row : std::span(top).first(count)) skipped_lines_.insert(row.line);
  has_header_ = count > 0;
  if (has_header_ && !repeats.empty()) {
    file_.warn(repeats.front(), "the header comes again here, and is left out each time");
    skipped_lines_.insert(repeats.begin(), repeats.end());
  }
}

void Layout::find_totals() {
  std::optional<std::uint32_t> kept;
  bool is_dropped = false;
  std::size_t without_key = 0;
  for_each_row([&](const Record& row) {
    const bool is_last = row.line == last_line_;
    const bool alone_lacks_key = row.fields.front().empty() && ++without_key == 1;
    if (!is_named_total(row) && !(is_last && alone_lacks_key)) return;
    is_dropped = is_last && (adds_up(row, DecimalMark::Point) || adds_up(row, DecimalMark::Comma));
    const auto is_number = [](std::string_view field) { return read_any_number(field).has_value(); };
    if (!is_dropped && !kept && std::ranges::any_of(row.fields, is_number)) kept = row.line;
  });
  if (kept) file_.warn(*kept, "this row looks like a total, but is read as a fact");
  if (!is_dropped) return;
  file_.warn(last_line_, "this row is the total of those above, and is left out");
  skipped_lines_.insert(last_line_);
}

bool Layout::adds_up(const Record& last, DecimalMark mark) const {
  const auto value_of = [&](std::string_view field) {
    const std::optional<SpelledNumber> number = read_number(field, mark);
    return number ? number->value() : 0;
  };
  std::vector<double> sums(width_);
  std::size_t rows = 0;
  for_each_row([&](const Record& row) {
    if (row.line == last.line || is_named_total(row)) return;
    ++rows;
    for (std::size_t column = 0; column < width_; ++column) sums[column] += value_of(row.fields[column]);
  });
  std::size_t totals = 0;
  std::size_t others = 0;
  for (std::size_t column = 0; column < width_; ++column) {
    constexpr double kRounding = 1e-6;
    const double total = value_of(last.fields[column]);
    if (total != 0) ++(std::abs(sums[column] - total) <= kRounding * std::abs(total) ? totals : others);
  }
  // Without its name, a row must be more than a coincidence.
  return totals > 0 && (is_named_total(last) ? rows > 1 : others == 0 && rows > 2);
}

}  // namespace hotpack::runtime::csv
