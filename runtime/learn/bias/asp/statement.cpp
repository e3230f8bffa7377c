// Reads the text of an ASP program.
#include "runtime/learn/bias/asp/statement.hpp"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>

#include "runtime/learn/hypothesis/clause.hpp"

namespace hotpack::learn::asp {
namespace {

// The words and signs of an ASP text.
struct Token {
  // A directive, such as #count, is a sign.
  enum class Kind : std::uint8_t { Name, Variable, Number, String, Sign, End };

  Kind kind;
  // Without quotes.
  std::string_view text;
  Place place;
};

bool is_in_word(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return absl::ascii_isalnum(code) || byte == '_' || byte == '\'' || !absl::ascii_isascii(code);
}

class Scanner {
 public:
  Scanner(std::string_view text, const std::string& file) : rest_(text), place_{file} {}

  // The last is of the kind End. They refer to the text.
  std::vector<Token> tokens() {
    std::vector<Token> all{next()};
    while (all.back().kind != Token::Kind::End) all.push_back(next());
    return all;
  }

 private:
  Token next() {
    while (const std::size_t bytes = layout_ahead()) take(Token::Kind::Sign, bytes);
    if (rest_.empty()) return take(Token::Kind::End, 0);
    const char first = rest_.front();
    if (first == '"' || first == '\'') return take_quoted(first);
    if (first == '#' || is_in_word(first)) return take_word();
    for (const std::string_view sign : {":-", ":~", "..", "**", "!=", "<>", "<=", ">=", "=="}) {
      if (rest_.starts_with(sign)) return take(Token::Kind::Sign, sign.size());
    }
    return take(Token::Kind::Sign, 1);
  }

  Token take(Token::Kind kind, std::size_t bytes) {
    Token token{kind, rest_.substr(0, bytes), place_};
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

const std::map<std::string_view, Relation> kRelations{
    {"=", Relation::Equal}, {"==", Relation::Equal},  {"!=", Relation::Unequal}, {"<>", Relation::Unequal},
    {"<", Relation::Less},  {"<=", Relation::AtMost}, {">", Relation::Greater},  {">=", Relation::AtLeast}};
const std::map<std::string_view, Function> kFunctions{
    {"#count", Function::Count}, {"#sum", Function::Sum}, {"#min", Function::Min}, {"#max", Function::Max}};
// How tightly each binds.
const std::map<std::string_view, int> kOperators{{"..", 1}, {"+", 2},  {"-", 2}, {"*", 3},
                                                 {"/", 3},  {"\\", 3}, {"**", 4}};

Relation opposite(Relation relation) { return Relation(std::uint8_t(relation) ^ 7U); }
// With its sides exchanged.
Relation mirrored(Relation relation) {
  return relation == Relation::Equal || relation == Relation::Unequal ? relation
                                                                      : Relation(std::uint8_t(relation) ^ 5U);
}

// Those within its elements are the `inner` ones.
void add_terms_of(const Condition& condition, TermIds& outer, TermIds& inner) {
  outer.push_back(condition.term);
  append(outer, transformed(condition.guards, &Condition::Guard::term));
  for (const Condition::Element& element : condition.elements) {
    inner.push_back(element.tuple);
    for (const Condition& nested : element.conditions) add_terms_of(nested, inner, inner);
  }
}

void note_shared_variables(const TermTable& terms, Statement& statement) {
  TermIds outer{statement.head.value_or(TermTable::kAnonymous)};
  std::vector<TermIds> inner(statement.body.size());
  for (std::size_t at = 0; at < inner.size(); ++at) add_terms_of(statement.body[at], outer, inner[at]);
  const Parts::Numbers outside = variables_of(terms, outer);
  const auto is_outside = [&](std::uint32_t variable) { return contains(outside, variable); };
  for (std::size_t at = 0; at < inner.size(); ++at)
    statement.body[at].shared = filtered(sorted_distinct(variables_of(terms, inner[at])), is_outside);
}

class StatementReader {
 public:
  StatementReader(std::vector<Token> tokens, TermTable& terms) : tokens_(std::move(tokens)), terms_(terms) {}

  std::vector<Statement> read() {
    find_constants();
    std::vector<Statement> statements;
    while (!sees(Token::Kind::End)) {
      names_.clear();
      taken_ = 0;
      if (sees(Token::Kind::Sign) && peek().text.starts_with('#')) {
        skip_directive();
      } else {
        statements.push_back(statement());
      }
    }
    return statements;
  }

 private:
  // It bounds the depth of all that recurses over a statement.
  static constexpr std::size_t kMostTokens = 2000;

  const Token& peek() const { return tokens_[at_]; }
  const Place& here() const { return peek().place; }
  bool sees(Token::Kind kind) const { return peek().kind == kind; }
  bool sees(std::string_view sign) const { return sees(Token::Kind::Sign) && peek().text == sign; }

  const Token& take() {
    if (taken_++ > kMostTokens)
      throw_at(here(), "a statement may have at most {} words and signs", kMostTokens);
    return tokens_[at_++];
  }

  bool takes(std::string_view sign) { return sees(sign) && take().kind == Token::Kind::Sign; }

  template <typename Value>
  std::optional<Value> takes_one_of(const std::map<std::string_view, Value>& signs) {
    const auto found = signs.find(peek().text);
    return found != signs.end() && takes(found->first) ? std::optional(found->second) : std::nullopt;
  }

  [[noreturn]] void expected(std::string_view what) const {
    const std::string_view found = sees(Token::Kind::End) ? "the end of the file" : peek().text;
    throw_at(here(), "syntax error: expected {}, found {}", what, found);
  }

  void expect(std::string_view sign) {
    if (!takes(sign)) expected(fmt::format("`{}`", sign));
  }

  void skip_past(std::string_view sign) {
    while (!sees(Token::Kind::End) && !sees(sign)) take();
    expect(sign);
  }

  // A constant holds in the whole text, before its line too.
  void find_constants() {
    while (!sees(Token::Kind::End)) {
      taken_ = 0;
      if (!takes("#const")) {
        take();
        continue;
      }
      if (!sees(Token::Kind::Name)) expected("a name");
      const auto& [kind, name, place] = take();
      expect("=");
      if (!constants_.emplace(name, at_).second) throw_at(place, "the constant {} is defined twice", name);
    }
    at_ = 0;
  }

  TermId value_of_constant(std::string_view name) {
    const std::size_t after = std::exchange(at_, constants_.at(name));
    if (!open_constants_.insert(name).second) throw_at(here(), "the constant {} is defined by itself", name);
    const TermId value = term();
    open_constants_.erase(name);
    at_ = after;
    return value;
  }

  void skip_directive() {
    if (takes("#const")) {
      take();
      expect("=");
      term();
      expect(".");
    } else if (takes("#heuristic")) {
      skip_past("]");
    } else if (takes("#show") || takes("#defined")) {
      skip_past(".");
    } else {
      refuse(here(), peek().text);
    }
  }

  Statement statement() {
    Statement made{here()};
    if (sees(":~")) refuse(here(), "a weak constraint");
    if (!sees(":-") && !sees("{")) {
      const bool is_atom = sees(Token::Kind::Name);
      made.head = atom_or_term();
      if (!is_atom && !sees("{") && !kRelations.contains(peek().text))
        throw InputError(made.place, "syntax error: expected a fact, a rule or a constraint");
    }
    if (sees("{") || sees(";") || sees("|") || sees(":") || kRelations.contains(peek().text))
      refuse(made.place, "a rule that leaves a choice");
    if (takes(":-") && !sees(".")) {
      do {
        made.body.push_back(conditional());
      } while (takes(",") || takes(";"));
    }
    expect(".");
    made.variables = names_.size();
    note_shared_variables(terms_, made);
    return made;
  }

  std::vector<Condition> conditions_after_colon() {
    std::vector<Condition> conditions;
    for (bool has_more = takes(":"); has_more; has_more = takes(",")) conditions.push_back(condition());
    return conditions;
  }

  Condition no_case_of(std::vector<Condition> conditions) {
    const TermId zero = terms_.integer(0);
    return {.kind = Condition::Kind::Aggregate,
            .guards = {{Relation::Equal, zero}},
            .elements = {{zero, std::move(conditions)}}};
  }

  // `A : B` says that there is no case of B without A.
  Condition conditional() {
    Condition first = condition();
    std::vector<Condition> cases = conditions_after_colon();
    if (cases.empty()) return first;
    cases.push_back(no_case_of({std::move(first)}));
    return no_case_of(std::move(cases));
  }

  bool sees_aggregate() const { return sees("{") || kFunctions.contains(peek().text); }

  Condition condition() {
    Condition made;
    for (; sees(Token::Kind::Name) && peek().text == "not"; take()) made.is_negated = !made.is_negated;
    if (!sees_aggregate()) {
      const Place& start = here();
      const bool is_atom = sees(Token::Kind::Name);
      made.term = atom_or_term();
      const std::optional<Relation> relation = takes_one_of(kRelations);
      if (!sees_aggregate()) {
        if (!relation && !is_atom) throw InputError(start, "syntax error: expected an atom or a comparison");
        if (!relation) return made;
        const Relation wanted = made.is_negated ? opposite(*relation) : *relation;
        return {.kind = Condition::Kind::Comparison, .term = made.term, .guards = {{wanted, term()}}};
      }
      made.guards.push_back({mirrored(relation.value_or(Relation::AtMost)), made.term});
    }
    read_aggregate(made);
    return made;
  }

  void read_aggregate(Condition& made) {
    const std::optional<Function> function = takes_one_of(kFunctions);
    made.kind = Condition::Kind::Aggregate;
    made.function = function.value_or(Function::Count);
    made.counts_atoms = !function;
    expect("{");
    for (bool has_more = !sees("}"); has_more; has_more = takes(";")) {
      TermIds tuple{function ? term() : atom_or_term()};
      while (function && takes(",")) tuple.push_back(term());
      made.elements.push_back({terms_.compound("", tuple), conditions_after_colon()});
      if (!function) made.elements.back().conditions.push_back({.term = tuple.front()});
    }
    expect("}");
    const std::optional<Relation> relation = takes_one_of(kRelations);
    if (relation || sees(Token::Kind::Number) || sees(Token::Kind::Variable))
      made.guards.push_back({relation.value_or(Relation::AtMost), term()});
  }

  // A name that stands alone here is an atom, even if a constant has that name.
  TermId atom_or_term() {
    static const std::set<std::string_view> kAfterAtom{".", ",", ";", ":", ":-", "}"};
    const bool is_alone = sees(Token::Kind::Name) && kAfterAtom.contains(tokens_[at_ + 1].text);
    return is_alone ? terms_.compound(take().text, {}) : term();
  }

  TermId term(int tightness = 0) {
    TermId left = operand();
    for (;;) {
      const auto found = kOperators.find(peek().text);
      if (found == kOperators.end() || found->second <= tightness || !takes(found->first)) return left;
      const bool leans_right = found->first == "**";
      left = terms_.compound(found->first, {left, term(found->second - (leans_right ? 1 : 0))});
    }
  }

  TermId operand() {
    if (takes("-")) return terms_.compound("-", {terms_.integer(0), operand()});
    if (takes("(")) return alternatives("");
    if (takes("|")) {
      const TermId inside = term();
      expect("|");
      return terms_.compound("|", {inside});
    }
    if (sees("@")) refuse(here(), "a call of a script");
    if (sees(Token::Kind::Number)) return number();
    if (sees(Token::Kind::Sign) || sees(Token::Kind::End)) expected("a term");
    const Token& word = take();
    if (word.kind == Token::Kind::String) return terms_.add(Term::string(std::string(word.text)));
    if (word.kind == Token::Kind::Variable)
      return word.text == "_" ? TermTable::kAnonymous : terms_.variable(index_adding(names_, word.text));
    if (takes("(")) return alternatives(word.text);
    return constants_.contains(word.text) ? value_of_constant(word.text) : terms_.compound(word.text, {});
  }

  TermId number() {
    std::int32_t value = 0;
    if (!absl::SimpleAtoi(std::string(peek().text), &value)) expected("a number of 32 bits");
    take();
    return terms_.integer(value);
  }

  // After the opening bracket. One term in brackets is no tuple, unless a comma follows it.
  TermId alternatives(std::string_view name) {
    TermIds choices;
    do {
      TermIds arguments;
      bool has_comma = true;
      for (; has_comma && !sees(")") && !sees(";"); has_comma = takes(",")) arguments.push_back(term());
      const bool is_one_term = name.empty() && arguments.size() == 1 && !has_comma;
      choices.push_back(is_one_term ? arguments.front() : terms_.compound(name, arguments));
    } while (takes(";"));
    expect(")");
    return choices.size() == 1 ? choices.front() : terms_.compound(";", choices);
  }

  std::vector<Token> tokens_;
  TermTable& terms_;
  std::size_t at_ = 0;
  // For this statement, with the values of its constants.
  std::size_t taken_ = 0;
  // Of the statement's variables.
  std::vector<std::string_view> names_;
  // Where the value of each starts among the tokens.
  std::map<std::string_view, std::size_t> constants_;
  // Those whose values are being read.
  std::set<std::string_view> open_constants_;
};

}  // namespace

std::vector<Statement> read_statements(std::string_view text, const std::string& file, TermTable& terms) {
  return StatementReader(Scanner(text, file).tokens(), terms).read();
}

}  // namespace hotpack::learn::asp
