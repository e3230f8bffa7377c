#include "runtime/base/files/files.hpp"

#include <fmt/core.h>

namespace hotpack::runtime {

namespace fs = std::filesystem;

wam::Source open_source(const fs::path& path, const std::string& encoding,
                        const std::optional<wam::Place>& asked_at) {
  try {
    return wam::Source::file(path, encoding);
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError(
        asked_at.value_or(wam::Place{path, {}}),
        fmt::format("cannot open {}: {}", asked_at ? path.string() : "this file", failure.what()));
  }
}

std::string whole_text(wam::Source& source) {
  std::string text;
  try {
    for (std::string_view lines; !(lines = source.next_lines()).empty();) text += lines;
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError({source.name(), {}}, fmt::format("cannot read this file: {}", failure.what()));
  }
  return text;
}

fs::path find_file(const fs::path& name, const wam::Place& asked_at) {
  fs::path plain = fs::path(asked_at.file).parent_path() / name;
  for (const char* extension : {".pl", ".yap", "", ".pl.gz"}) {
    fs::path candidate = plain.string() + extension;
    std::error_code ignored;
    if (fs::exists(candidate, ignored) && !fs::is_directory(candidate, ignored)) return candidate;
  }
  return plain;
}

std::string extension_of(const fs::path& path) {
  std::string extension = (path.extension() == ".gz" ? path.stem() : path).extension();
  for (char& letter : extension)
    letter = static_cast<char>(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
  return extension;
}

std::string stem_of(const fs::path& path) { return (path.extension() == ".gz" ? path.stem() : path).stem(); }

std::vector<fs::path> entries_of(const fs::path& folder,
                                 const std::function<bool(const fs::path&)>& is_wanted) {
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const fs::path& path = entry.path();
    const bool is_copy = path.extension() == ".gz" && fs::is_regular_file(folder / path.stem(), ignored);
    if (!path.filename().string().starts_with('.') && !is_copy && is_wanted(path)) found.push_back(path);
  }
  std::ranges::sort(found);
  return found;
}

fs::path identity_of(const fs::path& path) {
  std::error_code failed;
  fs::path canonical = fs::canonical(path, failed);
  return failed ? path : canonical;
}

}  // namespace hotpack::runtime
