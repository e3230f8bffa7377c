// The public options, as the layers below take them.
#pragma once

#include "cfjit/settings.hpp"
#include "hotpack/options.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

cfjit::Settings settings_for(const Options& options);
// Throws Error for a budget that cannot be.
wam::MachineOptions machine_options_for(const Options& options);

}  // namespace hotpack::runtime
