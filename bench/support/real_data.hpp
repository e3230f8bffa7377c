// Whole workloads on one worker, with the paper's instructions only.
#pragma once

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

#include "hotpack/options.hpp"

namespace hotpack::bench {

struct Variant {
  std::string name;
  Options options;
};

// Named WORKLOAD/VARIANT. Without the shared data (HOTPACK_SHARED, or ../shared) there is one
// workload instead of these, named "generated".
void add_workloads(std::vector<std::string> workloads, const std::vector<Variant>& variants);

// Runs what has been added.
int run_benchmarks(int count, char** arguments);

}  // namespace hotpack::bench
