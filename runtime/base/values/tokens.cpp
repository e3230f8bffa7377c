#include "runtime/base/values/tokens.hpp"

#include <ranges>

#include "wam/term/atoms.hpp"

namespace hotpack {
namespace runtime {

void check_tokens(TermTokens tokens) {
  std::uint64_t missing = 1;
  for (const TermToken& token : tokens) {
    if (missing == 0) throw Error("these tokens go on after the end of their term");
    if (token.kind > Term::Kind::String) throw Error("a token is of no known kind");
    missing += std::uint64_t{token.arity()} - 1;
  }
  if (missing > 0) throw Error("these tokens end before their term does");
}

std::string name_of_variable(const TermToken& token) {
  return token.text.empty() ? 'V' + std::to_string(token.number) : std::string(token.text);
}

Term leaf_term(const TermToken& token) {
  switch (token.kind) {
    case Term::Kind::Variable: return Term::variable(name_of_variable(token));
    case Term::Kind::Integer:
      return token.text.empty() ? Term::integer(token.whole) : Term::integer(token.text);
    case Term::Kind::Float: return Term::floating(token.real);
    case Term::Kind::String: return Term::string(std::string(token.text));
    default: return Term::atom(std::string(token.text));
  }
}

}  // namespace runtime

Term to_term(const TermSource& source) {
  if (const auto* const text = std::get_if<std::string_view>(&source)) return Term::parse(*text);
  if (const auto* const term = std::get_if<Term>(&source)) return *term;
  const TermTokens tokens = std::get<TermTokens>(source);
  runtime::check_tokens(tokens);
  // From the end, so that a compound finds its arguments made.
  std::vector<Term> made;
  for (const TermToken& token : std::views::reverse(tokens)) {
    std::vector<Term> arguments(made.rbegin(), made.rbegin() + token.arity());
    made.erase(made.end() - token.arity(), made.end());
    made.push_back(arguments.empty() ? runtime::leaf_term(token)
                                     : Term::compound(std::string(token.text), std::move(arguments)));
  }
  return made.front();
}

TokenList::TokenList(Term term) : term_(std::move(term)) {
  HashMap<std::string_view, std::uint32_t, wam::NameTraits> numbers;
  std::uint32_t variables = 0;
  for (std::vector<const Term*> pending{&term_}; !pending.empty();) {
    const Term& next = *pending.back();
    pending.pop_back();
    TermToken token{next.kind(), static_cast<std::uint32_t>(next.arity()), next.name()};
    if (next.is_variable()) {
      token.number =
          next.name() == "_" ? variables : numbers.try_emplace(next.name(), variables).first->second;
      variables = std::max(variables, token.number + 1);
    } else if (const std::optional<std::int64_t> whole = next.as_integer()) {
      token.whole = *whole;
    } else if (next.kind() == Term::Kind::Integer) {
      token.text = digits_.emplace_back(next.digits());
    } else {
      token.real = next.as_double().value_or(0);
    }
    tokens_.push_back(token);
    for (const Term& argument : std::views::reverse(next.arguments())) pending.push_back(&argument);
  }
}

}  // namespace hotpack
