// Machine code kept between runs, one file for each listing.
// What is read here is executed, so it is taken only from a folder and a file that belong to the user and
// that nobody else can write. Any doubt or failure is a miss, never an error.
#pragma once

#include <filesystem>
#include <mutex>
#include <optional>

#include "cfjit/backend/native_backend.hpp"

namespace hotpack::cfjit {

// By HOTPACK_CACHE, or else in the user's XDG cache folder. Empty if there is to be none.
std::filesystem::path default_cache_folder();

// Safe to share between threads, and its folder between processes. Nothing is touched before it is needed.
class DiskCache {
 public:
  static constexpr std::uint64_t kDefaultBytes = std::uint64_t{64} << 20;

  // `build` stands for all that the code depends on but its listing; unless given, it is identify_build().
  explicit DiskCache(std::filesystem::path folder, std::uint64_t max_bytes = kDefaultBytes,
                     std::optional<std::uint64_t> build = {});
  ~DiskCache();
  DiskCache(const DiskCache&) = delete;
  DiskCache& operator=(const DiskCache&) = delete;

  std::optional<CompiledCode> load(std::string_view listing);
  // Makes the folder if need be, and drops the oldest files once it is full.
  void store(std::string_view listing, const CompiledCode& code);
  // Whether an earlier run of this build has left code.
  bool has_entries();

 private:
  // Both need the lock. The first returns whether the folder can be used.
  bool open_folder(bool create);
  void make_room(std::uint64_t bytes);
  std::string name_for(std::string_view listing) const;

  std::filesystem::path path_;
  std::uint64_t max_bytes_;
  std::mutex mutex_;
  std::optional<std::uint64_t> build_;
  bool has_looked_ = false;
  int folder_ = -1;
  // What may still be written before the folder is measured again.
  std::uint64_t room_ = 0;
  std::once_flag listed_;
  bool has_entries_ = false;
};

}  // namespace hotpack::cfjit
