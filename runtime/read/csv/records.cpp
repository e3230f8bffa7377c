#include "runtime/read/csv/records.hpp"

#include <fmt/core.h>

namespace hotpack::runtime::csv {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";
// MS-DOS ended a file with it.
constexpr char kSubstitute = '\x1A';

}  // namespace

File::File(wam::Source source, std::function<void(const std::string&)> warning_handler)
    : name(source.name()), on_warning(std::move(warning_handler)) {
  try {
    for (std::string_view lines; !(lines = source.next_lines()).empty();) text += lines;
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError(place(static_cast<std::uint32_t>(std::ranges::count(text, '\n')) + 1),
                           std::string("cannot read this file: ") + failure.what());
  }
}

void File::warn(std::uint32_t line, std::string_view message) const {
  on_warning(place(line).describe(fmt::format("warning: {}", message)));
}

bool Records::next(Record& record) {
  while (!rest_.empty()) {
    record.line = line_;
    record.fields.clear();
    for (char ending = separator_; ending == separator_; rest_.remove_prefix(1)) {
      record.fields.push_back(take_field(record.line));
      ending = rest_.front();
    }
    ++line_;
    if (!std::ranges::all_of(record.fields, &std::string_view::empty)) return true;
  }
  return false;
}

std::size_t Records::blank_at_front(std::string_view text) const {
  const char first = text.front();
  if (first == ' ' || first == '\t' || first == kSubstitute) return first != separator_ ? 1 : 0;
  return text.starts_with(kNoBreakSpace) ? kNoBreakSpace.size() : 0;
}

std::string_view Records::take_field(std::uint32_t line) {
  // Spaces that separate count as one.
  while (rest_.front() == ' ') rest_.remove_prefix(1);
  while (const std::size_t blank = blank_at_front(rest_)) rest_.remove_prefix(blank);
  if (rest_.front() == '"') return take_quoted(line);
  std::size_t size = 0;
  while (rest_[size] != separator_ && rest_[size] != '\n') ++size;
  std::string_view field = rest_.substr(0, size);
  rest_.remove_prefix(size);
  while (field.ends_with(' ') || field.ends_with('\t') || field.ends_with(kNoBreakSpace))
    field.remove_suffix(field.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  return field;
}

std::string_view Records::take_quoted(std::uint32_t line) {
  std::size_t end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_[end + 1] == '"') end = rest_.find('"', end + 2);
  if (end == std::string_view::npos)
    throw wam::SourceError(file_.place(line), "a quote in this row is never closed");
  const std::string_view field = rest_.substr(1, end - 1);
  line_ += static_cast<std::uint32_t>(std::ranges::count(field, '\n'));
  rest_.remove_prefix(end + 1);
  while (const std::size_t blank = blank_at_front(rest_)) rest_.remove_prefix(blank);
  if (rest_.front() != separator_ && rest_.front() != '\n')
    throw wam::SourceError(file_.place(line), "text follows a closing quote in this row");
  if (field.find('"') == std::string_view::npos) return field;
  std::string& plain = unquoted_.emplace_back();
  for (std::size_t at = 0; at < field.size(); at += field[at] == '"' ? 2 : 1) plain += field[at];
  return plain;
}

}  // namespace hotpack::runtime::csv
