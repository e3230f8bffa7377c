// Prolog's tokens. It reads no further than the line of the token it returns, so a pipe never blocks it.
#pragma once

#include "wam/term/term.hpp"
#include "wam/text/source.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::wam {

inline constexpr std::string_view kSyntaxErrorPrefix = "syntax error: ";

struct Token {
  enum class Kind : std::uint8_t { Name, Variable, Number, String, Codes, Punctuation, End, EndOfInput };

  Kind kind = Kind::EndOfInput;
  bool quoted = false;
  // The character right after a name: it tells a compound from an operator, and -1 from -(1).
  char follower = 0;
  // Valid until the next token.
  std::string_view text;
  // Of a name or a number.
  Cell value;
  Position position;

  bool is(char punctuation) const { return kind == Kind::Punctuation && text.front() == punctuation; }
};

class Lexer {
 public:
  explicit Lexer(Source source) : source_(std::move(source)) {}

  // Where atoms and boxed numbers go from now on.
  void build_in(Arena& arena, AtomScope& atoms) {
    arena_ = &arena;
    atoms_ = &atoms;
  }

  // As in 1 000 000.
  void group_digits_by_spaces(bool groups) { spaces_group_digits_ = groups; }

  const Token& token() const { return token_; }
  void advance();
  // Reads the number whose minus sign is the current token.
  void advance_negative() { read_number(true); }

  // Passes over the current token's follower, a bracket.
  void skip_follower() { ++at_; }
  // Most text is flat terms, whose arguments need no tokens. This takes one such: a word or a number in
  // ASCII, and the comma or bracket that follows at once. Otherwise it takes nothing, and `follower` is 0.
  struct PlainArgument {
    char follower = 0;
    // None for a variable.
    Cell value = {};
    std::string_view text = {};
  };
  PlainArgument take_plain_argument();

  // For passing over text that has been read before. A mark is good while the lexer is in the same lines.
  struct Mark {
    std::uint64_t fetches = 0;
    const char* line_start = nullptr;
    const char* at = nullptr;
  };
  Mark mark() const { return {fetches_, line_start_, at_}; }
  // Marks the start of the next token.
  Mark mark_token();
  // How many bytes from here on are those from an earlier mark, up to `most`.
  std::size_t match(Mark earlier, std::size_t most) const;
  // They must be ASCII, and in this line.
  void skip(std::size_t bytes) { at_ += bytes; }

  // Passes over a first line such as #!/usr/bin/env swipl, or # A title.
  void allow_shell_line() { allows_shell_line_ = true; }

  // Between terms, for Prolog's own input. Both give -1 at the end.
  std::int32_t peek_character();
  std::int32_t take_character();
  // After a syntax error: goes on to the end of the clause.
  void skip_clause();

  std::optional<double> progress() const { return source_.progress(static_cast<std::size_t>(end_ - at_)); }
  const std::string& file() const { return source_.name(); }
  [[noreturn]] void fail(Position position, std::string_view message) const;

 private:
  Position here() const { return {line_, static_cast<std::uint32_t>(at_ - line_start_) + 1}; }
  CharClass peek_class(const char* at) const;
  char32_t decode(const char*& at) const;
  char32_t take();
  // For text that means nothing, and may so have bad bytes.
  char32_t take_any();
  bool refill() { return at_ != end_ || fetch_lines(); }
  bool fetch_lines();
  bool skip_layout();
  void skip_block_comment();
  std::string_view take_word();
  void read_name(std::string_view text);
  void read_symbols();
  void read_quoted();
  // Returns false for an escaped end of line, which stands for nothing.
  bool read_escape(char32_t& code);
  char32_t read_code_digits(int base, std::size_t max_digits);
  void read_number(bool negative);
  bool read_prefixed_number(bool negative);
  Cell read_character_code(bool negative);
  // Passes over the digits of a whole number, and what groups them.
  const char* skip_grouped_digits(const char* at, int base) const;
  Cell read_integer(int base, bool negative);
  Cell read_float(bool negative);

  Source source_;
  Arena* arena_ = nullptr;
  AtomScope* atoms_ = nullptr;
  // Invariant: the text up to end_ ends in a newline, so looking ahead within a line is safe.
  const char* at_ = nullptr;
  const char* end_ = nullptr;
  // Moved on by each continuation byte, so that columns count characters.
  const char* line_start_ = nullptr;
  std::uint32_t line_ = 1;
  std::uint64_t fetches_ = 0;
  bool spaces_group_digits_ = false;
  bool allows_shell_line_ = false;
  std::string buffer_;
  Token token_;
};

}  // namespace hotpack::wam
