// Finds which records of a file are the rows of its table, and how many columns they have.
// Whatever it leaves out, but for a plain header, it names in a warning. It throws SourceError.
#pragma once

#include <set>

#include "hotpack/options.hpp"
#include "runtime/read/csv/fields.hpp"
#include "runtime/read/csv/records.hpp"

namespace hotpack::runtime::csv {

class Layout {
 public:
  Layout(const File& file, CsvHeader header, bool has_labels);

  // 0 if there are no rows.
  std::size_t width() const { return width_; }
  bool has_header() const { return has_header_; }
  // Each has width() fields.
  void for_each_row(const std::function<void(const Record&)>& visit) const;

 private:
  void find_width();
  void find_header(CsvHeader header, bool has_labels);
  void find_totals();
  bool adds_up(const Record& last, DecimalMark mark) const;

  const File& file_;
  std::size_t width_ = 0;
  bool has_header_ = false;
  std::uint32_t last_line_ = 0;
  std::set<std::uint32_t> skipped_lines_;
};

}  // namespace hotpack::runtime::csv
