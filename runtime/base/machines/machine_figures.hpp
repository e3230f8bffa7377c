// What a machine has counted, as public statistics.
#pragma once

#include "hotpack/statistics.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

void add_figures(const wam::Machine& machine, Statistics& total);

}  // namespace hotpack::runtime
