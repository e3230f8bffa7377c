#include "wam/text/unicode.hpp"

#include <cstring>

#include <algorithm>
#include <bit>
#include <clocale>
#include <cwctype>

namespace hotpack::wam {
namespace {

constexpr char32_t kAsciiLimit = 0x80;

// Not the process's locale: a file must read the same for every user. Null if the system has none.
locale_t unicode_locale() {
  static const locale_t kLocale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return kLocale;
}

CharClass classify_beyond_ascii(char32_t code) {
  constexpr char32_t kNoBreakSpace = 0xA0;
  constexpr char32_t kByteOrderMark = 0xFEFF;
  if (code == kNoBreakSpace || code == kByteOrderMark) return CharClass::Layout;
  const locale_t locale = unicode_locale();
  if (locale == nullptr) return CharClass::Lower;
  if (iswspace_l(code, locale) != 0) return CharClass::Layout;
  if (iswupper_l(code, locale) != 0) return CharClass::Upper;
  constexpr char32_t kFirstCombiningMark = 0x300;
  constexpr char32_t kLastCombiningMark = 0x36F;
  const bool combines = code >= kFirstCombiningMark && code <= kLastCombiningMark;
  return combines || iswalnum_l(code, locale) != 0 ? CharClass::Lower : CharClass::Symbol;
}

// Windows-1252 is Latin-1 but for these bytes, which Latin-1 text does not use.
char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view kHigh = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  return byte >= 0x80 && byte < 0xA0 ? kHigh[byte - 0x80] : byte;
}

}  // namespace

CharClass classify(char32_t code) {
  if (code >= kAsciiLimit) return classify_beyond_ascii(code);
  if (code >= 'a' && code <= 'z') return CharClass::Lower;
  if ((code >= 'A' && code <= 'Z') || code == '_') return CharClass::Upper;
  if (code >= '0' && code <= '9') return CharClass::Digit;
  if (code == ' ' || (code >= '\t' && code <= '\r')) return CharClass::Layout;
  constexpr std::string_view kSymbols = "+-*/\\^<>=~:.?@#&$";
  return kSymbols.find(static_cast<char>(code)) != std::string_view::npos ? CharClass::Symbol
                                                                          : CharClass::Other;
}

char32_t to_upper(char32_t code) {
  return unicode_locale() != nullptr ? towupper_l(code, unicode_locale()) : std::towupper(code);
}

char32_t to_lower(char32_t code) {
  return unicode_locale() != nullptr ? towlower_l(code, unicode_locale()) : std::towlower(code);
}

std::size_t utf8_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < kAsciiLimit) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  const bool valid = lead >= 0xC2 && lead <= 0xF4 && length <= text.size() &&
                     std::ranges::all_of(text.substr(1, length - 1), is_continuation_byte);
  if (!valid) return 0;
  const char* at = text.data();
  const char32_t code = take_utf8(at);
  const bool is_shortest = length == 2 || code >= (length == 3 ? 0x800U : 0x10000U);
  return is_shortest && is_character(code) ? length : 0;
}

void append_utf8(std::string& text, char32_t code) {
  if (code < kAsciiLimit) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned more = 1 + unsigned{code >= 0x800} + unsigned{code >= 0x10000};
  text += static_cast<char>((0xFF80U >> more) | (code >> (6 * more)));
  for (unsigned rest = more; rest-- > 0;) text += static_cast<char>(0x80 | ((code >> (6 * rest)) & 0x3F));
}

char32_t take_utf8(const char*& at) {
  const auto lead = static_cast<unsigned char>(*at++);
  if (lead < kAsciiLimit) return lead;
  const int length = std::countl_one(lead);
  char32_t code = lead & (0x7FU >> length);
  for (int taken = 1; taken < length; ++taken)
    code = (code << 6) | (static_cast<unsigned char>(*at++) & 0x3FU);
  return code;
}

std::size_t column_after(std::size_t column, std::string_view text) {
  if (const std::size_t line_end = text.rfind('\n'); line_end != std::string_view::npos) {
    text.remove_prefix(line_end + 1);
    column = 0;
  }
  return column + text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation_byte));
}

std::u32string decode_utf8(std::string_view text) {
  std::u32string codes;
  for (const char* at = text.data(); at < text.data() + text.size();) codes += take_utf8(at);
  return codes;
}

std::string encode_utf8(std::u32string_view codes) {
  std::string text;
  for (const char32_t code : codes) append_utf8(text, code);
  return text;
}

bool is_ascii(std::string_view text) {
  std::uint64_t all_bits = 0;
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    all_bits |= word;
  }
  for (const char byte : text) all_bits |= static_cast<unsigned char>(byte);
  return (all_bits & 0x8080808080808080) == 0;
}

std::string to_utf8(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = utf8_length(bytes);
    if (length == 0) append_utf8(text, from_windows_1252(static_cast<unsigned char>(bytes.front())));
    text += bytes.substr(0, length);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

}  // namespace hotpack::wam
