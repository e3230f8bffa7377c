#include "runtime/input/csv.hpp"

#include <fmt/format.h>

#include <charconv>

#include "runtime/input/csv_records.hpp"
#include "runtime/input/files.hpp"
#include "wam/term/number.hpp"

namespace hotpack::runtime {
namespace {

using Record = std::vector<std::string>;

// Empty unless the field is a plain decimal number. 007 is a name: as a number it would lose its zeros.
std::optional<wam::Number> number_in(std::string field, bool decimal_comma) {
  constexpr std::string_view kMinusSign = "\u2212";
  if (field.starts_with(kMinusSign)) field.replace(0, kMinusSign.size(), "-");
  if (field.starts_with('+') && !field.starts_with("+-")) field.erase(0, 1);
  if (decimal_comma) std::ranges::replace(field, ',', '.');
  const std::string_view digits = std::string_view(field).substr(field.starts_with('-') ? 1 : 0);
  const auto is_digit_at = [&](std::size_t at) {
    return at < digits.size() && digits[at] >= '0' && digits[at] <= '9';
  };
  if (!is_digit_at(digits.starts_with('.') ? 1 : 0) || (digits.starts_with('0') && is_digit_at(1)))
    return std::nullopt;
  if (digits.find_first_not_of("0123456789") == std::string_view::npos)
    return wam::narrow(wam::BigInt(field, 10));
  double value = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  return error == std::errc() && end == field.data() + field.size() ? std::optional<wam::Number>(value)
                                                                    : std::nullopt;
}

class CsvLoader {
 public:
  CsvLoader(wam::Source source, wam::Database& database, const Warn& warn)
      : database_(database),
        warn_(warn),
        name_(database.atoms().intern(stem_of(source.name()))),
        records_(make_records(std::move(source))) {}

  void run(CsvHeader header) {
    // The header is judged by the rows after it.
    constexpr std::size_t kSampleRows = 200;
    std::vector<Record> sample;
    Record record;
    while (sample.size() < kSampleRows && next(record)) sample.push_back(record);
    if (sample.empty())
      return warn_(wam::Place{records_.place().file, {}}.describe("warning: this table has no rows"));
    // Some programs end every row with a separator.
    const bool trailing = columns_.size() > 1 &&
                          std::ranges::all_of(sample, [](const Record& row) { return row.back().empty(); });
    arity_ = columns_.size() - (trailing ? 1 : 0);
    const bool skip = header == CsvHeader::Detect ? looks_like_header(sample) : header == CsvHeader::Present;
    for (const Record& row : std::span(sample).subspan(skip ? 1 : 0)) add(row);
    while (next(record)) add(record);
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      const Column& seen = columns_[column];
      if (!seen.has_numbers || seen.first_text.empty()) continue;
      warn_(first_place_.describe(
          fmt::format("warning: column {} has numbers, and also text such as '{}', which is read as an atom",
                      column + 1, seen.first_text)));
    }
  }

 private:
  struct Column {
    bool has_numbers = false;
    bool doubted = false;
    std::string first_text;
  };

  static CsvRecords make_records(wam::Source source) {
    const char separator = extension_of(source.name()) == ".tsv" ? '\t' : 0;
    return {std::move(source), separator};
  }

  bool next(Record& record) {
    if (!records_.next(record)) return false;
    if (columns_.empty()) {
      columns_.resize(record.size());
      first_place_ = records_.place();
    }
    if (record.size() == columns_.size()) return true;
    throw wam::SourceError(records_.place(),
                           fmt::format("this row has {} fields, but the one on line {} has {}", record.size(),
                                       first_place_.position.line, columns_.size()));
  }

  std::optional<wam::Number> number(const std::string& field) const {
    return number_in(field, records_.separator() == ';');
  }

  bool looks_like_header(std::span<const Record> sample) const {
    const Record& first = sample.front();
    if (std::ranges::any_of(first, [&](const std::string& field) { return number(field).has_value(); }))
      return false;
    bool recurs = false;
    for (std::size_t column = 0; column < first.size(); ++column) {
      const auto rest = sample.subspan(1);
      const auto numbers =
          std::ranges::count_if(rest, [&](const Record& row) { return number(row[column]).has_value(); });
      if (2 * static_cast<std::size_t>(numbers) > rest.size() && !first[column].empty()) return true;
      recurs |= std::ranges::any_of(rest, [&](const Record& row) { return row[column] == first[column]; });
    }
    // An extra fact is less harmful than a lost one.
    if (!recurs)
      warn_(first_place_.describe(
          "warning: this row is read as a fact; if it is a header, give --csv-header yes"));
    return false;
  }

  void add(const Record& record) {
    arena_.clear();
    values_.clear();
    if (arity_ < record.size() && !record.back().empty()) {
      throw wam::SourceError(records_.place(),
                             "this row has a value after the separator that ends the others");
    }
    for (const std::string& field : std::span(record).first(arity_)) {
      Column& column = columns_[values_.size()];
      const std::optional<wam::Number> value = number(field);
      column.has_numbers |= value.has_value();
      if (value && records_.separator() == ';' && field.size() > 4 && field[field.size() - 4] == '.' &&
          !std::exchange(column.doubted, true)) {
        warn_(first_place_.describe(fmt::format(
            "warning: the point in {} is read as a decimal point, not as marking thousands", field)));
      }
      if (!value && column.first_text.empty()) column.first_text = field;
      values_.push_back(value ? wam::make_number(arena_, *value) : database_.atoms().intern(field));
    }
    try {
      database_.add_clause({wam::make_term(arena_, name_, values_)}, wam::Module::User);
    } catch (const wam::ClauseError& error) {
      throw wam::SourceError(first_place_, error.what());
    }
  }

  wam::Database& database_;
  const Warn& warn_;
  Cell name_;
  CsvRecords records_;
  wam::Place first_place_;
  std::vector<Column> columns_;
  std::size_t arity_ = 0;
  wam::Arena arena_;
  std::vector<Cell> values_;
};

}  // namespace

void load_csv(wam::Source source, wam::Database& database, CsvHeader header, const Warn& warn) {
  CsvLoader(std::move(source), database, warn).run(header);
}

}  // namespace hotpack::runtime
