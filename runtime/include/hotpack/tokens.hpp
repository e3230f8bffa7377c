// A term as a row of plain values, for a caller that makes millions and should not allocate for each.
#pragma once

#include <deque>
#include <variant>

#include "hotpack/term.hpp"

namespace hotpack {

// A compound's token comes before those of its arguments: f(X, 1) is compound("f", 2), variable(0) and
// integer(1). A token does not own its text.
struct TermToken {
  Term::Kind kind = Term::Kind::Atom;
  // The arity of a compound, or what tells a variable from the others.
  std::uint32_t number = 0;
  // A name, the text of a string, or the digits of an integer that is too large for `whole`. A variable
  // without a name is called V0, V1 and so on.
  std::string_view text = {};
  std::int64_t whole = 0;
  double real = 0;

  static constexpr TermToken variable(std::uint32_t number) { return {Term::Kind::Variable, number}; }
  static constexpr TermToken atom(std::string_view name) { return {Term::Kind::Atom, 0, name}; }
  // Without arguments it is an atom.
  static constexpr TermToken compound(std::string_view name, std::uint32_t arity) {
    return {arity == 0 ? Term::Kind::Atom : Term::Kind::Compound, arity, name};
  }
  static constexpr TermToken string(std::string_view text) { return {Term::Kind::String, 0, text}; }
  static constexpr TermToken integer(std::int64_t value) { return {Term::Kind::Integer, 0, {}, value}; }
  static constexpr TermToken floating(double value) { return {Term::Kind::Float, 0, {}, 0, value}; }

  constexpr std::uint32_t arity() const { return kind == Term::Kind::Compound ? number : 0; }
};

using TermTokens = std::span<const TermToken>;

// One term, in whichever form the caller has it. Text may leave out the full stop.
using TermSource = std::variant<std::string_view, Term, TermTokens>;

// Text is read with the standard operators. Throws InputError, or Error for tokens that are not one term.
HOTPACK_API Term to_term(const TermSource& source);

// The tokens of a Term, with their text. Variables are numbered from 0 as they first occur.
class HOTPACK_API TokenList {
 public:
  explicit TokenList(Term term);
  TokenList(const TokenList&) = delete;
  TokenList& operator=(const TokenList&) = delete;

  // Each text is followed by a zero.
  TermTokens tokens() const { return tokens_; }

 private:
  Term term_;
  std::deque<std::string> digits_;
  std::vector<TermToken> tokens_;
};

}  // namespace hotpack
