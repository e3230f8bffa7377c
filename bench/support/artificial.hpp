// The paper's artificial queries, compiled and run to exhaustion with the paper's instructions only.
#pragma once

#include <benchmark/benchmark.h>

#include "cfjit/query/compiler_options.hpp"

namespace hotpack::bench {

struct QuerySize {
  // Goals in a branch, branches of a disjunction, and depth of nesting.
  int goals;
  int branches;
  int depth;
};

enum class Phase : std::uint8_t {
  Compile,
  // Of code that has run before.
  Run,
  CompileAndFirstRun,
};

// Named NAME/G/B/D. Native code exists only for packs, so it gets the pack of all the query's paths,
// which calls the same goals; LLVM's own time is left out, as it is paid once for each shape.
void add_artificial(const std::string& name, QuerySize size, cfjit::CompilerOptions compiler_options,
                    Phase phase);

}  // namespace hotpack::bench
