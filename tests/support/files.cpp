#include "tests/support/files.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace hotpack::tests {

namespace fs = std::filesystem;

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::optional<fs::path> shared_folder() {
  const char* const named = std::getenv("HOTPACK_SHARED");  // NOLINT(concurrency-mt-unsafe)
  const fs::path folder = fs::path(HOTPACK_SOURCE_DIR) / (named != nullptr ? named : "../shared");
  return fs::exists(folder / "workloads") ? std::optional(folder) : std::nullopt;
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = fs::temp_directory_path() / "hotpack-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, std::string_view bytes) const {
  const fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

CommandResult TemporaryFolder::run(const std::string& command) const {
  const std::string line =
      fmt::format("cd '{}' && PATH='{}':\"$PATH\" && ({}) >.output 2>.errors </dev/null", path_.string(),
                  fs::path(HOTPACK_PROGRAM).parent_path().string(), command);
  const int status = std::system(line.c_str());  // NOLINT(concurrency-mt-unsafe)
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(path_ / ".output"),
          read_file(path_ / ".errors")};
}

}  // namespace hotpack::tests
