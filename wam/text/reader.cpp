#include "wam/text/reader.hpp"

#include <fmt/core.h>

#include "wam/term/string.hpp"

namespace hotpack::wam {
namespace {

bool starts_negative_number(const Token& name) {
  return name.value == atoms::kMinus && !name.quoted && name.follower >= '0' && name.follower <= '9';
}

// Unlike resize(), it cannot grow, and so is a few instructions.
template <typename Item>
void truncate(std::vector<Item>& items, std::size_t size) {
  items.erase(items.begin() + static_cast<std::ptrdiff_t>(size), items.end());
}

}  // namespace

std::optional<StoredTerm> Reader::next(Arena& arena, AtomScope& atoms) {
  arena_ = &arena;
  atoms_ = &atoms;
  lexer_.build_in(arena, atoms);
  lexer_.group_digits_by_spaces(syntax_->is_swi());
  start_term();
  lexer_.advance();
  if (commas_.empty()) start_ = token().position;
  if (token().kind == Token::Kind::EndOfInput && unfinished_.empty()) return std::nullopt;
  const Cell term = read_term();
  const bool ended =
      token().kind == Token::Kind::End || (last_stop_optional_ && token().kind == Token::Kind::EndOfInput);
  if (!ended) unexpected("an operator or a full stop");
  return StoredTerm{term, static_cast<std::uint32_t>(names_.size())};
}

void Reader::start_term() {
  if (shares_starts_) {
    const Lexer::Mark earlier = std::exchange(mark_, lexer_.mark_token());
    start_ = token().position;
    const std::size_t same = commas_.empty() ? 0 : lexer_.match(earlier, commas_.back().offset);
    while (!commas_.empty() && commas_.back().offset > same) commas_.pop_back();
  }
  const Comma from = commas_.empty() ? Comma{} : commas_.back();
  notes_commas_ = shares_starts_;
  lexer_.skip(from.offset);
  truncate(kept_unfinished_, from.unfinished);
  truncate(kept_values_, from.values);
  truncate(names_, from.names);
  unfinished_ = kept_unfinished_;
  values_ = kept_values_;
  if (!slots_.empty()) slots_.clear();
  quick_slots_in_use_ = from.quick_slots_in_use;
  context_ = from.context;
}

void Reader::note_comma() {
  const Lexer::Mark here = lexer_.mark();
  // A new line, or a character beyond ASCII, moves the start of the line.
  notes_commas_ = here.fetches == mark_.fetches && here.line_start == mark_.line_start && slots_.empty();
  if (!notes_commas_) return;
  kept_unfinished_.insert(kept_unfinished_.end(), unfinished_.begin() + std::ssize(kept_unfinished_),
                          unfinished_.end());
  kept_values_.insert(kept_values_.end(), values_.begin() + std::ssize(kept_values_), values_.end());
  commas_.push_back({static_cast<std::size_t>(here.at - mark_.at), unfinished_.size(), values_.size(),
                     names_.size(), quick_slots_in_use_, context_});
}

Cell Reader::read_term() {
  for (;;) {
    Parsed parsed{read_operand()};
    if (parsed.term.is_none()) continue;
    while (!open_infix(parsed)) {
      if (apply_postfix(parsed)) continue;
      if (unfinished_.empty()) return parsed.term;
      if (!close(parsed)) break;
    }
  }
}

void Reader::open(Unfinished::Kind kind, Cell name, int priority, Context inner) {
  unfinished_.push_back({kind, name, priority, context_, values_.size()});
  context_ = inner;
}

Cell Reader::open_arguments(Cell name) {
  lexer_.skip_follower();
  const std::size_t first = values_.size();
  for (Lexer::PlainArgument argument;
       values_.size() - first < Cell::kMaxArity && (argument = lexer_.take_plain_argument()).follower != 0;) {
    values_.push_back(argument.value.is_none() ? variable_named(argument.text) : argument.value);
    if (argument.follower == ',') continue;
    const Cell term = make_term(*arena_, name, std::span<const Cell>(values_).subspan(first));
    truncate(values_, first);
    lexer_.advance();
    return term;
  }
  lexer_.advance();
  open(Unfinished::Kind::Arguments, name, 0, {.in_arguments = true});
  unfinished_.back().first_value = first;
  return {};
}

Cell Reader::read_operand() {
  Cell term;
  switch (token().kind) {
    case Token::Kind::Name: return read_name();
    case Token::Kind::Punctuation: return read_bracket();
    case Token::Kind::Number: term = token().value; break;
    case Token::Kind::Variable: term = variable_named(token().text); break;
    case Token::Kind::String:
      if (on_quoted_codes_ && syntax_->double_quotes() == DoubleQuotes::Codes) on_quoted_codes_(token().text);
      term = read_text(syntax_->double_quotes());
      break;
    case Token::Kind::Codes: term = read_text(DoubleQuotes::Codes); break;
    default: unexpected("a term");
  }
  lexer_.advance();
  return term;
}

Cell Reader::read_bracket() {
  if (token().is('(')) {
    lexer_.advance();
    open(Unfinished::Kind::Parentheses, {}, 0, {});
    return {};
  }
  const bool list = token().is('[');
  if (!list && !token().is('{')) unexpected("a term");
  const Cell name = list ? atoms::kNil : atoms::kCurly;
  lexer_.advance();
  if (!token().is(list ? ']' : '}')) {
    open(list ? Unfinished::Kind::List : Unfinished::Kind::Braces, name, 0, {.in_arguments = list});
    return {};
  }
  if (token().follower == '(') return open_arguments(name);
  lexer_.advance();
  return name;
}

Cell Reader::read_name() {
  const Cell name = token().value;
  const bool quoted = token().quoted;
  if (token().follower == '(') return open_arguments(name);
  if (starts_negative_number(token())) {
    lexer_.advance_negative();
    const Cell number = token().value;
    lexer_.advance();
    return number;
  }
  lexer_.advance();
  const bool ends_argument = token().is(',') || token().is(')');
  const Operator* const prefix =
      !quoted && !ends_argument && starts_operand() ? syntax_->find(name, Fixity::Prefix) : nullptr;
  if (prefix == nullptr) return name;
  // As in SWI-Prolog, X = \+ a is accepted although \+ binds more loosely than = allows.
  open(Unfinished::Kind::Operator, name, std::min(prefix->priority, context_.priority),
       {std::min(prefix->right, context_.priority), context_.in_arguments});
  return {};
}

bool Reader::starts_operand() const {
  switch (token().kind) {
    case Token::Kind::End:
    case Token::Kind::EndOfInput: return false;
    case Token::Kind::Punctuation: return token().is('(') || token().is('[') || token().is('{');
    case Token::Kind::Name:
      return token().quoted || token().follower == '(' || starts_negative_number(token()) ||
             syntax_->find(token().value, Fixity::Infix) == nullptr ||
             syntax_->find(token().value, Fixity::Prefix) != nullptr;
    default: return true;
  }
}

bool Reader::open_infix(const Parsed& left) {
  Cell name = token().value;
  if (token().kind == Token::Kind::Punctuation) {
    if (context_.in_arguments || !(token().is(',') || token().is('|'))) return false;
    name = token().is(',') ? atoms::kComma : atoms::kSemicolon;
  } else if (token().kind != Token::Kind::Name || name == atoms::kComma) {
    return false;
  }
  const Operator* const infix = syntax_->find(name, Fixity::Infix);
  if (infix == nullptr || infix->priority > context_.priority || left.priority > infix->left) return false;
  open(Unfinished::Kind::Operator, name, infix->priority, {infix->right, context_.in_arguments});
  values_.push_back(left.term);
  if (notes_commas_ && name == atoms::kComma) note_comma();
  lexer_.advance();
  return true;
}

bool Reader::apply_postfix(Parsed& parsed) {
  if (token().kind != Token::Kind::Name) return false;
  const Operator* const postfix = syntax_->find(token().value, Fixity::Postfix);
  if (postfix == nullptr || postfix->priority > context_.priority || parsed.priority > postfix->left)
    return false;
  parsed = {make_term(*arena_, token().value, {parsed.term}), postfix->priority};
  lexer_.advance();
  return true;
}

bool Reader::close(Parsed& parsed) {
  using Kind = Unfinished::Kind;
  Unfinished& top = unfinished_.back();
  notes_commas_ &= unfinished_.size() > kept_unfinished_.size();
  values_.push_back(parsed.term);
  const bool has_items = top.kind == Kind::Arguments || top.kind == Kind::List;
  if ((has_items && token().is(',')) || (top.kind == Kind::List && token().is('|'))) {
    if (token().is('|')) top.kind = Kind::ListTail;
    lexer_.advance();
    return false;
  }
  const auto values = std::span<const Cell>(values_).subspan(top.first_value);
  switch (top.kind) {
    case Kind::Operator: parsed.term = make_term(*arena_, top.name, values); break;
    case Kind::Arguments:
      if (values.size() > Cell::kMaxArity)
        lexer_.fail(start_, fmt::format("more than {} arguments", Cell::kMaxArity));
      expect(')', "',' or ')'");
      parsed.term = make_term(*arena_, top.name, values);
      break;
    case Kind::List:
      expect(']', "',', '|' or ']'");
      parsed.term = make_list(*arena_, values);
      break;
    case Kind::ListTail:
      expect(']', "']'");
      parsed.term = make_list(*arena_, values.first(values.size() - 1), values.back());
      break;
    case Kind::Parentheses: expect(')', "an operator or ')'"); break;
    case Kind::Braces:
      expect('}', "an operator or '}'");
      parsed.term = make_term(*arena_, top.name, values);
      break;
  }
  parsed.priority = top.priority;
  context_ = top.outer;
  truncate(values_, top.first_value);
  unfinished_.pop_back();
  return true;
}

Cell Reader::variable_named(std::string_view name) {
  auto number = static_cast<std::uint32_t>(names_.size());
  const std::size_t hash =
      (Word(name.back()) + (11 * Word(name.front()) * (name.size() - 1))) % quick_slots_.size();
  if (((quick_slots_in_use_ >> hash) & 1) != 0 && NameTraits()(names_[quick_slots_[hash]], name))
    return Cell::slot(quick_slots_[hash]);
  if (name == "_") {
    // Each is a variable of its own.
  } else if (((quick_slots_in_use_ >> hash) & 1) == 0) {
    quick_slots_in_use_ |= Word{1} << hash;
    quick_slots_[hash] = number;
  } else {
    number = slots_.try_emplace(std::string(name), number).first->second;
  }
  if (number == names_.size()) names_.emplace_back(name);
  return Cell::slot(number);
}

Cell Reader::read_text(DoubleQuotes meaning) {
  if (meaning == DoubleQuotes::Atom) return atoms_->intern(token().text);
  if (meaning == DoubleQuotes::String) return make_string(*arena_, token().text);
  std::vector<Cell> items;
  for (const char32_t code : decode_utf8(token().text)) {
    items.push_back(meaning == DoubleQuotes::Codes ? Cell::integer(code)
                                                   : atoms_->intern(encode_utf8({&code, 1})));
  }
  return make_list(*arena_, items);
}

void Reader::expect(char punctuation, std::string_view expected) {
  if (!token().is(punctuation)) unexpected(expected);
  lexer_.advance();
}

void Reader::unexpected(std::string_view expected) const {
  if (token().kind == Token::Kind::EndOfInput) {
    lexer_.fail(start_, fmt::format("the input ends inside this term; expected {}", expected));
  }
  std::string found = "the end of the clause";
  if (token().kind != Token::Kind::End) {
    constexpr std::size_t kShown = 40;
    found = '\'' + encode_utf8(decode_utf8(token().text).substr(0, kShown)) + '\'';
    std::ranges::replace(found, '\n', ' ');
  }
  lexer_.fail(token().position, fmt::format("expected {}, found {}", expected, found));
}

}  // namespace hotpack::wam
