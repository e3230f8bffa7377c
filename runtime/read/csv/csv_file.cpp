#include "runtime/read/csv/csv_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "runtime/base/files/files.hpp"
#include "runtime/read/csv/header.hpp"
#include "runtime/read/csv/separator.hpp"
#include "runtime/read/tables/column_types.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime::csv {
namespace {

// As in "Total", "Sum:", "Total sales" and "North total".
bool names_a_total(std::string_view field) {
  if (field.ends_with(':')) field.remove_suffix(1);
  return is_spelled_as(field.substr(0, field.find(' ')), {"total"}) ||
         is_spelled_as(field.substr(field.rfind(' ') + 1), {"total"}) ||
         is_spelled_as(field, {"totals", "subtotal", "overall", "average", "sum", "summe", "gesamt", "totaal",
                               "totale", "合計", "合计"});
}

// Whether the last row has the sums of the others. `named` are the rows that call themselves totals.
bool adds_up(const Table& table, std::span<const std::size_t> named, DecimalMark mark) {
  constexpr double kRounding = 1e-6;
  const auto number_in = [&](const Value& value) {
    const std::optional<SpelledNumber> number = read_number(value.text(), mark);
    return number ? number->value() : 0;
  };
  const std::size_t last = table.row_count() - 1;
  const bool is_named = !named.empty() && named.back() == last;
  std::size_t totals = 0;
  std::size_t others = 0;
  for (const Column& column : table.columns) {
    const double total = number_in(column.at(last));
    if (total == 0) continue;
    double sum = is_named ? 0 : -total;
    for (std::size_t at = 0; const std::uint32_t rows : column.counts())
      sum += rows * number_in(column.values[at++]);
    for (const std::size_t row : named) sum -= number_in(column.at(row));
    ++(std::abs(sum - total) <= kRounding * std::abs(total) ? totals : others);
  }
  // Without its name, a row must be more than a coincidence.
  return totals > 0 && (is_named ? last > 1 : others == 0 && last > 2);
}

class RowReader {
 public:
  explicit RowReader(File& file) : file_(file), table_{stem_of(file.source.name()), file.source.name()} {}

  Table read(CsvHeader header, bool has_labels, const Reading& reading) {
    read_top(header, has_labels);
    Records records(file_, file_.separator, Records::Extent::Whole);
    for (Record record; records.next(record);) {
      reading.check_cancelled();
      if (columns_.empty()) start_columns(record);
      if (is_row(record) && record.line > header_end_ && !repeats_header(record)) add_row(record);
    }
    for (ColumnBuilder& column : columns_) {
      table_.columns.push_back(std::move(column.column()));
      table_.columns.back().origin = Column::Origin::Written;
    }
    drop_empty_last_column();
    drop_total();
    return std::move(table_);
  }

 private:
  void read_top(CsvHeader header, bool has_labels) {
    constexpr std::size_t kTopRows = 300;
    Records records(file_, file_.separator, Records::Extent::Start);
    std::vector<Record> top;
    for (Record record; top.size() < kTopRows && records.next(record);) top.push_back(record);
    table_.header = Table::Header::Absent;
    if (top.empty()) return;
    // A title is one field, so that is the table's width only if it is much the commonest.
    std::map<std::size_t, std::size_t> votes;
    for (const Record& record : top)
      votes[record.fields.size()] += record.looks_like_remark() ? 0 : record.fields.size() == 1 ? 1 : 4;
    start_columns(*std::ranges::max_element(
        top, {}, [&](const Record& record) { return votes[record.fields.size()]; }));
    std::erase_if(top, [&](const Record& record) { return is_remark(record); });
    for (Record& record : top) record.fields.resize(columns_.size());
    // Files that were joined end to end have their header again.
    if (!top.empty())
      std::erase_if(top, [first = top.front()](const Record& record) {
        return record.line != first.line && record.fields == first.fields;
      });
    const HeaderRows rows = find_header(file_, top, header, has_labels);
    table_.header = rows.count > 0 ? Table::Header::Present
                    : rows.is_open ? Table::Header::Open
                                   : Table::Header::Absent;
    table_.has_odd_first_row = rows.is_odd;
    if (rows.count == 0) return;
    header_end_ = top[rows.count - 1].line;
    for (std::size_t at = 0; at < columns_.size(); ++at)
      columns_[at].column().name = names_.emplace_back(top[rows.names].fields[at]);
  }

  void start_columns(const Record& usual) {
    check_width(table_, usual.fields.size());
    usual_line_ = usual.line;
    while (columns_.size() < usual.fields.size())
      columns_.emplace_back(table_, std::to_string(columns_.size() + 1));
  }

  bool fits(const Record& record) const {
    return record.fields.size() >= columns_.size() &&
           std::ranges::all_of(std::span(record.fields).subspan(columns_.size()), &std::string_view::empty);
  }

  static bool is_fence(const Record& record) {
    return record.fields.size() == 1 && record.fields.front().starts_with("```");
  }

  bool is_remark(const Record& record) const {
    return is_fence(record) || (!fits(record) && (record.looks_like_remark() ||
                                                  (record.line < usual_line_ && record.fields.size() == 1)));
  }

  bool is_row(Record& record) {
    if (is_remark(record)) {
      if (!is_fence(record) && !std::exchange(has_remarks_, true))
        file_.warn(record.line, "this line is left out as a title or a comment, and so are others like it");
      return false;
    }
    if (!fits(record) && record.fields.size() + 1 != columns_.size())
      refuse(record.line, record.fields.size());
    if (!fits(record) && short_line_ == 0) short_line_ = record.line;
    record.fields.resize(columns_.size());
    uses_last_column_ |= !record.fields.back().empty();
    return true;
  }

  [[noreturn]] void refuse(std::uint32_t line, std::size_t fields) const {
    throw wam::SourceError(file_.place(line),
                           fmt::format("this row has {} fields, but the one on line {} has {}", fields,
                                       usual_line_, columns_.size()));
  }

  bool repeats_header(const Record& record) {
    if (!std::ranges::equal(record.fields, names_)) return false;
    if (!std::exchange(has_repeats_, true))
      file_.warn(record.line, "the header comes again here, and is left out each time");
    return true;
  }

  void add_row(const Record& record) {
    const std::string_view first = *std::ranges::find_if_not(record.fields, &std::string_view::empty);
    if (!is_digits(first) && names_a_total(first)) totals_.push_back(table_.lines.size());
    rows_without_key_ += record.fields.front().empty() ? 1 : 0;
    table_.lines.push_back(record.line);
    for (std::size_t at = 0; at < columns_.size(); ++at) columns_[at].add_text(record.fields[at]);
  }

  // Some programs end every row with a separator.
  void drop_empty_last_column() {
    if (uses_last_column_ && short_line_ != 0) refuse(short_line_, columns_.size() - 1);
    if (!uses_last_column_ && !table_.columns.empty()) table_.columns.pop_back();
  }

  void drop_total() {
    if (table_.row_count() == 0) return;
    const std::size_t last = table_.row_count() - 1;
    const bool is_named = !totals_.empty() && totals_.back() == last;
    const bool is_suspect = is_named || (rows_without_key_ == 1 && table_.columns.front().at(last).size == 0);
    const bool is_total = is_suspect && (adds_up(table_, totals_, DecimalMark::Point) ||
                                         adds_up(table_, totals_, DecimalMark::Comma));
    if (is_suspect && !is_named) totals_.push_back(last);
    if (is_total) totals_.pop_back();
    const auto kept = std::ranges::find_if(totals_, [&](std::size_t row) {
      return std::ranges::any_of(table_.columns, [&](const Column& column) {
        return read_any_number(column.at(row).text()).has_value();
      });
    });
    if (kept != totals_.end())
      file_.warn(table_.lines[*kept], "this row looks like a total, but is read as a fact");
    if (!is_total) return;
    file_.warn(table_.lines[last], "this row is the total of those above, and is left out");
    table_.erase_rows([&](std::size_t row) { return row == last; });
  }

  File& file_;
  Table table_;
  std::vector<ColumnBuilder> columns_;
  std::vector<std::string> names_;
  // The first line that has the table's width, the last of the header, and the first that lacks one field.
  std::uint32_t usual_line_ = 0;
  std::uint32_t header_end_ = 0;
  std::uint32_t short_line_ = 0;
  std::vector<std::size_t> totals_;
  std::size_t rows_without_key_ = 0;
  bool uses_last_column_ = false;
  bool has_remarks_ = false;
  bool has_repeats_ = false;
};

}  // namespace

Table read_table(wam::Source source, const Options& options, bool has_labels, const Reading& reading) {
  constexpr std::size_t kTopBytes = std::size_t{1} << 20;
  File file{std::move(source), reading.warn};
  file.fetch(kTopBytes);
  choose_separator(file, options.csv_separator);
  Table table = RowReader(file).read(options.csv_header, has_labels, reading);
  read_spellings(table, file.separator, reading.warn);
  return table;
}

}  // namespace hotpack::runtime::csv
