// Opening the files that users name.
#pragma once

#include <filesystem>
#include <optional>

#include "wam/text/source.hpp"

namespace hotpack::runtime {

// Throws SourceError, placed at `asked_at` if another file named this one, or else at its own start.
wam::Source open_source(const std::filesystem::path& path, const std::string& encoding,
                        const std::optional<wam::Place>& asked_at = std::nullopt);

// All of a text, with its bad bytes as they are. Throws SourceError.
std::string whole_text(wam::Source& source);

// A file that a directive names: relative to the file with the directive, and with .pl or .yap implied.
std::filesystem::path find_file(const std::filesystem::path& name, const wam::Place& asked_at);

// Both look past a final .gz. The extension is in lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);
std::string stem_of(const std::filesystem::path& path);

// In the order of their names, and without hidden files or a gzipped copy of another.
std::vector<std::filesystem::path> entries_of(
    const std::filesystem::path& folder, const std::function<bool(const std::filesystem::path&)>& is_wanted);

// The same for all the names of one file.
std::filesystem::path identity_of(const std::filesystem::path& path);

}  // namespace hotpack::runtime
