// The files that a folder stands for: one in Popper's, Aleph's, ACE's or BoostSRL's layout, or one of tables.
#pragma once

#include <filesystem>
#include <vector>

#include "runtime/read/boostsrl/task.hpp"

namespace hotpack::runtime {

struct FolderFiles {
  std::vector<std::filesystem::path> data = {};
  // Aleph's are left out, since its settings may name others.
  std::vector<std::filesystem::path> examples = {};
  // In the order in which they are to be read.
  std::vector<std::pair<std::filesystem::path, boostsrl::Role>> of_boostsrl = {};
  // Popper's.
  std::optional<std::filesystem::path> bias = {};
};

// A folder with no learner's files stands for the one inside it whose name starts with `part`, "train" or
// "test", or else for its tables and its schema.toml.
// Throws SourceError, saying what was looked for.
FolderFiles files_of_folder(const std::filesystem::path& folder, std::string_view part);

// The file with the same stem and this extension, perhaps gzipped, if there is one.
std::optional<std::filesystem::path> companion_of(const std::filesystem::path& file,
                                                  std::string_view extension);

// Whether it is the bk.pl or the exs.pl of a folder that has both. Those are written for SWI-Prolog.
bool is_of_popper(const std::filesystem::path& file);

}  // namespace hotpack::runtime
