#include "runtime/learn/asp/statement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "runtime/learn/asp/tokens.hpp"

namespace hotpack::learn::asp {
namespace {

const std::map<std::string_view, Relation> kRelations{
    {"=", Relation::Equal}, {"==", Relation::Equal},  {"!=", Relation::Unequal}, {"<>", Relation::Unequal},
    {"<", Relation::Less},  {"<=", Relation::AtMost}, {">", Relation::Greater},  {">=", Relation::AtLeast}};
const std::map<std::string_view, Function> kFunctions{
    {"#count", Function::Count}, {"#sum", Function::Sum}, {"#min", Function::Min}, {"#max", Function::Max}};
// How tightly each binds.
const std::map<std::string_view, int> kOperators{{"..", 1}, {"+", 2},  {"-", 2}, {"*", 3},
                                                 {"/", 3},  {"\\", 3}, {"**", 4}};

Relation mirrored(Relation relation) {
  switch (relation) {
    case Relation::Less: return Relation::Greater;
    case Relation::AtMost: return Relation::AtLeast;
    case Relation::Greater: return Relation::Less;
    case Relation::AtLeast: return Relation::AtMost;
    default: return relation;
  }
}

class StatementReader {
 public:
  StatementReader(std::string_view text, const std::string& file, TermTable& terms)
      : tokens_(tokens_of(text, file)), file_(file), terms_(terms) {}

  std::vector<Statement> read() {
    std::vector<Statement> statements;
    while (peek().kind != Token::Kind::End) {
      names_.clear();
      start_ = at_;
      if (!read_directive()) statements.push_back(statement());
    }
    return statements;
  }

 private:
  // It bounds the depth of all that recurses over a statement.
  static constexpr std::size_t kMostTokens = 2000;

  const Token& peek() const { return tokens_[at_]; }
  Place here() const { return {file_, peek().line, peek().column}; }
  bool sees(std::string_view sign) const { return peek().kind == Token::Kind::Sign && peek().text == sign; }

  const Token& take() {
    if (at_ - start_ > kMostTokens)
      throw InputError(here(), fmt::format("a statement may have at most {} words and signs", kMostTokens));
    return tokens_[at_++];
  }

  bool takes(std::string_view sign) { return sees(sign) && take().kind == Token::Kind::Sign; }

  template <typename Value>
  std::optional<Value> takes_one_of(const std::map<std::string_view, Value>& signs) {
    const auto found = signs.find(peek().text);
    return found != signs.end() && takes(found->first) ? std::optional(found->second) : std::nullopt;
  }

  [[noreturn]] void expected(std::string_view what) const {
    const bool is_end = peek().kind == Token::Kind::End;
    throw InputError(here(), fmt::format("syntax error: expected {}, found {}", what,
                                         is_end ? "the end of the file" : peek().text));
  }

  void expect(std::string_view sign) {
    if (!takes(sign)) expected(fmt::format("`{}`", sign));
  }

  void skip_past(std::string_view sign) {
    while (peek().kind != Token::Kind::End && !sees(sign)) take();
    expect(sign);
  }

  bool read_directive() {
    if (takes("#const")) {
      if (peek().kind != Token::Kind::Name) expected("a name");
      const std::string_view name = take().text;
      expect("=");
      constants_[name] = term();
      expect(".");
    } else if (takes("#heuristic")) {
      skip_past("]");
    } else if (takes("#show") || takes("#defined")) {
      skip_past(".");
    } else {
      if (peek().kind == Token::Kind::Sign && peek().text.starts_with('#')) refuse(here(), peek().text);
      return false;
    }
    return true;
  }

  Statement statement() {
    Statement made{here()};
    if (sees(":~")) refuse(here(), "a weak constraint");
    if (!sees(":-") && !sees("{")) {
      const bool is_atom = peek().kind == Token::Kind::Name;
      made.head = term();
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
    return made;
  }

  std::vector<Condition> conditions_after_colon() {
    std::vector<Condition> conditions;
    for (bool has_more = takes(":"); has_more; has_more = takes(",")) conditions.push_back(condition());
    return conditions;
  }

  // `A : B` says that there is no case of B without A.
  Condition conditional() {
    Condition first = condition();
    std::vector<Condition> cases = conditions_after_colon();
    if (cases.empty()) return first;
    first.is_negated = !first.is_negated;
    cases.push_back(std::move(first));
    const TermId zero = terms_.add_ground(Term::integer(std::int64_t{0}));
    return {.kind = Condition::Kind::Aggregate,
            .guards = {{Relation::Equal, zero}},
            .elements = {{zero, std::move(cases)}}};
  }

  bool sees_aggregate() const { return sees("{") || kFunctions.contains(peek().text); }

  Condition condition() {
    Condition made;
    for (; peek().kind == Token::Kind::Name && peek().text == "not"; take())
      made.is_negated = !made.is_negated;
    if (!sees_aggregate()) {
      const Place start = here();
      const bool is_atom = peek().kind == Token::Kind::Name;
      made.term = term();
      const std::optional<Relation> relation = takes_one_of(kRelations);
      if (!sees_aggregate()) {
        if (!relation && !is_atom) throw InputError(start, "syntax error: expected an atom or a comparison");
        if (!relation) return made;
        made.kind = Condition::Kind::Comparison;
        made.guards.push_back({*relation, term()});
        return made;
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
    expect("{");
    for (bool has_more = !sees("}"); has_more; has_more = takes(";")) {
      TermIds tuple{term()};
      while (function && takes(",")) tuple.push_back(term());
      made.elements.push_back({compound("", tuple), conditions_after_colon()});
      // Bare braces count the atoms that hold.
      if (!function) made.elements.back().conditions.push_back({.term = tuple.front()});
    }
    expect("}");
    const std::optional<Relation> relation = takes_one_of(kRelations);
    if (relation || peek().kind == Token::Kind::Number || peek().kind == Token::Kind::Variable)
      made.guards.push_back({relation.value_or(Relation::AtMost), term()});
  }

  TermId compound(std::string_view name, const TermIds& arguments) {
    const TermId atom = terms_.add_ground(Term::atom(std::string(name)));
    return arguments.empty() ? atom : terms_.compound(atom, arguments);
  }

  TermId term(int tightness = 0) {
    TermId left = operand();
    for (;;) {
      const auto found = kOperators.find(peek().text);
      if (found == kOperators.end() || found->second <= tightness || !takes(found->first)) return left;
      const bool leans_right = found->first == "**";
      left = compound(found->first, {left, term(found->second - (leans_right ? 1 : 0))});
    }
  }

  TermId operand() {
    if (takes("-")) return compound("-", {terms_.add_ground(Term::integer(std::int64_t{0})), operand()});
    if (takes("(")) return alternatives("");
    if (takes("|")) {
      const TermId inside = term();
      expect("|");
      return compound("|", {inside});
    }
    if (sees("@")) refuse(here(), "a call of a script");
    if (peek().kind == Token::Kind::Number) return number();
    if (peek().kind == Token::Kind::Sign || peek().kind == Token::Kind::End) expected("a term");
    const Token& word = take();
    if (word.kind == Token::Kind::String) return terms_.add_ground(Term::string(std::string(word.text)));
    if (word.kind == Token::Kind::Variable) return variable(word.text);
    if (takes("(")) return alternatives(word.text);
    const auto constant = constants_.find(word.text);
    return constant != constants_.end() ? constant->second : compound(word.text, {});
  }

  TermId number() {
    std::int32_t value = 0;
    const std::string_view digits = peek().text;
    const auto [end, fault] = std::from_chars(digits.begin(), digits.end(), value);
    if (fault != std::errc() || end != digits.end()) expected("a number of 32 bits");
    take();
    return terms_.add_ground(Term::integer(std::int64_t{value}));
  }

  TermId variable(std::string_view name) {
    if (name == "_") return TermTable::kAnonymous;
    const auto number = static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
    if (number == names_.size()) names_.push_back(name);
    return terms_.variable(number);
  }

  // After the opening bracket. One term in brackets is no tuple, unless a comma follows it.
  TermId alternatives(std::string_view name) {
    TermIds choices;
    do {
      TermIds arguments;
      bool has_comma = true;
      for (; has_comma && !sees(")") && !sees(";"); has_comma = takes(",")) arguments.push_back(term());
      choices.push_back(name.empty() && arguments.size() == 1 && !has_comma ? arguments.front()
                                                                            : compound(name, arguments));
    } while (takes(";"));
    expect(")");
    return choices.size() == 1 ? choices.front() : compound(";", choices);
  }

  std::vector<Token> tokens_;
  const std::string& file_;
  TermTable& terms_;
  std::size_t at_ = 0;
  std::size_t start_ = 0;
  // Of the statement's variables.
  std::vector<std::string_view> names_;
  std::map<std::string_view, TermId> constants_;
};

}  // namespace

void refuse(const Place& place, std::string_view what) {
  throw InputError(place, fmt::format("hotpack cannot honour {} in a bias; `python -m hotpack.popper` runs "
                                      "Popper itself on such a task",
                                      what));
}

std::vector<Statement> read_statements(std::string_view text, const std::string& file, TermTable& terms) {
  return StatementReader(text, file, terms).read();
}

}  // namespace hotpack::learn::asp
