// What the loader asks of the reader of a file that holds one table and is not Prolog.
#pragma once

#include "hotpack/data.hpp"
#include "hotpack/options.hpp"
#include "runtime/base/values/warn.hpp"
#include "wam/store/database.hpp"
#include "wam/text/source.hpp"

namespace hotpack::runtime {

struct TableRequest {
  wam::AtomScope& atoms;
  const Options& options;
  const Warn& warn;
  // If so, a column may hold their labels.
  bool are_examples;
  // Takes each row, as a ground term that need last only for the call. It may throw ClauseError.
  std::function<void(gc::Cell row, Label label)> take;
};

// It throws SourceError, with the line.
using TableFormat = void (*)(wam::Source source, const TableRequest& request);

// Runs a format. What that lets through, from the source or from `take`, becomes a SourceError of the file.
void read_as(TableFormat format, wam::Source source, const TableRequest& request);

}  // namespace hotpack::runtime
