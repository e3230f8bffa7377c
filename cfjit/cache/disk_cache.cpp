#include "cfjit/cache/disk_cache.hpp"

#include <absl/cleanup/cleanup.h>
#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "cfjit/cache/build_identity.hpp"
#include "cfjit/cache/code_file.hpp"

namespace hotpack::cfjit {
namespace {

// A file is BUILD-LISTING.code, each as a hash of 16 digits. While it is written it has a further suffix.
constexpr std::size_t kHashDigits = 16;
constexpr std::string_view kSuffix = ".code";
constexpr std::uint64_t kBlockBytes = 4096;

// The folder may be one that the user keeps other things in.
bool is_ours(std::string_view name) {
  constexpr std::size_t kStem = (2 * kHashDigits) + 1;
  return name.size() >= kStem && name.substr(kStem).starts_with(kSuffix) && name[kHashDigits] == '-' &&
         name.find_first_not_of("0123456789abcdef-") == kStem;
}

bool is_private(const struct stat& status) {
  return status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

std::uint64_t space_for(std::uint64_t bytes) { return (bytes + kBlockBytes - 1) / kBlockBytes * kBlockBytes; }

// Stops when `visit(name)` returns false.
template <typename Visit>
void for_each_entry(int folder, Visit visit) {
  const int descriptor = openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  DIR* const entries = descriptor >= 0 ? fdopendir(descriptor) : nullptr;
  if (entries == nullptr) return;
  const absl::Cleanup finish = [entries] { closedir(entries); };
  while (const dirent* entry =
             readdir(entries)) {  // NOLINT(concurrency-mt-unsafe): nothing shares the stream
    if (is_ours(entry->d_name) && !visit(entry->d_name)) return;
  }
}

// Each new folder is private, whatever the umask.
void make_folders(const std::filesystem::path& path) {
  if (mkdir(path.c_str(), S_IRWXU) == 0 || errno != ENOENT || !path.has_relative_path()) return;
  make_folders(path.parent_path());
  mkdir(path.c_str(), S_IRWXU);
}

// Writing beyond `ulimit -f` would end the process with a signal.
bool exceeds_file_size_limit(std::uint64_t bytes) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && bytes > limit.rlim_cur;
}

std::string_view environment(const char* name) {
  const char* const value = secure_getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

std::filesystem::path default_cache_folder() {
  std::error_code ignored;
  if (const std::string_view named = environment("HOTPACK_CACHE"); !named.empty())
    return named == "off" ? "" : std::filesystem::absolute(named, ignored);
  // The XDG specification has a relative path ignored.
  if (const std::filesystem::path base = environment("XDG_CACHE_HOME"); base.is_absolute())
    return base / "hotpack";
  const std::filesystem::path home = environment("HOME");
  return home.is_absolute() ? home / ".cache/hotpack" : "";
}

DiskCache::DiskCache(std::filesystem::path folder, std::uint64_t max_bytes,
                     std::optional<std::uint64_t> build)
    : path_(std::move(folder)), max_bytes_(max_bytes), build_(build) {}

DiskCache::~DiskCache() {
  if (folder_ >= 0) close(folder_);
}

bool DiskCache::open_folder(bool create) {
  if (folder_ >= 0) return true;
  if (path_.empty() || (std::exchange(has_looked_, true) && !create)) return false;
  if (create) make_folders(path_);
  const int folder = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return false;
  if (!build_) build_ = identify_build();
  struct stat status{};
  if (!build_ || fstat(folder, &status) != 0 || !is_private(status)) {
    close(folder);
    return false;
  }
  folder_ = folder;
  return true;
}

std::string DiskCache::name_for(std::string_view listing) const {
  return fmt::format("{:016x}-{:016x}{}", build_.value_or(0), stable_hash(listing), kSuffix);
}

std::optional<CompiledCode> DiskCache::load(std::string_view listing) {
  if (const std::scoped_lock lock(mutex_); !open_folder(false)) return std::nullopt;
  // Something other than a file may have that name, and opening a pipe would wait.
  const int file = openat(folder_, name_for(listing).c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (file < 0) return std::nullopt;
  const absl::Cleanup finish = [file] { close(file); };
  struct stat status{};
  if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode) || !is_private(status) ||
      std::cmp_greater(status.st_size, max_bytes_))
    return std::nullopt;
  std::string bytes(static_cast<std::size_t>(status.st_size), '\0');
  if (read(file, bytes.data(), bytes.size()) != status.st_size) return std::nullopt;
  // The time of a file is that of its last use, to within this.
  constexpr std::time_t kSecondsBetweenTouches = 3600;
  if (status.st_mtime + kSecondsBetweenTouches < std::time(nullptr)) futimens(file, nullptr);
  return decode_code_file(bytes, build_.value_or(0), listing);
}

void DiskCache::store(std::string_view listing, const CompiledCode& code) {
  std::unique_lock lock(mutex_);
  if (!open_folder(true)) return;
  const std::string bytes = encode_code_file(code, build_.value_or(0), listing);
  if (space_for(bytes.size()) > max_bytes_ / 4 || exceeds_file_size_limit(bytes.size())) return;
  make_room(space_for(bytes.size()));
  lock.unlock();
  // Readers see a whole file or none. After a crash it may be torn, which its checksum shows.
  const std::string name = name_for(listing);
  const std::string draft =
      fmt::format("{}.{}.{}", name, gettid(), std::chrono::system_clock::now().time_since_epoch().count());
  const int file = openat(folder_, draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) return;
  const bool written = write(file, bytes.data(), bytes.size()) == std::ssize(bytes);
  if (close(file) != 0 || !written || renameat(folder_, draft.c_str(), folder_, name.c_str()) != 0)
    unlinkat(folder_, draft.c_str(), 0);
}

void DiskCache::make_room(std::uint64_t bytes) {
  if (bytes > room_) {
    std::vector<std::tuple<std::time_t, long, std::uint64_t, std::string>> files;
    std::uint64_t used = 0;
    for_each_entry(folder_, [&](const char* name) {
      if (struct stat status{}; fstatat(folder_, name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
        const std::uint64_t space = space_for(static_cast<std::uint64_t>(status.st_size));
        files.emplace_back(status.st_mtim.tv_sec, status.st_mtim.tv_nsec, space, name);
        used += space;
      }
      return true;
    });
    // It is measured again after a quarter has been added, as other processes may be adding too.
    room_ = max_bytes_ / 4;
    std::ranges::sort(files);
    for (const auto& [seconds, nanoseconds, space, name] : files) {
      if (used + room_ <= max_bytes_) break;
      unlinkat(folder_, name.c_str(), 0);
      used -= space;
    }
  }
  room_ -= bytes;
}

bool DiskCache::has_entries() {
  std::call_once(listed_, [this] {
    if (const std::scoped_lock lock(mutex_); !open_folder(false)) return;
    const std::string prefix = name_for("").substr(0, kHashDigits);
    for_each_entry(folder_,
                   [&](std::string_view name) { return !(has_entries_ = name.starts_with(prefix)); });
  });
  return has_entries_;
}

}  // namespace hotpack::cfjit
