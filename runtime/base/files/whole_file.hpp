// Writes a file or a folder so that, whatever happens meanwhile, it is either as it was or whole.
#pragma once

#include <filesystem>
#include <functional>

#include "hotpack/output_file.hpp"

namespace hotpack::runtime {

// Both throw InputError.
inline void write_whole_file(const std::string& path, std::string_view bytes) {
  OutputFile(path).commit(bytes);
}

// The folder must be empty, or not there. `fill` is given the one to write the files in.
void write_whole_folder(const std::filesystem::path& folder,
                        const std::function<void(const std::filesystem::path&)>& fill);

}  // namespace hotpack::runtime
