// Splits CSV or TSV text into records, as RFC 4180 and spreadsheets write them. It throws SourceError.
#pragma once

#include <vector>

#include "wam/text/source.hpp"

namespace hotpack::runtime {

class CsvRecords {
 public:
  // With a separator of 0, it is whichever of comma, semicolon, tab and bar the first line has most of.
  CsvRecords(wam::Source source, char separator) : source_(std::move(source)), separator_(separator) {}

  // Skips records that are all blank. Blanks around a field are dropped, except inside its quotes.
  bool next(std::vector<std::string>& fields);

  // Of the record last read.
  wam::Place place() const { return {source_.name(), {record_line_, 1}}; }
  char separator() const { return separator_; }

 private:
  bool next_line();
  bool choose_separator();
  std::string take_field();
  std::string take_quoted();
  void skip_blanks();

  wam::Source source_;
  char separator_;
  std::string_view lines_;
  // What is left of the current line, without its end.
  std::string_view rest_;
  std::uint32_t line_ = 0;
  std::uint32_t record_line_ = 0;
};

}  // namespace hotpack::runtime
