// Opening the files that users name.
#pragma once

#include <filesystem>
#include <optional>

#include "wam/text/source.hpp"

namespace hotpack::runtime {

// Throws SourceError, placed at `asked_at` if another file named this one, or else at its own start.
wam::Source open_source(const std::filesystem::path& path,
                        const std::optional<wam::Place>& asked_at = std::nullopt);

// A file that a directive names: relative to the file with the directive, and with .pl or .yap implied.
std::filesystem::path find_file(const std::filesystem::path& name, const wam::Place& asked_at);

// Both look past a final .gz. The extension is in lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);
std::string stem_of(const std::filesystem::path& path);

// The same for all the names of one file.
std::filesystem::path identity_of(const std::filesystem::path& path);

}  // namespace hotpack::runtime
