#include "wam/text/source.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <bit>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "wam/text/byte_input.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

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

Source Source::file(const std::string& path, const std::string& encoding) {
  const auto input = std::make_shared<ByteInput>(path);
  const auto fetch = [input](std::string& bytes) { return input->fetch(bytes); };
  std::error_code failed;
  const auto size = static_cast<double>(std::filesystem::file_size(path, failed));
  if (failed) return {path, fetch, encoding};
  return {path, fetch, encoding, [input, size](std::size_t unread) {
            return share_read(unread, static_cast<double>(input->given())) *
                   static_cast<double>(input->used()) / std::max(size, 1.0);
          }};
}

Source Source::standard_input(const std::string& encoding) {
  return {"<stdin>",
          [input = std::make_shared<ByteInput>()](std::string& bytes) { return input->fetch(bytes); },
          encoding};
}

Source Source::text(std::string text, std::string name) {
  return {std::move(name), [rest = std::move(text)](std::string& bytes) mutable {
            if (rest.empty()) return false;
            append_all(bytes, rest);
            return true;
          }};
}

std::string Source::bad_byte_message() const {
  return fmt::format(
      "this line is not {} text; name the file's encoding with --encoding, such as windows-1252 or utf-16",
      encoding_.empty() ? "UTF-8" : encoding_);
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
  if (!is_ascii(lines_)) lines_ = replace_bad_bytes(lines_, {&kBadByte, 1});
  return lines_;
}

bool Source::fetch_text() {
  if (ended_) return false;
  ended_ = !fetch_(raw_);
  if (!has_started_) {
    if (raw_.size() < kByteOrderMark.size() && !ended_) return true;
    start_decoding();
  }
  const std::size_t before = unfinished_.size();
  converter_ ? decode() : append_all(unfinished_, raw_);
  if (!std::exchange(has_started_, true) && unfinished_.starts_with(kByteOrderMark))
    unfinished_.erase(0, kByteOrderMark.size());
  unify_line_ends(before);
  return true;
}

// A file that declares its encoding, as those do that hotpack writes, is read so beside files of any other.
void Source::start_decoding() {
  if (!encoding_.empty() &&
      (raw_.starts_with(kByteOrderMark) || raw_.find(":- encoding(utf8).") != std::string::npos))
    encoding_.clear();
  if (raw_.find(":- encoding(iso_latin_1).") != std::string::npos) encoding_ = "ISO-8859-1";
  // Zeros are valid UTF-8, so UTF-16 without its mark would otherwise pass for that.
  if (encoding_.empty() && progress_ && raw_.find('\0') < 2) throw ReadFailure(bad_byte_message());
  if (encoding_.empty()) return;
  iconv_t converter = iconv_open("UTF-8", encoding_.c_str());
  if (std::bit_cast<std::intptr_t>(converter) == -1)
    throw ReadFailure(fmt::format("--encoding {} is not among those that `iconv --list` names", encoding_));
  converter_.reset(converter, iconv_close);
}

// Leaves in raw_ the start of a character whose end is still to come.
void Source::decode() {
  // No encoding makes more of one byte.
  constexpr std::size_t kMostGrowth = 12;
  char* in = raw_.data();
  std::size_t in_left = raw_.size();
  std::string text(kMostGrowth * (in_left + 1), '\0');
  char* out = text.data();
  std::size_t out_left = text.size();
  while (iconv(converter_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX && (errno != EINVAL || ended_)) {
    *out++ = kBadByte;
    --out_left;
    ++in;
    --in_left;
  }
  if (ended_) iconv(converter_.get(), nullptr, nullptr, &out, &out_left);
  unfinished_.append(text.data(), out);
  raw_.erase(0, raw_.size() - in_left);
}

void Source::unify_line_ends(std::size_t from) {
  if (!after_carriage_return_ && unfinished_.find('\r', from) == std::string::npos) return;
  std::size_t kept = from;
  for (std::size_t at = from; at < unfinished_.size();) {
    if (after_carriage_return_ && unfinished_[at] == '\n') ++at;
    const std::size_t end = std::min(unfinished_.find('\r', at), unfinished_.size());
    std::string::traits_type::move(&unfinished_[kept], &unfinished_[at], end - at);
    kept += end - at;
    after_carriage_return_ = end < unfinished_.size();
    if (after_carriage_return_) unfinished_[kept++] = '\n';
    at = end + 1;
  }
  unfinished_.resize(kept);
}

}  // namespace hotpack::wam
