#include "runtime/base/files/files.hpp"

#include <fmt/core.h>

namespace hotpack::runtime {

namespace fs = std::filesystem;

wam::Source open_source(const fs::path& path, const std::optional<wam::Place>& asked_at) {
  try {
    return wam::Source::file(path);
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError(
        asked_at.value_or(wam::Place{path, {}}),
        fmt::format("cannot open {}: {}", asked_at ? path.string() : "this file", failure.what()));
  }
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

fs::path identity_of(const fs::path& path) {
  std::error_code failed;
  fs::path canonical = fs::canonical(path, failed);
  return failed ? path : canonical;
}

}  // namespace hotpack::runtime
