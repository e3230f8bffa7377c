#include "runtime/input/csv_records.hpp"

#include <algorithm>

namespace hotpack::runtime {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";

}  // namespace

bool CsvRecords::next_line() {
  try {
    if (lines_.empty()) lines_ = source_.next_lines();
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError({source_.name(), {line_ + 1, 1}},
                           std::string("cannot read this file: ") + failure.what());
  }
  if (lines_.empty()) return false;
  rest_ = lines_.substr(0, lines_.find('\n'));
  lines_.remove_prefix(rest_.size() + 1);
  ++line_;
  return true;
}

// Returns false if the line is only Excel's way of naming the separator.
bool CsvRecords::choose_separator() {
  constexpr std::string_view kDeclaration = "sep=";
  if (record_line_ == 0 && rest_.starts_with(kDeclaration) && rest_.size() == kDeclaration.size() + 1) {
    separator_ = rest_.back();
    return false;
  }
  if (separator_ != 0) return true;
  std::string unquoted;
  bool inside = false;
  for (const char byte : rest_) {
    inside ^= byte == '"';
    if (!inside) unquoted += byte;
  }
  // With decimal commas there may be as many commas as semicolons, and the first of equals wins.
  separator_ = std::ranges::max({';', '\t', ',', '|'}, {},
                                [&](char candidate) { return std::ranges::count(unquoted, candidate); });
  if (unquoted.find(separator_) == std::string::npos) separator_ = ',';
  return true;
}

bool CsvRecords::next(std::vector<std::string>& fields) {
  while (next_line()) {
    if (rest_.find_first_not_of(" \t\x1A") == std::string_view::npos || !choose_separator()) continue;
    record_line_ = line_;
    for (fields = {take_field()}; !rest_.empty(); fields.push_back(take_field())) rest_.remove_prefix(1);
    if (!std::ranges::all_of(fields, &std::string::empty)) return true;
  }
  return false;
}

void CsvRecords::skip_blanks() {
  while (rest_.starts_with(' ') || rest_.starts_with(kNoBreakSpace))
    rest_.remove_prefix(rest_.starts_with(' ') ? 1 : kNoBreakSpace.size());
}

std::string CsvRecords::take_field() {
  skip_blanks();
  if (rest_.starts_with('"')) return take_quoted();
  std::string_view field = rest_.substr(0, rest_.find(separator_));
  rest_.remove_prefix(field.size());
  while (field.ends_with(' ') || field.ends_with('\t') || field.ends_with(kNoBreakSpace)) {
    field.remove_suffix(field.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  }
  return std::string(field);
}

std::string CsvRecords::take_quoted() {
  std::string field;
  for (rest_.remove_prefix(1);;) {
    const std::size_t quote = rest_.find('"');
    field += rest_.substr(0, quote);
    if (quote == std::string_view::npos) {
      field += '\n';
      if (!next_line()) throw wam::SourceError(place(), "a quote in this row is never closed");
      continue;
    }
    rest_.remove_prefix(quote + 1);
    if (!rest_.starts_with('"')) break;
    field += '"';
    rest_.remove_prefix(1);
  }
  skip_blanks();
  if (!rest_.empty() && rest_.front() != separator_)
    throw wam::SourceError(place(), "text follows a closing quote in this row");
  return field;
}

}  // namespace hotpack::runtime
