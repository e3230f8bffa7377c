// Collects the solutions of one query on one example.
#pragma once

#include "runtime/read/examples/example_store.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

// `request` has three arguments: the pattern, the head and the body. The machine is reset afterwards.
Solutions collect_solutions(wam::Machine& machine, wam::StoredTerm request, const Example& example,
                            std::size_t limit);

}  // namespace hotpack::runtime
