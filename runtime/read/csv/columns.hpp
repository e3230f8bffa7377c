// Decides, from all of each column, which of its fields are numbers. A guess is named in a warning.
#pragma once

#include "runtime/read/csv/fields.hpp"
#include "runtime/read/csv/layout.hpp"

namespace hotpack::runtime::csv {

struct ColumnFormat {
  // Empty if all its fields are atoms.
  std::optional<DecimalMark> mark;
  bool takes_dressed = false;
  bool takes_either_mark = false;

  std::optional<SpelledNumber> number_in(std::string_view field) const;
};

std::vector<ColumnFormat> find_formats(const File& file, const Layout& layout);

}  // namespace hotpack::runtime::csv
