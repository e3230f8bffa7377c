// The one place where input bytes become text: unpacked, in UTF-8, and with "\n" ending each line.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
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

class Source {
 public:
  // Either may be gzipped. Throws ReadFailure.
  static Source file(const std::string& path);
  // Never waits for more than the end of the current line.
  static Source standard_input();
  static Source text(std::string text, std::string name);

  const std::string& name() const { return name_; }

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
  enum class Encoding : std::uint8_t { Unknown, Bytes, Utf16Little, Utf16Big };

  Source(std::string name, Fetch fetch, Progress progress = {})
      : name_(std::move(name)), fetch_(std::move(fetch)), progress_(std::move(progress)) {}

  bool fetch_text();
  void detect_encoding();
  void take_utf16();
  void unify_line_ends(std::size_t from);

  std::string name_;
  Fetch fetch_;
  Progress progress_;
  Encoding encoding_ = Encoding::Unknown;
  bool after_carriage_return_ = false;
  bool ended_ = false;
  bool added_newline_ = false;
  std::string raw_;
  std::string unfinished_;
  std::string lines_;
};

}  // namespace hotpack::wam
