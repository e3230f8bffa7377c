// The bytes of a file or a pipe, unpacked if they are gzipped. It throws ReadFailure.
#pragma once

#include <zlib.h>

#include <string>

namespace hotpack::wam {

class ByteInput {
 public:
  // Standard input.
  ByteInput() = default;
  explicit ByteInput(const std::string& path);
  ~ByteInput();
  ByteInput(const ByteInput&) = delete;
  ByteInput& operator=(const ByteInput&) = delete;

  // Appends some bytes, or returns false at the end. It waits for no more than the input has ready.
  bool fetch(std::string& bytes);

  // The bytes that it has given, and those of the file that they came from.
  std::size_t given() const { return given_; }
  std::size_t used() const { return read_ - waiting_.size(); }

 private:
  enum class Format : std::uint8_t { Unknown, Plain, Gzip };

  bool read_more(std::string& bytes);
  bool at_gzip_start();
  void detect_format();
  bool inflate_some(std::string& bytes);
  bool start_next_member();

  int descriptor_ = 0;
  bool owns_descriptor_ = false;
  Format format_ = Format::Unknown;
  // Read, and not yet unpacked or given.
  std::string waiting_;
  z_stream stream_{};
  bool is_between_members_ = false;
  std::size_t read_ = 0;
  std::size_t given_ = 0;
};

}  // namespace hotpack::wam
