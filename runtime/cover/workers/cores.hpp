// How many cores this process can keep busy.
#pragma once

#include <filesystem>

namespace hotpack::runtime {

// Those that it may run on, within the CPU quota of its container. The kernel's files are under `root`.
unsigned available_cores(const std::filesystem::path& root = "/");

}  // namespace hotpack::runtime
