// The files that a folder in Popper's, Aleph's or ACE's layout stands for.
#pragma once

#include <filesystem>
#include <vector>

namespace hotpack::runtime {

struct FolderFiles {
  std::vector<std::filesystem::path> data;
  std::vector<std::filesystem::path> examples;
};

// Throws SourceError, saying what was looked for.
FolderFiles files_of_folder(const std::filesystem::path& folder);

}  // namespace hotpack::runtime
