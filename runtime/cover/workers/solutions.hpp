// Goes through the solutions of one query on one example.
#pragma once

#include "runtime/read/examples/example_store.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

struct SolutionSearch {
  // It has three arguments: the pattern, the head and the body.
  wam::StoredTerm request;
  const Example& example;
  std::size_t limit;
  // Is given the pattern in each solution. That lasts until the search ends.
  std::function<void(wam::StoredTerm)> visit;
};

struct EarlyEnd {
  Undecided::Cause cause;
  std::string reason;
};

// Empty if it came to the end, or to the limit. The machine is reset afterwards.
std::optional<EarlyEnd> search_solutions(wam::Machine& machine, const SolutionSearch& search);

}  // namespace hotpack::runtime
