// Splits CSV or TSV text into records, as RFC 4180 and spreadsheets write them. It throws SourceError.
// Its fields point into the text; libcsv, which copies them, takes twice as long.
#pragma once

#include <deque>

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime::csv {

struct File {
  // Appends at least so many bytes of whole lines to the text, if the source has them. Returns whether it had
  // any.
  bool fetch(std::size_t bytes);
  wam::Place place(std::uint32_t line) const { return {source.name(), {line, 1}}; }
  void warn(std::uint32_t line, std::string_view message) const;

  wam::Source source;
  const Warn& on_warning;
  // A part of the file, and the number of the line after it.
  std::string text = {};
  std::uint32_t next_line = 1;
  char separator = ',';
};

struct Record {
  std::vector<std::string_view> fields;
  std::uint32_t line = 0;

  // A comment, or the fence of a Markdown block, unless it fits the table.
  bool looks_like_remark() const {
    return fields.front().starts_with('#') || fields.front().starts_with("```");
  }
};

class Records {
 public:
  // Start stops where the file's text does, and its fields last as long as it. Whole goes on to the end of
  // the file, and its fields last until the next record.
  enum class Extent : std::uint8_t { Start, Whole };
  Records(File& file, char separator, Extent extent)
      : file_(file), separator_(separator), extent_(extent), rest_(file.text) {}

  // Skips records that are all blank. Blanks around a field are dropped, except inside its quotes.
  bool next(Record& record);

 private:
  // These return false if a quote is still open where the text ends.
  bool take_record(Record& record);
  bool take_quoted(Record& record);
  std::string_view take_plain();
  void skip_blanks();
  bool fetch_more();

  File& file_;
  char separator_;
  Extent extent_;
  // Invariant: it is empty, or ends in a newline.
  std::string_view rest_;
  std::uint32_t line_ = 1;
  // The fields that had doubled quotes.
  std::deque<std::string> unquoted_;
};

}  // namespace hotpack::runtime::csv
