#include "runtime/read/csv/records.hpp"

#include <fmt/core.h>

namespace hotpack::runtime::csv {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";
// MS-DOS ended a file with it.
constexpr char kSubstitute = '\x1A';

}  // namespace

bool File::fetch(std::size_t bytes) try {
  const std::size_t before = text.size();
  for (std::string_view lines; text.size() - before < bytes && !(lines = source.next_lines()).empty();
       text += lines) {
    const std::string_view sound = lines.substr(0, lines.find(wam::kBadByte));
    next_line += static_cast<std::uint32_t>(std::ranges::count(sound, '\n'));
    if (sound.size() < lines.size()) throw wam::SourceError(place(next_line), source.bad_byte_message());
  }
  return text.size() > before;
} catch (const wam::ReadFailure& failure) {
  throw wam::SourceError(place(next_line), std::string("cannot read this file: ") + failure.what());
}

void File::warn(std::uint32_t line, std::string_view message) const {
  on_warning(place(line).describe(fmt::format("warning: {}", message)));
}

bool Records::next(Record& record) {
  while (!rest_.empty() || fetch_more()) {
    const std::string_view start = rest_;
    if (!take_record(record)) {
      rest_ = start;
      line_ = record.line;
      if (extent_ == Extent::Start) return false;
      if (rest_.size() > 2 * kMaxCellBytes || !fetch_more())
        throw wam::SourceError(
            file_.place(line_),
            fmt::format("a quote in this row is never closed{}",
                        rest_.size() > kMaxCellBytes
                            ? fmt::format(" within the {} MB that a cell may have", kMaxCellBytes >> 20)
                            : ""));
    } else if (!std::ranges::all_of(record.fields, &std::string_view::empty)) {
      return true;
    }
  }
  return false;
}

bool Records::fetch_more() {
  if (extent_ == Extent::Start) return false;
  unquoted_.clear();
  file_.text.erase(0, file_.text.size() - rest_.size());
  // Doubling keeps a long quoted field from being read over and over.
  const bool has_more = file_.fetch(file_.text.size() + 1);
  rest_ = file_.text;
  return has_more;
}

bool Records::take_record(Record& record) {
  record.line = line_;
  record.fields.clear();
  for (char ending = separator_; ending == separator_; rest_.remove_prefix(1)) {
    // Spaces that separate count as one.
    while (rest_.front() == ' ') rest_.remove_prefix(1);
    skip_blanks();
    if (rest_.front() != '"') {
      record.fields.push_back(take_plain());
    } else if (!take_quoted(record)) {
      return false;
    }
    ending = rest_.front();
  }
  ++line_;
  return true;
}

void Records::skip_blanks() {
  for (char first = rest_.front(); first != separator_; first = rest_.front()) {
    const bool is_wide = first == kNoBreakSpace.front() && rest_.starts_with(kNoBreakSpace);
    if (first != ' ' && first != '\t' && first != kSubstitute && !is_wide) return;
    rest_.remove_prefix(is_wide ? kNoBreakSpace.size() : 1);
  }
}

std::string_view Records::take_plain() {
  std::size_t size = 0;
  while (rest_[size] != separator_ && rest_[size] != '\n') ++size;
  std::string_view field = rest_.substr(0, size);
  rest_.remove_prefix(size);
  while (field.ends_with(' ') || field.ends_with('\t') || field.ends_with(kNoBreakSpace))
    field.remove_suffix(field.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  return field;
}

bool Records::take_quoted(Record& record) {
  std::size_t end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_[end + 1] == '"') end = rest_.find('"', end + 2);
  if (end == std::string_view::npos) return false;
  std::string_view& field = record.fields.emplace_back(rest_.substr(1, end - 1));
  line_ += static_cast<std::uint32_t>(std::ranges::count(field, '\n'));
  rest_.remove_prefix(end + 1);
  skip_blanks();
  if (rest_.front() != separator_ && rest_.front() != '\n')
    throw wam::SourceError(file_.place(record.line), "text follows a closing quote in this row");
  if (field.find('"') == std::string_view::npos) return true;
  std::string& plain = unquoted_.emplace_back();
  for (std::size_t at = 0; at < field.size(); at += field[at] == '"' ? 2 : 1) plain += field[at];
  field = plain;
  return true;
}

}  // namespace hotpack::runtime::csv
