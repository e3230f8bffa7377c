#include "wam/text/lexer.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <cstring>

#include "wam/term/number.hpp"

namespace hotpack::wam {
namespace {

constexpr int kMaxBase = 36;

const std::array<CharClass, 128> kAsciiClasses = [] {
  std::array<CharClass, 128> classes{};
  for (char32_t code = 0; code < classes.size(); ++code) classes[code] = classify(code);
  return classes;
}();

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

const std::array<bool, 256> kIsInAsciiWord = [] {
  std::array<bool, 256> is_in_word{};
  for (char32_t code = 0; code < kAsciiClasses.size(); ++code)
    is_in_word[code] = is_alphanumeric(classify(code));
  return is_in_word;
}();

const char* skip_ascii_word(const char* at) {
  while (kIsInAsciiWord[static_cast<unsigned char>(*at)]) ++at;
  return at;
}

int digit_value(char byte) {
  if (is_digit(byte)) return byte - '0';
  const int letter = (byte | 0x20) - 'a';
  return letter >= 0 && letter < 26 ? letter + 10 : kMaxBase;
}

bool groups_digits(char byte) { return byte == '_' || byte == ' '; }

const char* skip_digits(const char* at) {
  while (is_digit(*at)) ++at;
  return at;
}

const char* skip_exponent(const char* at) {
  if (*at != 'e' && *at != 'E') return at;
  const char* const digits = at + (at[1] == '+' || at[1] == '-' ? 2 : 1);
  return is_digit(*digits) ? skip_digits(digits) : at;
}

const char* skip_fraction(const char* at) { return *at == '.' && is_digit(at[1]) ? skip_digits(at + 1) : at; }

// SWI-Prolog passes over any first line that starts with #, and its users' files have titles there. One that
// starts a term, such as #=(X, Y) or #(a), stays.
bool starts_with_remark(std::string_view lines) {
  return lines.starts_with('#') &&
         (lines[1] == '#' ||
          (lines[1] != '(' && classify(static_cast<unsigned char>(lines[1])) != CharClass::Symbol));
}

}  // namespace

void Lexer::fail(Position position, std::string_view message) const {
  throw SourceError({source_.name(), position}, fmt::format("{}{}", kSyntaxErrorPrefix, message));
}

char32_t Lexer::decode(const char*& at) const {
  if (*at == kBadByte) throw SourceError({source_.name(), here()}, source_.bad_byte_message());
  return take_utf8(at);
}

[[gnu::always_inline]] inline CharClass Lexer::peek_class(const char* at) const {
  const auto byte = static_cast<unsigned char>(*at);
  return byte < kAsciiClasses.size() ? kAsciiClasses[byte] : classify(decode(at));
}

[[gnu::always_inline]] inline char32_t Lexer::take() {
  if ((*at_ & 0x80) != 0) {
    const char* const start = at_;
    const char32_t code = decode(at_);
    line_start_ += at_ - start - 1;
    return code;
  }
  if (*at_ == '\n') {
    ++line_;
    line_start_ = at_ + 1;
  }
  return static_cast<char32_t>(*at_++);
}

char32_t Lexer::take_any() { return *at_ == kBadByte ? static_cast<unsigned char>(*at_++) : take(); }

bool Lexer::fetch_lines() {
  try {
    ++fetches_;
    const std::string_view lines = source_.next_lines();
    line_start_ = at_ = lines.data();
    end_ = at_ + lines.size();
    if (std::exchange(allows_shell_line_, false) && starts_with_remark(lines)) at_ += lines.find('\n');
    return !lines.empty();
  } catch (const ReadFailure& failure) {
    throw SourceError({source_.name(), {line_, 1}}, fmt::format("cannot read this file: {}", failure.what()));
  }
}

std::int32_t Lexer::peek_character() {
  if (!refill() || (source_.added_newline() && at_ + 1 == end_)) return -1;
  const char* ahead = at_;
  return static_cast<std::int32_t>(decode(ahead));
}

std::int32_t Lexer::take_character() {
  return peek_character() >= 0 ? static_cast<std::int32_t>(take()) : -1;
}

void Lexer::skip_clause() {
  if (token_.kind == Token::Kind::End) return;
  while (refill() && (take_any() != '.' || *at_ == kBadByte || peek_class(at_) != CharClass::Layout)) {
  }
}

[[gnu::always_inline]] inline bool Lexer::skip_layout() {
  while (refill()) {
    if (peek_class(at_) == CharClass::Layout) {
      take();
    } else if (*at_ == '%') {
      at_ = std::find(at_, end_, '\n');
    } else if (*at_ == '/' && at_[1] == '*') {
      skip_block_comment();
    } else {
      return true;
    }
  }
  return false;
}

void Lexer::skip_block_comment() {
  const Position start = here();
  at_ += 2;
  while (refill()) {
    if (take_any() == '*' && *at_ == '/') {
      ++at_;
      return;
    }
  }
  fail(start, "this comment is never closed");
}

Lexer::Mark Lexer::mark_token() {
  token_.kind = Token::Kind::EndOfInput;
  skip_layout();
  token_.position = here();
  return mark();
}

std::size_t Lexer::match(Mark earlier, std::size_t most) const {
  if (earlier.fetches != fetches_) return 0;
  most = std::min(most, static_cast<std::size_t>(end_ - at_));
  std::size_t same = 0;
  while (same + sizeof(Word) <= most && std::memcmp(at_ + same, earlier.at + same, sizeof(Word)) == 0)
    same += sizeof(Word);
  while (same < most && at_[same] == earlier.at[same]) ++same;
  return same;
}

void Lexer::advance() {
  token_.kind = Token::Kind::EndOfInput;
  const bool more = skip_layout();
  token_.position = here();
  token_.quoted = false;
  if (!more) return;
  switch (peek_class(at_)) {
    case CharClass::Lower: return read_name(take_word());
    case CharClass::Digit: return read_number(false);
    case CharClass::Symbol: return read_symbols();
    case CharClass::Upper:
      token_.kind = Token::Kind::Variable;
      token_.text = take_word();
      return;
    default: break;
  }
  switch (*at_) {
    case '\'':
    case '"':
    case '`': return read_quoted();
    case '!':
    case ';': return read_name({at_++, 1});
    case '(':
    case ')':
    case '[':
    case ']':
    case '{':
    case '}':
    case ',':
    case '|':
      token_.kind = Token::Kind::Punctuation;
      token_.text = {at_++, 1};
      token_.follower = *at_;
      return;
    default: fail(here(), fmt::format("unexpected character with code {}", int{*at_}));
  }
}

Lexer::PlainArgument Lexer::take_plain_argument() {
  constexpr std::ptrdiff_t kSafeDigits = 15;
  const char* const start = at_ + (*at_ == ' ' ? 1 : 0);
  const char* const digits = start + (*start == '-' ? 1 : 0);
  const bool is_number = is_digit(*digits);
  const char* const whole_end = is_number ? skip_digits(digits) : skip_ascii_word(start);
  const char* const end = is_number ? skip_fraction(whole_end) : whole_end;
  if (end == start || (*end != ',' && *end != ')') || (is_number && end - digits > kSafeDigits)) return {};
  at_ = end + 1;
  const std::string_view text(start, end);
  if (!is_number) return {*end, peek_class(start) == CharClass::Lower ? atoms_->intern(text) : Cell(), text};
  std::int64_t value = 0;
  for (const char digit : std::string_view(digits, whole_end)) value = (10 * value) + (digit - '0');
  if (end == whole_end) return {*end, Cell::integer(digits == start ? value : -value)};
  // A double holds both of these exactly, so their quotient is rounded as the decimal should be.
  std::int64_t scale = 1;
  for (const char digit : std::string_view(whole_end + 1, end)) {
    value = (10 * value) + (digit - '0');
    scale *= 10;
  }
  const double size = static_cast<double>(value) / static_cast<double>(scale);
  return {*end, make_float(*arena_, digits == start ? size : -size)};
}

std::string_view Lexer::take_word() {
  const char* const start = at_;
  at_ = skip_ascii_word(at_);
  while (is_alphanumeric(peek_class(at_))) take();
  return {start, at_};
}

void Lexer::read_name(std::string_view text) {
  token_.kind = Token::Kind::Name;
  token_.text = text;
  token_.value = atoms_->intern(text);
  token_.follower = *at_;
}

void Lexer::read_symbols() {
  const char* const start = at_;
  if (*at_ == '.' && (at_[1] == '%' || peek_class(at_ + 1) == CharClass::Layout)) {
    token_.kind = Token::Kind::End;
    token_.text = {at_++, 1};
    return;
  }
  while (peek_class(at_) == CharClass::Symbol) take();
  read_name({start, at_});
}

void Lexer::read_quoted() {
  const char32_t quote = take();
  buffer_.clear();
  for (;;) {
    if (!refill() || *at_ == '\n') fail(token_.position, "this quote is not closed on its line");
    char32_t code = take();
    if (code == quote) {
      if (static_cast<char32_t>(*at_) != quote) break;
      take();
    } else if (code == '\\' && !read_escape(code)) {
      continue;
    }
    append_utf8(buffer_, code);
  }
  if (quote == '\'') {
    read_name(buffer_);
    token_.quoted = true;
    return;
  }
  token_.kind = quote == '"' ? Token::Kind::String : Token::Kind::Codes;
  token_.text = buffer_;
}

bool Lexer::read_escape(char32_t& code) {
  constexpr std::string_view kLetters = "abefnrstv\\'\"`";
  constexpr std::string_view kMeanings = "\a\b\x1B\f\n\r \t\v\\'\"`";
  const Position start = here();
  const char letter = *at_;
  if (!is_digit(letter)) take();
  if (letter == '\n') return false;
  if (const std::size_t index = kLetters.find(letter); index != std::string_view::npos) {
    code = static_cast<char32_t>(kMeanings[index]);
  } else if (letter == 'u' || letter == 'U') {
    code = read_code_digits(16, letter == 'u' ? 4 : 8);
  } else if (letter == 'x' || is_digit(letter)) {
    code = read_code_digits(letter == 'x' ? 16 : 8, SIZE_MAX);
    if (*at_ == '\\') take();
  } else {
    fail(start, "unknown escape sequence; write \\\\ for a backslash");
  }
  return true;
}

char32_t Lexer::read_code_digits(int base, std::size_t max_digits) {
  std::uint32_t code = 0;
  const char* const limit = at_ + std::min(max_digits, static_cast<std::size_t>(end_ - at_));
  const auto [after, error] = std::from_chars(at_, limit, code, base);
  if (error != std::errc() || !is_character(code)) fail(here(), "not a character code");
  at_ = after;
  return code;
}

void Lexer::read_number(bool negative) {
  token_.kind = Token::Kind::Number;
  const char* const start = at_;
  const char* const after_digits = skip_grouped_digits(skip_digits(at_), 10);
  if (skip_exponent(skip_fraction(after_digits)) != after_digits) {
    token_.value = read_float(negative);
  } else if (!read_prefixed_number(negative)) {
    token_.value = read_integer(10, negative);
  }
  token_.text = {start, at_};
}

bool Lexer::read_prefixed_number(bool negative) {
  const char* const mark = skip_digits(at_);
  const bool zero = mark == at_ + 1 && *at_ == '0';
  int base = 0;
  if (zero && *mark == '\'') {
    at_ = mark + 1;
    token_.value = read_character_code(negative);
    return true;
  }
  if (*mark == '\'') std::from_chars(at_, mark, base);
  if (zero && *mark == 'x') base = 16;
  if (zero && *mark == 'o') base = 8;
  if (zero && *mark == 'b') base = 2;
  if (base < 2 || base > kMaxBase || digit_value(mark[1]) >= base) return false;
  at_ = mark + 1;
  token_.value = read_integer(base, negative);
  return true;
}

Cell Lexer::read_character_code(bool negative) {
  char32_t code = take();
  if (code == '\n' || (code == '\\' && !read_escape(code)))
    fail(token_.position, "a character must follow 0'");
  if (code == '\'' && at_[-2] != '\\' && *at_ == '\'') take();
  return Cell::integer(negative ? -std::int64_t{code} : std::int64_t{code});
}

const char* Lexer::skip_grouped_digits(const char* at, int base) const {
  for (;;) {
    while (digit_value(*at) < base) ++at;
    if (*at != '_' && (*at != ' ' || base != 10 || !spaces_group_digits_)) return at;
    const char* next = at + 1;
    while (*at == '_' && *next == ' ') ++next;
    if (digit_value(*next) >= base) return at;
    at = next;
  }
}

Cell Lexer::read_integer(int base, bool negative) {
  const std::string_view text(at_, skip_grouped_digits(at_, base));
  at_ += text.size();
  std::int64_t value = 0;
  bool overflow = false;
  for (const char digit : text) {
    if (groups_digits(digit)) continue;
    overflow |= __builtin_mul_overflow(value, base, &value) ||
                __builtin_add_overflow(value, digit_value(digit), &value);
  }
  if (!overflow && Cell::fits(value)) return Cell::integer(negative ? -value : value);
  std::string digits(text);
  std::erase_if(digits, groups_digits);
  const BigInt big(digits, base);
  return make_number(*arena_, narrow(negative ? BigInt(-big) : big));
}

Cell Lexer::read_float(bool negative) {
  const char* const start = at_;
  const char* const after_first_group = skip_digits(at_);
  at_ = skip_exponent(skip_fraction(skip_grouped_digits(after_first_group, 10)));
  std::string_view digits(start, at_);
  if (groups_digits(*after_first_group)) {
    buffer_ = digits;
    std::erase_if(buffer_, groups_digits);
    digits = buffer_;
  }
  const std::string_view rest(at_, end_);
  double value = 0;
  if (rest.starts_with("Inf") || rest.starts_with("NaN")) {
    value = *at_ == 'I' ? HUGE_VAL : std::nan("");
    at_ += 3;
  } else if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
    // Too small to tell from zero is zero; too large is an error.
    if (digits.find('-') == std::string_view::npos) fail(token_.position, "this float is out of range");
  }
  return make_float(*arena_, negative ? -value : value);
}

}  // namespace hotpack::wam
