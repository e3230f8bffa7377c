#include "runtime/read/boostsrl/statements.hpp"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <charconv>

#include "runtime/base/files/files.hpp"

namespace hotpack::runtime::boostsrl {
namespace {

bool is_among(char letter, std::string_view letters) {
  return letters.find(letter) != std::string_view::npos;
}
bool is_blank(char letter) { return is_among(letter, " \t\n\f\v"); }
bool is_numeral(char letter) { return letter >= '0' && letter <= '9'; }
bool is_in_word(char letter) {
  const auto code = static_cast<unsigned char>(letter);
  return absl::ascii_isalnum(code) || letter == '_' || !absl::ascii_isascii(code);
}

// The apostrophe of O'Brien opens nothing.
bool opens_quotes(std::string_view text, std::size_t at) {
  return text[at] == '"' || (text[at] == '\'' && (at == 0 || !is_in_word(text[at - 1])));
}

// The length of the quoted text that this starts with, or 0 if its line does not close it.
std::size_t quoted_length(std::string_view text, std::string& meant) {
  const char quote = text.front();
  for (std::size_t at = 1; at < text.size() && text[at] != '\n'; ++at) {
    const char next = at + 1 < text.size() ? text[at + 1] : '\n';
    const bool escapes =
        text[at] == '\\' ? next == quote || next == '\\' : text[at] == quote && next == quote;
    if (!escapes && text[at] == quote) return at + 1;
    meant += text[escapes ? ++at : at];
  }
  return 0;
}

std::string as_atom(std::string_view name) {
  const auto is_plain = [](char letter) { return letter > 0 && is_in_word(letter); };
  if (!name.empty() && name.front() >= 'a' && name.front() <= 'z' && std::ranges::all_of(name, is_plain))
    return std::string(name);
  std::string atom = "'";
  for (const char letter : name) {
    if (letter == '\'' || letter == '\\') atom += '\\';
    atom += letter;
  }
  return atom + '\'';
}

// The length of the number that this starts with, or 0.
std::size_t number_length(std::string_view text) {
  const std::size_t digit = text.find_first_not_of("-.");
  if (digit == std::string_view::npos || !is_numeral(text[digit])) return 0;
  double ignored = 0;
  const auto length = static_cast<std::size_t>(
      std::from_chars(text.data(), text.data() + text.size(), ignored).ptr - text.data());
  return length > 0 && text[length - 1] == '.' ? length - 1 : length;
}

// Prolog wants a digit before the point.
std::string as_number(std::string_view number) {
  std::string text(number);
  const std::size_t start = text.starts_with('-') ? 1 : 0;
  return text[start] == '.' ? text.insert(start, "0") : text;
}

std::optional<std::string> as_aleph_argument(std::string_view argument) {
  if (argument.size() < 2 || !is_among(argument.front(), "+$*-`^#&@")) return std::nullopt;
  const char mark = argument.front();
  // What follows ! says how many values there are, which only prunes BoostSRL's search.
  const std::string_view type = bare(argument.substr(1, argument.find('!') - 1));
  if (type.empty() || type.find_first_of("(\n") != std::string_view::npos) return std::nullopt;
  if (mark == '@') return number_length(type) == type.size() ? as_number(type) : as_atom(type);
  if (is_among(mark, "+$")) return fmt::format("+({})", as_atom(type));
  return fmt::format("{}({})", is_among(mark, "#&") ? '#' : '-', as_atom(type));
}

class Respeller {
 public:
  Respeller(std::string_view text, Variables variables) : text_(text), variables_(variables) {}

  std::string respell() {
    while (at_ < text_.size()) {
      if (opens_quotes(text_, at_)) {
        std::string meant;
        at_ += std::max<std::size_t>(quoted_length(rest(), meant), 1);
        prolog_ += as_atom(meant);
      } else if (variables_ == Variables::None ? is_in_datum(text_[at_]) : starts_word()) {
        take_word();
      } else {
        take_symbol();
      }
    }
    return std::move(prolog_);
  }

 private:
  std::string_view rest() const { return text_.substr(at_); }
  // Data has no operators, so a-1 and www.b.org are names.
  static bool is_in_datum(char letter) { return !is_blank(letter) && !is_among(letter, "()[]|,\""); }
  bool starts_word() const {
    return is_in_word(text_[at_]) || (text_[at_] == '?' && rest().size() > 1 && is_in_word(rest()[1]));
  }

  void take_word() {
    const std::size_t number = number_length(rest());
    std::size_t length = std::max<std::size_t>(number, 1);
    const auto goes_on = [&](char letter) {
      return variables_ == Variables::None ? is_in_datum(letter) : is_in_word(letter) || letter == '\'';
    };
    while (length < rest().size() && goes_on(rest()[length])) ++length;
    const std::string_view word = rest().substr(0, length);
    at_ += length;
    const bool is_operator = variables_ != Variables::None && (word == "is" || word == "mod");
    const std::size_t next = text_.find_first_not_of(" \t", at_);
    if (length == number) {
      prolog_ += as_number(word);
    } else if (!is_operator && next != std::string_view::npos && text_[next] == '(') {
      prolog_ += as_atom(word);
      at_ = next;
    } else if (!is_operator && is_variable(word)) {
      prolog_ += word.starts_with('?') ? fmt::format("_{}", word.substr(1))
                 : absl::ascii_islower(static_cast<unsigned char>(word.front())) ? fmt::format("_{}", word)
                                                                                 : std::string(word);
    } else {
      prolog_ += as_atom(word);
    }
  }

  bool is_variable(std::string_view word) const {
    const auto first = static_cast<unsigned char>(word.front());
    if (variables_ == Variables::None) return false;
    if (first == '_' || first == '?') return true;
    if (variables_ == Variables::Capitalised) return absl::ascii_isupper(first);
    return variables_ == Variables::LowerCase && absl::ascii_islower(first) && word != "true" &&
           word != "false" && word != "fail";
  }

  void take_symbol() {
    constexpr std::pair<std::string_view, std::string_view> kSpellings[] = {
        {"&", " ^ "}, {"^", " ^ "}, {"~", "\\+ "}, {"<=", "=<"}, {"!=", "\\="}};
    for (const auto& [theirs, ours] : kSpellings) {
      if (!rest().starts_with(theirs)) continue;
      prolog_ += ours;
      at_ += theirs.size();
      return;
    }
    prolog_ += text_[at_++];
  }

  std::string_view text_;
  Variables variables_;
  std::size_t at_ = 0;
  std::string prolog_;
};

}  // namespace

Statements::Statements(wam::Source source)
    : file_(source.name()), text_(whole_text(source)), bad_byte_message_(source.bad_byte_message()) {
  // As in a Prolog file, the first line may be a title.
  if (sees("#")) at_ = text_.find('\n');
}

char Statements::take() {
  constexpr unsigned kLeadingBits = 0xC0;
  constexpr unsigned kContinuation = 0x80;
  const char letter = text_[at_++];
  if (letter == '\n') {
    position_ = {position_.line + 1, 1};
  } else if ((static_cast<unsigned char>(letter) & kLeadingBits) != kContinuation) {
    ++position_.column;
  }
  return letter;
}

bool Statements::skip_comment(std::string& kept) {
  const bool is_block = sees("/*");
  if (!is_block && !sees("//") && !sees("%")) return false;
  const std::size_t close = is_block ? text_.find("*/", at_ + 2) : text_.find('\n', at_);
  if (close == std::string::npos) throw wam::SourceError({file_, position_}, "this comment never ends");
  for (const std::size_t end = is_block ? close + 2 : close; at_ < end;) kept += take() == '\n' ? '\n' : ' ';
  return true;
}

void Statements::skip_layout() {
  for (std::string ignored; at_ < text_.size(); ignored.clear()) {
    if (is_blank(peek()) || is_among(peek(), ".;")) {
      take();
    } else if (!skip_comment(ignored)) {
      return;
    }
  }
}

std::string Statements::take_keyword() {
  std::size_t length = 0;
  while (is_in_word(peek(length))) ++length;
  std::size_t colon = length;
  while (is_among(peek(colon), " \t")) ++colon;
  if (length == 0 || peek(colon) != ':' || peek(colon + 1) == '-') return "";
  std::string keyword = text_.substr(at_, length);
  for (std::size_t taken = 0; taken <= colon; ++taken) take();
  return keyword;
}

bool Statements::is_at_end_of(const Statement& statement, int depth) const {
  const std::string& text = statement.text;
  if (peek() == '.') {
    return !text.ends_with('.') &&
           (is_blank(peek(1)) || peek(1) == '%' || (peek(1) == '/' && is_among(peek(2), "/*")) ||
            (depth == 0 && (text.ends_with(')') || text.ends_with('"'))));
  }
  if (depth > 0 || statement.is_rule) return false;
  if (peek() == ';') return true;
  // A directive needs no stop.
  if (peek() != '\n' || statement.keyword.empty()) return false;
  const std::string_view said = bare(text);
  return !said.empty() && !is_among(said.back(), ",=");
}

void Statements::take_text(Statement& statement) {
  for (int depth = 0; at_ < text_.size() && !is_at_end_of(statement, depth);) {
    if (skip_comment(statement.text)) continue;
    std::size_t length = 1;
    if (std::string ignored; opens_quotes(text_, at_))
      length = quoted_length(std::string_view(text_).substr(at_), ignored);
    if (length == 0) throw wam::SourceError({file_, position_}, "syntax error: this quote is never closed");
    depth += static_cast<int>(is_among(peek(), "([{")) - static_cast<int>(is_among(peek(), ")]}"));
    statement.is_rule |= statement.keyword.empty() && (sees(":-") || sees("=>"));
    while (length-- > 0) {
      if (peek() == wam::kBadByte) throw wam::SourceError({file_, position_}, bad_byte_message_);
      statement.text += take();
    }
  }
}

std::optional<Statement> Statements::next() {
  skip_layout();
  if (at_ == text_.size()) return std::nullopt;
  Statement statement{position_, take_keyword(), ""};
  // This one marks the rule that follows, and may name a file for its results.
  if (statement.keyword.starts_with("precompute")) {
    skip_layout();
    if (!sees("file=") && !sees("file =") && !sees("fileName")) return statement;
  }
  take_text(statement);
  return statement;
}

std::string as_prolog(std::string_view text, Variables variables) {
  return Respeller(text, variables).respell();
}

std::optional<std::string> as_aleph_mode(std::string_view text) {
  const std::size_t open = text.find('(');
  const std::size_t close = text.find(')');
  const std::string_view name = bare(text.substr(0, open));
  if (name.empty() || close < open || (open != close && close == std::string_view::npos)) return std::nullopt;
  std::string literal = as_atom(name);
  if (open == std::string_view::npos)
    return std::ranges::all_of(name, is_in_word) ? std::optional(literal) : std::nullopt;
  for (std::size_t start = open; start < close;) {
    const std::size_t end = std::min(text.find(',', start + 1), close);
    const std::optional<std::string> argument =
        as_aleph_argument(bare(text.substr(start + 1, end - start - 1)));
    if (!argument) return std::nullopt;
    literal += (start == open ? '(' : ',') + *argument;
    start = end;
  }
  return literal + ')';
}

std::string_view bare(std::string_view text) {
  constexpr std::string_view kAround = " \t\n\f\v\"'";
  const std::size_t first = text.find_first_not_of(kAround);
  return first == std::string_view::npos ? ""
                                         : text.substr(first, text.find_last_not_of(kAround) + 1 - first);
}

}  // namespace hotpack::runtime::boostsrl
