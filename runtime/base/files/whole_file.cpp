#include "runtime/base/files/whole_file.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>

#include "hotpack/error.hpp"

namespace hotpack::runtime {
namespace {

namespace fs = std::filesystem;

std::error_code write_bytes(const fs::path& path, const char* mode, std::string_view bytes) {
  std::FILE* const file = std::fopen(path.c_str(), mode);
  if (file == nullptr) return {errno, std::generic_category()};
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() &&
                       std::fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
  const int failure = written ? 0 : errno;
  return {std::fclose(file) != 0 && written ? errno : failure, std::generic_category()};
}

std::error_code replace_file(const fs::path& path, std::string_view bytes) {
  std::error_code ignored;
  const fs::file_status before = fs::status(path, ignored);
  if (fs::exists(before) && !fs::is_regular_file(before)) return write_bytes(path, "we", bytes);
  const fs::path target = fs::exists(before) ? fs::canonical(path, ignored) : path;
  const fs::path draft = target.parent_path() / fmt::format(".hotpack-{:08x}", std::random_device()());
  std::error_code failure = write_bytes(draft, "wxe", bytes);
  if (!failure && fs::exists(before)) fs::permissions(draft, before.permissions(), ignored);
  if (!failure) fs::rename(draft, target, failure);
  if (failure) fs::remove(draft, ignored);
  return failure;
}

}  // namespace

void write_whole_file(const std::string& path, std::string_view bytes) {
  if (const std::error_code failure = replace_file(path, bytes))
    throw InputError({path}, "cannot write this file: " + failure.message());
}

}  // namespace hotpack::runtime
