// The one place where input bytes become text: unpacked, in UTF-8, and with "\n" ending each line.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace hotpack::wam {

// Lines and columns count from 1; columns count characters.
struct Position {
  std::uint32_t line = 1;
  std::uint32_t column = 1;
};

struct Place {
  std::string file;
  Position position;

  // "FILE:LINE:COLUMN: message"
  std::string describe(std::string_view message) const;
};

class SourceError : public std::runtime_error {
 public:
  SourceError(Place place, std::string message)
      : std::runtime_error(place.describe(message)), place_(std::move(place)), message_(std::move(message)) {}

  const Place& place() const { return place_; }
  const std::string& message() const { return message_; }

 private:
  Place place_;
  std::string message_;
};

// Why a file could not be opened or read. Whoever knows the place makes a SourceError of it.
class ReadFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Stands in a source's lines for each byte that is no text in its encoding. UTF-8 has no such byte. A reader
// may pass over it in a comment, and must refuse it anywhere else.
inline constexpr char kBadByte = '\xFF';

class Source {
 public:
  // Either may be gzipped. `encoding` is a name that iconv knows, or empty for UTF-8. Throws ReadFailure.
  static Source file(const std::string& path, const std::string& encoding = {});
  // Never waits for more than the end of the current line.
  static Source standard_input(const std::string& encoding = {});
  static Source text(std::string text, std::string name);

  const std::string& name() const { return name_; }

  // What to say of a kBadByte.
  std::string bad_byte_message() const;

  // One or more whole lines, valid until the next call; empty at the end. Throws ReadFailure.
  std::string_view next_lines();
  // Whether the last newline given was not in the input.
  bool added_newline() const { return added_newline_; }
  // The share of the input that is behind a reader who has `unread` bytes of the lines left. Empty unless it
  // is a regular file.
  std::optional<double> progress(std::size_t unread) const {
    return progress_ ? std::optional(std::clamp(progress_(unread + unfinished_.size()), 0.0, 1.0))
                     : std::nullopt;
  }

 private:
  // Appends bytes, or returns false at the end.
  using Fetch = std::function<bool(std::string&)>;
  using Progress = std::function<double(std::size_t unread)>;

  Source(std::string name, Fetch fetch, std::string encoding = {}, Progress progress = {})
      : name_(std::move(name)),
        encoding_(std::move(encoding)),
        fetch_(std::move(fetch)),
        progress_(std::move(progress)) {}

  bool fetch_text();
  void start_decoding();
  void decode();
  void unify_line_ends(std::size_t from);

  std::string name_;
  std::string encoding_;
  Fetch fetch_;
  Progress progress_;
  // Null for UTF-8.
  std::shared_ptr<void> converter_;
  bool has_started_ = false;
  bool after_carriage_return_ = false;
  bool ended_ = false;
  bool added_newline_ = false;
  std::string raw_;
  std::string unfinished_;
  std::string lines_;
};

}  // namespace hotpack::wam
