#include "wam/text/unicode.hpp"

#include <utf8.h>
#include <utf8proc.h>

#include <algorithm>
#include <clocale>
#include <cstring>
#include <cwctype>
#include <utility>
#include <vector>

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

// As in "Ll", for a letter in lower case.
std::string_view category_of(char32_t code) {
  return utf8proc_category_string(static_cast<utf8proc_int32_t>(code));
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

bool is_portable_in_name(char32_t code, bool is_first) {
  if (code < kAsciiLimit) return true;
  const std::string_view category = category_of(code);
  if (classify(code) == CharClass::Symbol) return category.starts_with('S') || category.starts_with('P');
  return category.starts_with('L') ||
         (!is_first && (category == "Mn" || category == "Mc" || category == "Nd"));
}

CharType char_type_of(char32_t code) {
  const CharClass kind = classify(code);
  if (code < kAsciiLimit) return CharType(kind);
  const std::string_view category = category_of(code);
  if (category == "Cc" || category == "Cs" || category == "Cn") return CharType::Other;
  return kind == CharClass::Lower && category != "Ll" && to_upper(code) == code ? CharType::Letter
                                                                                : CharType(kind);
}

char32_t end_of_char_type(char32_t code) {
  static const std::vector<char32_t> kEnds = [] {
    std::vector<char32_t> ends;
    CharType type = char_type_of(0);
    for (char32_t next = 1; next <= kLastCharacter; ++next) {
      const CharType before = std::exchange(type, char_type_of(next));
      if (type != before) ends.push_back(next - 1);
    }
    ends.push_back(kLastCharacter);
    return ends;
  }();
  return *std::ranges::lower_bound(kEnds, code);
}

std::size_t count_characters(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation_byte));
}

char32_t to_upper(char32_t code) {
  return unicode_locale() != nullptr ? towupper_l(code, unicode_locale()) : std::towupper(code);
}

char32_t to_lower(char32_t code) {
  return unicode_locale() != nullptr ? towlower_l(code, unicode_locale()) : std::towlower(code);
}

void append_utf8(std::string& text, char32_t code) {
  utf8::unchecked::append(code, std::back_inserter(text));
}

char32_t take_utf8(const char*& at) { return utf8::unchecked::next(at); }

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

bool is_utf8(std::string_view bytes) { return is_ascii(bytes) || utf8::is_valid(bytes.begin(), bytes.end()); }

std::string replace_bad_bytes(std::string_view bytes, std::string_view replacement) {
  std::string text;
  for (const auto* rest = bytes.begin(); rest != bytes.end();) {
    const auto* const invalid = utf8::find_invalid(rest, bytes.end());
    text.append(rest, invalid);
    if (invalid == bytes.end()) break;
    text += replacement;
    rest = invalid + 1;
  }
  return text;
}

}  // namespace hotpack::wam
