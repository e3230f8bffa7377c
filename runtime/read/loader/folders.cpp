#include "runtime/read/loader/folders.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/base/files/files.hpp"
#include "runtime/read/sources/table_sources.hpp"

namespace hotpack::runtime {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

constexpr std::string_view kPositives = "pos.txt";

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

std::optional<fs::path> plain_or_packed(const fs::path& path) {
  if (is_file(path)) return path;
  const fs::path packed = path.string() + ".gz";
  return is_file(packed) ? std::optional(packed) : std::nullopt;
}

std::string unpacked_name(const fs::path& path) {
  return path.extension() == ".gz" ? path.stem() : path.filename();
}

// Given train_pos.txt and "facts.txt", it looks for train_facts.txt.
std::optional<fs::path> beside_positives(const fs::path& positives, std::string_view ending) {
  std::string name = unpacked_name(positives);
  return plain_or_packed(positives.parent_path() /
                         name.replace(name.size() - kPositives.size(), kPositives.size(), ending));
}

bool is_boostsrl_main(const fs::path& path) {
  const std::string name = unpacked_name(path);
  return (name == kPositives || name.ends_with("_pos.txt")) &&
         (beside_positives(path, "facts.txt") || beside_positives(path, "bk.txt"));
}

bool is_older_main(const fs::path& path) {
  const fs::path name = unpacked_name(path);
  return name.extension() == ".b" || name.extension() == ".kb" ||
         (name == "bk.pl" && plain_or_packed(path.parent_path() / "exs.pl"));
}

// Those that a task is known by.
Paths main_files_of(const fs::path& folder) {
  Paths found = entries_of(folder, [](const fs::path& path) { return is_file(path) && is_older_main(path); });
  if (found.empty())
    found = entries_of(folder, [](const fs::path& path) { return is_file(path) && is_boostsrl_main(path); });
  // The others may be parts that it loads, or data for testing.
  Paths complete = found;
  std::erase_if(complete, [&](const fs::path& path) {
    if (is_boostsrl_main(path))
      return unpacked_name(path) != identity_of(folder).filename().string() + "_pos.txt";
    return stem_of(path) != "bk" && !companion_of(path, extension_of(path) == ".b" ? ".f" : ".s");
  });
  return complete.size() == 1 ? complete : found;
}

// Several folds may share one, above their train and test folders.
std::optional<fs::path> background_for(const fs::path& positives) {
  if (std::optional<fs::path> own = beside_positives(positives, "bk.txt")) return own;
  const auto is_background = [](const fs::path& path) {
    const std::string name = unpacked_name(path);
    return is_file(path) && (name == "background.txt" || name == "bk.txt" || name.ends_with("_bk.txt"));
  };
  for (const char* place : {".", "..", "../.."}) {
    const Paths found = entries_of(positives.parent_path() / place, is_background);
    if (found.size() == 1) return found.front();
    if (found.size() > 1) {
      throw wam::SourceError(
          {positives.parent_path(), {}},
          fmt::format("this folder has no background of its own, and {} and {} could each be it",
                      found[0].string(), found[1].string()));
    }
  }
  return std::nullopt;
}

FolderFiles files_of_boostsrl(const fs::path& positives) {
  using boostsrl::Role;
  FolderFiles files;
  for (const auto& [file, role] : {std::pair(background_for(positives), Role::Background),
                                   std::pair(beside_positives(positives, "facts.txt"), Role::Facts),
                                   std::pair(std::optional(positives), Role::Positives),
                                   std::pair(beside_positives(positives, "neg.txt"), Role::Negatives)}) {
    if (file) files.of_boostsrl.emplace_back(*file, role);
  }
  return files;
}

[[noreturn]] void refuse_folder(const fs::path& folder, const Paths& found) {
  std::vector<std::string> names;
  names.reserve(found.size());
  for (const fs::path& path : found) names.push_back(path.filename());
  throw wam::SourceError({folder, {}},
                         fmt::format("a folder must hold tables, or Popper's bk.pl and exs.pl, or one Aleph "
                                     ".b file, or one ACE .kb file, or "
                                     "one BoostSRL *_pos.txt with its *_facts.txt; {}this has {}",
                                     names.empty() ? "" : "name the one that you mean, since ",
                                     names.empty() ? "none" : fmt::format("{}", fmt::join(names, " and "))));
}

}  // namespace

std::optional<fs::path> companion_of(const fs::path& file, std::string_view extension) {
  return plain_or_packed(file.parent_path() / fmt::format("{}{}", stem_of(file), extension));
}

bool is_of_popper(const fs::path& file) {
  const std::string name = unpacked_name(file);
  const auto is_beside = [&](const char* other) {
    return plain_or_packed(file.parent_path() / other).has_value();
  };
  return is_file(file) && (name == "bk.pl" ? is_beside("exs.pl") : name == "exs.pl" && is_beside("bk.pl"));
}

FolderFiles files_of_folder(const fs::path& folder, std::string_view part) {
  Paths found = main_files_of(folder);
  if (found.empty()) {
    const Paths inner = entries_of(folder, [&](const fs::path& path) {
      return path.filename().string().starts_with(part) && !main_files_of(path).empty();
    });
    if (Paths tables = entries_of(folder, is_table_file);
        inner.empty() && !tables.empty() && part == "train") {
      if (is_file(folder / "schema.toml")) tables.insert(tables.begin(), folder / "schema.toml");
      return {.data = tables};
    }
    if (inner.size() != 1) refuse_folder(folder, inner);
    return files_of_folder(inner.front(), part);
  }
  if (found.size() > 1) refuse_folder(folder, found);
  const fs::path& main = found.front();
  if (is_boostsrl_main(main)) return files_of_boostsrl(main);
  FolderFiles files{.data = {main}};
  const auto add = [](Paths& to, const std::optional<fs::path>& file) {
    if (file) to.push_back(*file);
  };
  if (extension_of(main) == ".kb") {
    add(files.data, companion_of(main, ".bg"));
    add(files.data, companion_of(main, ".s"));
  } else if (extension_of(main) != ".b") {
    add(files.examples, plain_or_packed(folder / "exs.pl"));
    files.bias = plain_or_packed(folder / "bias.pl");
  }
  return files;
}

}  // namespace hotpack::runtime
