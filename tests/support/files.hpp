// Files for tests, and the command line as a user runs it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace hotpack::tests {

std::string read_file(const std::filesystem::path& path);

// The data sets and workloads, if they are there: HOTPACK_SHARED, or ../shared.
std::optional<std::filesystem::path> shared_folder();

struct CommandResult {
  int status;
  std::string output;
  std::string errors;
};

// Removed with all its files at the end of its scope.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  // Returns the file's path.
  std::string write(const std::string& name, std::string_view bytes) const;
  // Runs a shell command here, with the program under test first on the path.
  CommandResult run(const std::string& command) const;

 private:
  std::filesystem::path path_;
};

}  // namespace hotpack::tests
