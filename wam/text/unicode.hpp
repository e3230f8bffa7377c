// UTF-8, the encoding of all text inside the engine, and Prolog's classes of characters.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hotpack::wam {

inline constexpr char32_t kLastCharacter = 0x10FFFF;

// UTF-16's surrogates are none, and have no form in UTF-8.
constexpr bool is_character(std::int64_t code) {
  return (code >= 0 && code < 0xD800) || (code > 0xDFFF && code <= kLastCharacter);
}

enum class CharClass : std::uint8_t { Other, Layout, Lower, Upper, Digit, Symbol };

// The underscore is Upper. Beyond ASCII, letters without case are Lower.
CharClass classify(char32_t code);
inline bool is_alphanumeric(CharClass kind) {
  return kind == CharClass::Lower || kind == CharClass::Upper || kind == CharClass::Digit;
}

// Whether other Prologs too read the character without quotes, at this place of a name of its class.
bool is_portable_in_name(char32_t code, bool is_first);

// What char_type/2 goes by. Beyond ASCII it differs from the class: a Letter has no case.
enum class CharType : std::uint8_t { Other, Layout, Lower, Upper, Digit, Symbol, Letter };
CharType char_type_of(char32_t code);
// The last of the characters from this one on that have its type.
char32_t end_of_char_type(char32_t code);

char32_t to_upper(char32_t code);
char32_t to_lower(char32_t code);

inline bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }
std::size_t count_characters(std::string_view text);
void append_utf8(std::string& text, char32_t code);
// Steps over one character of valid UTF-8.
char32_t take_utf8(const char*& at);
// The column that output is in after `text`, counting from 0.
std::size_t column_after(std::size_t column, std::string_view text);
bool is_ascii(std::string_view text);
bool is_utf8(std::string_view bytes);
// Those that are no part of a UTF-8 character.
std::string replace_bad_bytes(std::string_view bytes, std::string_view replacement = "\uFFFD");
std::u32string decode_utf8(std::string_view text);
std::string encode_utf8(std::u32string_view codes);

}  // namespace hotpack::wam
