#include "runtime/learn/bias/asp/tokens.hpp"

#include <absl/strings/ascii.h>

#include <algorithm>

#include "runtime/learn/bias/asp/statement.hpp"

namespace hotpack::learn::asp {
namespace {

bool is_in_word(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return absl::ascii_isalnum(code) || byte == '_' || byte == '\'' || !absl::ascii_isascii(code);
}

class Scanner {
 public:
  Scanner(std::string_view text, const std::string& file) : rest_(text), place_{file} {}

  Token next() {
    skip_layout();
    if (rest_.empty()) return take(Token::Kind::End, 0);
    const char first = rest_.front();
    if (first == '"' || first == '\'') return take_quoted(first);
    if (first == '#' || is_in_word(first)) return take_word();
    for (const std::string_view sign : {":-", ":~", "..", "**", "!=", "<>", "<=", ">=", "=="}) {
      if (rest_.starts_with(sign)) return take(Token::Kind::Sign, sign.size());
    }
    return take(Token::Kind::Sign, 1);
  }

 private:
  Token take(Token::Kind kind, std::size_t bytes) {
    const Token token{kind, rest_.substr(0, bytes), place_.line, place_.column};
    for (const char byte : token.text) {
      const bool continues_character = (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U;
      place_.line += byte == '\n' ? 1 : 0;
      place_.column = byte == '\n' ? 1 : place_.column + (continues_character ? 0 : 1);
    }
    rest_.remove_prefix(token.text.size());
    return token;
  }

  // The bytes of the layout or the comment that comes next.
  std::size_t layout_ahead() const {
    constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
    if (rest_.starts_with(kNoBreakSpace)) return kNoBreakSpace.size();
    if (rest_.starts_with("%*") || rest_.starts_with("/*")) {
      const std::size_t end = rest_.find(rest_.front() == '%' ? "*%" : "*/", 2);
      if (end != std::string_view::npos) return end + 2;
      if (rest_.front() == '/') throw InputError(place_, "this comment never ends");
    }
    if (rest_.starts_with('%')) return std::min(rest_.find('\n'), rest_.size());
    return !rest_.empty() && absl::ascii_isspace(static_cast<unsigned char>(rest_.front())) ? 1 : 0;
  }

  void skip_layout() {
    while (const std::size_t bytes = layout_ahead()) take(Token::Kind::Sign, bytes);
  }

  Token take_quoted(char quote) {
    const std::size_t end = rest_.find(quote, 1);
    if (end == std::string_view::npos) throw InputError(place_, "this quote is never closed");
    Token token = take(quote == '"' ? Token::Kind::String : Token::Kind::Name, end + 1);
    token.text = token.text.substr(1, end - 1);
    return token;
  }

  Token take_word() {
    const std::string_view word(rest_.begin(), std::find_if_not(rest_.begin() + 1, rest_.end(), is_in_word));
    // What follows is in another language.
    if (word == "#script") refuse(place_, "a script");
    const std::size_t letter = word.find_first_not_of('_');
    const auto first = static_cast<unsigned char>(letter == std::string_view::npos ? 'X' : word[letter]);
    if (first == '#') return take(Token::Kind::Sign, word.size());
    if (absl::ascii_isdigit(first)) return take(Token::Kind::Number, word.size());
    return take(absl::ascii_isupper(first) ? Token::Kind::Variable : Token::Kind::Name, word.size());
  }

  std::string_view rest_;
  Place place_;
};

}  // namespace

std::vector<Token> tokens_of(std::string_view text, const std::string& file) {
  Scanner scanner(text, file);
  std::vector<Token> tokens{scanner.next()};
  while (tokens.back().kind != Token::Kind::End) tokens.push_back(scanner.next());
  return tokens;
}

}  // namespace hotpack::learn::asp
