// Finds and loads the LLVM module. That takes longer than most small runs, so it waits until it is needed.
#pragma once

#include <filesystem>
#include <memory>

#include "cfjit/backend/native_backend.hpp"

namespace hotpack::cfjit {

// The folder of the shared library, or else the program, that this code is part of. Modules lie there.
std::filesystem::path library_folder();

std::filesystem::path llvm_module_path();

// As SELinux, a seccomp filter or systemd's MemoryDenyWriteExecute may.
bool system_forbids_code();
inline constexpr const char* kCodeIsForbidden =
    "native code needs executable memory, which this system forbids";

// Throws std::runtime_error, saying what is missing. The module is never unloaded.
std::unique_ptr<NativeBackend> load_llvm_backend();

}  // namespace hotpack::cfjit
