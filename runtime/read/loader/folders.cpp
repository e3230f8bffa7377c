#include "runtime/read/loader/folders.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "wam/text/source.hpp"

namespace hotpack::runtime {
namespace {

namespace fs = std::filesystem;

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

// Those of the files with the same stem and these extensions that exist.
std::vector<fs::path> companions(fs::path file, std::initializer_list<const char*> extensions) {
  std::vector<fs::path> found;
  for (const char* extension : extensions) {
    if (is_file(file.replace_extension(extension))) found.push_back(file);
  }
  return found;
}

}  // namespace

FolderFiles files_of_folder(const fs::path& folder) {
  std::vector<fs::path> main_files;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const fs::path& path = entry.path();
    const bool hidden = path.filename().string().starts_with('.');
    const bool is_popper = path.filename() == "bk.pl" && is_file(folder / "exs.pl");
    if (!hidden && is_file(path) && (is_popper || path.extension() == ".b" || path.extension() == ".kb"))
      main_files.push_back(path);
  }
  if (main_files.size() != 1) {
    std::vector<std::string> names;
    names.reserve(main_files.size());
    for (const fs::path& path : main_files) names.push_back(path.filename());
    std::ranges::sort(names);
    throw wam::SourceError(
        {folder, {}}, fmt::format("a folder must hold Popper's bk.pl and exs.pl, or one Aleph .b file, or "
                                  "one ACE .kb file; this has {}",
                                  names.empty() ? "none" : fmt::format("{}", fmt::join(names, " and "))));
  }
  const fs::path& main = main_files.front();
  if (main.extension() == ".b") return {{main}, companions(main, {".f", ".n"})};
  if (main.extension() == ".kb") return {companions(main, {".kb", ".bg", ".s"}), {}};
  return {{main}, {folder / "exs.pl"}};
}

}  // namespace hotpack::runtime
