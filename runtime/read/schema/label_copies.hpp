// Finds the columns that repeat the labels, so that they give no test.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

struct KnownLabels {
  // What they are called, and then the examples. If that is not known, only their very values show a copy.
  std::vector<std::string> names;
  bool is_name_known;
  // By row of the examples: a class or a number, unless the example is not learnt from.
  std::vector<std::optional<Term>> of_row;
  bool are_numbers;
  // The examples are from a file, and none of its columns is taken for them.
  bool may_be_last_column;
};

void ignore_label_copies(Draft& draft, const KnownLabels& labels, const Warn& warn);

}  // namespace hotpack::runtime
