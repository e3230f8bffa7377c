#include "runtime/base/files/whole_file.hpp"

#include <absl/cleanup/cleanup.h>
#include <absl/strings/numbers.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <utility>

#include "hotpack/error.hpp"

namespace hotpack {
namespace {

namespace fs = std::filesystem;

constexpr const char* kOwnDescriptors = "/proc/self/fd";

// -1 unless the path names one of this process's.
int descriptor_named(const fs::path& path) {
  std::error_code ignored;
  int number = -1;
  return fs::equivalent(path.parent_path(), kOwnDescriptors, ignored) &&
                 absl::SimpleAtoi(path.filename().string(), &number)
             ? number
             : -1;
}

// Where the links lead, even if nothing is there yet. It is a link still if they go round.
fs::path end_of_links(const fs::path& start) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  fs::path path = fs::absolute(start, ignored);
  for (int links = 0; links < kMostLinks && descriptor_named(path) < 0 && fs::is_symlink(path, ignored);
       ++links)
    path = path.parent_path() / fs::read_symlink(path, ignored);
  return path;
}

fs::path draft_beside(const fs::path& target) {
  return target.parent_path() / fmt::format(".hotpack-{:08x}", std::random_device()());
}

}  // namespace

class OutputFile::Draft {
 public:
  explicit Draft(std::string path) : path_(std::move(path)), target_(end_of_links(path_)) {
    struct stat old{};
    const bool exists = stat(target_.c_str(), &old) == 0;
    require(exists || errno == ENOENT);
    if (const int named = descriptor_named(target_); named >= 0) {
      descriptor_ = fcntl(named, F_DUPFD_CLOEXEC, 0);
    } else if (exists && !S_ISREG(old.st_mode)) {
      descriptor_ = open(target_.c_str(), O_WRONLY | O_CLOEXEC);
    } else {
      require(!exists || access(target_.c_str(), W_OK) == 0);
      open_draft(exists ? old.st_mode & ACCESSPERMS : DEFFILEMODE);
      // As far as this user may.
      if (exists && descriptor_ >= 0) {
        std::ignore = fchown(descriptor_, old.st_uid, old.st_gid);
        fchmod(descriptor_, old.st_mode & ACCESSPERMS);
      }
    }
    require(descriptor_ >= 0);
  }
  ~Draft() {
    if (descriptor_ >= 0) close(descriptor_);
    if (has_name_) unlink(name_.c_str());
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  void add(std::string_view bytes) {
    constexpr std::size_t kPieceBytes = std::size_t{64} << 10;
    pending_ += bytes;
    // Whoever reads a pipe or a terminal is waiting for it.
    if (name_.empty() || pending_.size() >= kPieceBytes) flush();
  }

  void commit() {
    flush();
    if (name_.empty()) return require(close(std::exchange(descriptor_, -1)) == 0);
    require(fsync(descriptor_) == 0 || errno == EINVAL);
    if (!has_name_) {
      const std::string open_file = fmt::format("{}/{}", kOwnDescriptors, descriptor_);
      require(linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, name_.c_str(), AT_SYMLINK_FOLLOW) == 0);
      has_name_ = true;
    }
    require(close(std::exchange(descriptor_, -1)) == 0 && std::rename(name_.c_str(), target_.c_str()) == 0);
    has_name_ = false;
  }

 private:
  // A file without a name leaves nothing behind when the process is killed, but not every file system has
  // them.
  void open_draft(mode_t mode) {
    name_ = draft_beside(target_);
    if (access(kOwnDescriptors, X_OK) == 0)
      descriptor_ = open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
    if (descriptor_ >= 0) return;
    descriptor_ = open(name_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
    has_name_ = descriptor_ >= 0;
  }

  void flush() {
    while (!pending_.empty()) {
      const ssize_t written = ::write(descriptor_, pending_.data(), pending_.size());
      require(written >= 0 || errno == EINTR);
      if (written > 0) pending_.erase(0, static_cast<std::size_t>(written));
    }
  }

  // If it does not hold, errno says why.
  void require(bool holds) const {
    if (holds) return;
    const std::string why = std::generic_category().message(errno);
    throw InputError({path_}, "cannot write this file: " + why);
  }

  std::string path_;
  fs::path target_;
  // What the draft is called until it takes the target's place. Empty if the target itself is written to.
  fs::path name_;
  bool has_name_ = false;
  int descriptor_ = -1;
  std::string pending_;
};

OutputFile::OutputFile(std::string path) : draft_(std::make_unique<Draft>(std::move(path))) {}

OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view bytes) { draft_->add(bytes); }

void OutputFile::commit(std::string_view last_bytes) {
  draft_->add(last_bytes);
  draft_->commit();
}

void runtime::write_whole_folder(const fs::path& folder, const std::function<void(const fs::path&)>& fill) {
  std::error_code failure;
  const auto require_made = [&] {
    if (failure) throw InputError({folder}, "cannot make this folder: " + failure.message());
  };
  const fs::path target = end_of_links(folder.has_filename() ? folder : folder.parent_path());
  // One that is there is filled in place, since it may be a mount point or somebody's working folder.
  const fs::path draft = fs::exists(target, failure) ? target : draft_beside(target);
  fs::create_directories(draft, failure);
  require_made();
  if (!fs::is_empty(draft, failure))
    throw InputError({folder}, "this folder is not empty, and nothing in it will be overwritten");
  absl::Cleanup undo = [&] {
    for (const fs::directory_entry& entry : fs::directory_iterator(draft, failure))
      fs::remove(entry, failure);
    if (draft != target) fs::remove(draft, failure);
  };
  try {
    fill(draft);
  } catch (const InputError& error) {
    throw InputError({folder / fs::path(error.place().file).filename()}, error.message());
  }
  if (draft != target) fs::rename(draft, target, failure);
  require_made();
  std::move(undo).Cancel();
}

}  // namespace hotpack
