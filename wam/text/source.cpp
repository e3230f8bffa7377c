#include "wam/text/source.hpp"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "wam/text/byte_input.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {
namespace {

double share_read(std::size_t unread, double size) {
  return 1 - (static_cast<double>(unread) / std::max(size, 1.0));
}

// Empties `from`. A short text is mostly all there is, and then needs no copy.
void append_all(std::string& to, std::string& from) {
  if (to.empty()) to.swap(from);
  to += from;
  from.clear();
}

}  // namespace

std::string Place::describe(std::string_view message) const {
  return fmt::format("{}:{}:{}: {}", file, position.line, position.column, message);
}

Source Source::file(const std::string& path) {
  const auto input = std::make_shared<ByteInput>(path);
  const auto fetch = [input](std::string& bytes) { return input->fetch(bytes); };
  std::error_code failed;
  const auto size = static_cast<double>(std::filesystem::file_size(path, failed));
  if (failed) return {path, fetch};
  return {path, fetch, [input, size](std::size_t unread) {
            return share_read(unread, static_cast<double>(input->given())) *
                   static_cast<double>(input->used()) / std::max(size, 1.0);
          }};
}

Source Source::standard_input() {
  return {"<stdin>",
          [input = std::make_shared<ByteInput>()](std::string& bytes) { return input->fetch(bytes); }};
}

Source Source::text(std::string text, std::string name) {
  return {std::move(name), [rest = std::move(text)](std::string& bytes) mutable {
            if (rest.empty()) return false;
            append_all(bytes, rest);
            return true;
          }};
}

std::string_view Source::next_lines() {
  std::size_t searched = 0;
  while (unfinished_.find('\n', searched) == std::string::npos) {
    searched = unfinished_.size();
    if (fetch_text()) continue;
    if (unfinished_.empty()) return {};
    unfinished_ += '\n';
    added_newline_ = true;
  }
  const std::size_t whole = unfinished_.rfind('\n') + 1;
  lines_.swap(unfinished_);
  unfinished_.assign(lines_, whole);
  lines_.resize(whole);
  if (!is_ascii(lines_)) lines_ = to_utf8(lines_);
  return lines_;
}

bool Source::fetch_text() {
  if (ended_) return false;
  ended_ = !fetch_(raw_);
  if (encoding_ == Encoding::Unknown) {
    if (raw_.size() < 3 && !ended_) return true;
    detect_encoding();
  }
  const std::size_t before = unfinished_.size();
  if (encoding_ == Encoding::Bytes) {
    append_all(unfinished_, raw_);
  } else {
    take_utf16();
    if (ended_ && !raw_.empty()) throw ReadFailure("the UTF-16 text ends in the middle of a character");
  }
  unify_line_ends(before);
  return true;
}

void Source::detect_encoding() {
  const auto skip = [this](std::string_view mark) {
    if (!raw_.starts_with(mark)) return false;
    raw_.erase(0, mark.size());
    return true;
  };
  // Without a mark, UTF-16 shows by the zero half of its first character.
  if (skip("\xFF\xFE") || (raw_.size() >= 2 && raw_[0] != 0 && raw_[1] == 0)) {
    encoding_ = Encoding::Utf16Little;
  } else if (skip("\xFE\xFF") || (raw_.size() >= 2 && raw_[0] == 0 && raw_[1] != 0)) {
    encoding_ = Encoding::Utf16Big;
  } else {
    skip("\xEF\xBB\xBF");
    encoding_ = Encoding::Bytes;
  }
}

void Source::take_utf16() try {
  const std::size_t high = encoding_ == Encoding::Utf16Little ? 1 : 0;
  std::u16string units(raw_.size() / 2, 0);
  for (std::size_t at = 0; at < units.size(); ++at)
    units[at] =
        char16_t((std::uint8_t(raw_[(2 * at) + high]) << 8) | std::uint8_t(raw_[(2 * at) + 1 - high]));
  // The first half of a character waits for its second.
  if (!units.empty() && (units.back() & 0xFC00) == 0xD800) units.pop_back();
  utf8::utf16to8(units.begin(), units.end(), std::back_inserter(unfinished_));
  raw_.erase(0, 2 * units.size());
} catch (const utf8::exception&) {
  throw ReadFailure("the UTF-16 text has half a character");
}

void Source::unify_line_ends(std::size_t from) {
  if (!after_carriage_return_ && unfinished_.find('\r', from) == std::string::npos) return;
  std::size_t kept = from;
  for (std::size_t at = from; at < unfinished_.size(); ++at) {
    const char byte = unfinished_[at];
    if (byte != '\n' || !after_carriage_return_) unfinished_[kept++] = byte == '\r' ? '\n' : byte;
    after_carriage_return_ = byte == '\r';
  }
  unfinished_.resize(kept);
}

}  // namespace hotpack::wam
