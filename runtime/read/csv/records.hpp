// Splits CSV or TSV text into records, as RFC 4180 and spreadsheets write them. It throws SourceError.
// Its fields point into the text. A table is read several times over, and libcsv, which copies them, takes
// twice as long.
#pragma once

#include <deque>
#include <vector>

#include "wam/text/source.hpp"

namespace hotpack::runtime::csv {

// It is held whole, since a column can be read only once all of it has been seen.
struct File {
  File(wam::Source source, std::function<void(const std::string&)> warning_handler);

  wam::Place place(std::uint32_t line) const { return {name, {line, 1}}; }
  void warn(std::uint32_t line, std::string_view message) const;

  std::string name;
  std::string text;
  std::function<void(const std::string&)> on_warning;
  char separator = ',';
};

struct Record {
  // Valid for as long as the Records that gave them.
  std::vector<std::string_view> fields;
  std::uint32_t line = 0;

  // A comment, or the fence of a Markdown block, unless it fits the table.
  bool looks_like_remark() const {
    return fields.front().starts_with('#') || fields.front().starts_with("```");
  }
};

class Records {
 public:
  Records(const File& file, char separator) : file_(file), separator_(separator), rest_(file.text) {}

  // Skips records that are all blank. Blanks around a field are dropped, except inside its quotes.
  bool next(Record& record);

 private:
  std::string_view take_field(std::uint32_t line);
  std::string_view take_quoted(std::uint32_t line);
  std::size_t blank_at_front(std::string_view text) const;

  const File& file_;
  char separator_;
  // Invariant: it is empty, or ends in a newline.
  std::string_view rest_;
  std::uint32_t line_ = 1;
  // The fields that had doubled quotes.
  std::deque<std::string> unquoted_;
};

}  // namespace hotpack::runtime::csv
