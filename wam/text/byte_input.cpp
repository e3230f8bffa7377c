#include "wam/text/byte_input.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <system_error>
#include <utility>

#include "wam/text/source.hpp"

namespace hotpack::wam {
namespace {

using namespace std::string_view_literals;

constexpr unsigned kChunkBytes = 64U << 10;
constexpr std::string_view kGzipMark = "\x1F\x8B";

// How other files start that users take for text, and what to do with them.
constexpr std::pair<std::string_view, const char*> kOtherFormats[] = {
    {"PK\x03\x04", "it is a zip archive or a workbook; unpack it, or save it as CSV"},
    {"\xD0\xCF\x11\xE0", "it is a workbook; save it as CSV"},
    {"BZh91AY", "it is packed with bzip2; unpack it, or use gzip"},
    {"\xFD\x37zXZ", "it is packed with xz; unpack it, or use gzip"},
    {"\x28\xB5\x2F\xFD", "it is packed with zstd; unpack it, or use gzip"},
    {"PAR1\x15", "it is Parquet; give it a name that ends in .parquet"},
    {"SQLite format 3\0"sv, "it is a SQLite database; give it a name that ends in .db or .sqlite"}};

[[noreturn]] void fail_with_errno() { throw ReadFailure(std::generic_category().message(errno)); }
[[noreturn]] void fail_as_damaged() { throw ReadFailure("the gzip data is damaged or cut short"); }

}  // namespace

ByteInput::ByteInput(const std::string& path)
    : descriptor_(open(path.c_str(), O_RDONLY | O_CLOEXEC)), owns_descriptor_(true) {
  if (descriptor_ < 0) fail_with_errno();
}

ByteInput::~ByteInput() {
  if (format_ == Format::Gzip) inflateEnd(&stream_);
  if (owns_descriptor_) close(descriptor_);
}

bool ByteInput::fetch(std::string& bytes) {
  const std::size_t before = bytes.size();
  if (format_ == Format::Unknown) {
    if (!read_more(waiting_)) return false;
    detect_format();
  }
  if (format_ == Format::Gzip) {
    while (bytes.size() == before && inflate_some(bytes)) {
    }
  } else if (waiting_.empty()) {
    read_more(bytes);
  } else {
    bytes += std::exchange(waiting_, {});
  }
  given_ += bytes.size() - before;
  return bytes.size() > before;
}

bool ByteInput::read_more(std::string& bytes) {
  const std::size_t before = bytes.size();
  bytes.resize(before + kChunkBytes);
  const ssize_t count = TEMP_FAILURE_RETRY(read(descriptor_, &bytes[before], kChunkBytes));
  bytes.resize(before + static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  if (count < 0) fail_with_errno();
  read_ += bytes.size() - before;
  return count > 0;
}

bool ByteInput::at_gzip_start() {
  if (waiting_ == kGzipMark.substr(0, 1)) read_more(waiting_);
  return waiting_.starts_with(kGzipMark);
}

void ByteInput::detect_format() {
  for (const auto& [mark, advice] : kOtherFormats) {
    if (waiting_.starts_with(mark)) throw ReadFailure(advice);
  }
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  const bool is_gzip = at_gzip_start();
  if (is_gzip && inflateInit2(&stream_, kGzipWindow) != Z_OK) throw std::bad_alloc();
  format_ = is_gzip ? Format::Gzip : Format::Plain;
}

bool ByteInput::inflate_some(std::string& bytes) {
  if (is_between_members_ && !start_next_member()) return false;
  const std::size_t before = bytes.size();
  bytes.resize(before + kChunkBytes);
  stream_.next_in = reinterpret_cast<Bytef*>(waiting_.data());
  stream_.avail_in = static_cast<uInt>(waiting_.size());
  stream_.next_out = reinterpret_cast<Bytef*>(&bytes[before]);
  stream_.avail_out = kChunkBytes;
  const int status = inflate(&stream_, Z_SYNC_FLUSH);
  bytes.erase(bytes.size() - stream_.avail_out);
  waiting_.erase(0, waiting_.size() - stream_.avail_in);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  // It says this when it can do nothing without more input.
  if (status == Z_BUF_ERROR ? !read_more(waiting_) : status != Z_OK && status != Z_STREAM_END)
    fail_as_damaged();
  is_between_members_ = status == Z_STREAM_END;
  return true;
}

// Files that were gzipped one by one may follow each other, and tape archivers pad with zeros.
bool ByteInput::start_next_member() {
  while (waiting_.erase(0, waiting_.find_first_not_of('\0')).empty()) {
    if (!read_more(waiting_)) return false;
  }
  if (!at_gzip_start())
    throw ReadFailure(fmt::format("other bytes follow the gzip data, from byte {} on", used() + 1));
  inflateReset(&stream_);
  return true;
}

}  // namespace hotpack::wam
