// A Prolog term as a value: of no engine and any depth, unchanging, and cheap to copy.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hotpack/dialect.hpp"
#include "hotpack/error.hpp"

namespace hotpack {

class HOTPACK_API Term {
 public:
  enum class Kind : std::uint8_t { Variable, Atom, Integer, Float, Compound, String };

  // The empty list.
  Term();
  // Within one clause, variables of one name are the same, and each "_" is a new one.
  // Throws Error unless Prolog would read the name as a variable.
  static Term variable(std::string name = "_");
  // These and compound() throw Error unless the name is UTF-8.
  static Term atom(std::string name);
  static Term string(std::string text);
  static Term integer(std::int64_t value);
  // Of any size, from decimal digits. Throws Error for other text.
  static Term integer(std::string_view digits);
  static Term floating(double value);
  // Without arguments it is an atom.
  static Term compound(std::string name, std::vector<Term> arguments);
  // Made of cells '.'(Item, Rest).
  static Term list(std::span<const Term> items);
  // `true` if there are no goals.
  static Term conjunction(std::span<const Term> goals);
  // Head :- Goals.
  static Term clause(const Term& head, std::span<const Term> goals);
  // With the standard operators; the full stop may be left out. Throws InputError.
  static Term parse(std::string_view text);
  static Term parse(std::string_view text, Dialect dialect);

  Kind kind() const;
  bool is_variable() const { return kind() == Kind::Variable; }
  bool is_number() const { return kind() == Kind::Integer || kind() == Kind::Float; }
  bool is_string() const { return kind() == Kind::String; }
  bool is_callable() const { return kind() == Kind::Atom || kind() == Kind::Compound; }
  bool is_ground() const;
  bool is(std::string_view name, std::size_t arity) const {
    return is_callable() && this->arity() == arity && this->name() == name;
  }

  // Empty for a number. Of a string, its text.
  const std::string& name() const;
  std::span<const Term> arguments() const;
  std::size_t arity() const { return arguments().size(); }
  // Counted from 0. Throws Error if there is no such argument.
  const Term& operator[](std::size_t argument) const;
  // Empty unless it is an integer that fits.
  std::optional<std::int64_t> as_integer() const;
  // In decimal. Empty unless it is an integer.
  std::string digits() const;
  // Empty unless it is a number.
  std::optional<double> as_double() const;
  // Empty unless it is a proper list.
  std::optional<std::vector<Term>> as_list() const;
  // The goals of a conjunction, however it nests; or else the term alone.
  std::vector<Term> conjuncts() const;
  // Each named variable once, from left to right.
  std::vector<Term> variables() const;

  // Asks about each subterm, from the outside in and from left to right. What `replacement` returns takes the
  // subterm's place, and is not looked into.
  Term replace(const std::function<std::optional<Term>(const Term&)>& replacement) const;

  // Quoted, so that it reads back as the same term, here and in SWI-Prolog. A string does so
  // under Dialect::Swi.
  std::string text() const;
  // Likewise, and in brackets if it could not otherwise be an argument or one goal among others.
  std::string argument_text() const;
  // Likewise, with a full stop.
  std::string clause_text() const;

  std::size_t hash() const;
  // Variables are compared by name, and 1 is not 1.0.
  bool operator==(const Term& other) const;

 private:
  struct Node;
  explicit Term(Node node);

  std::shared_ptr<Node> node_;
};

// A term, and where it was read.
struct SourceTerm {
  Term term;
  Place place;
};

// With the standard operators. `name` is for messages. After :- set_prolog_flag(double_quotes, string) they
// read strings, whatever the dialect. They throw InputError.
HOTPACK_API std::vector<SourceTerm> read_terms(const std::string& path);
HOTPACK_API std::vector<SourceTerm> parse_terms(std::string_view text, const std::string& name = "<text>");
HOTPACK_API std::vector<SourceTerm> parse_terms(std::string_view text, const std::string& name,
                                                Dialect dialect);

}  // namespace hotpack

template <>
struct std::hash<hotpack::Term> {
  std::size_t operator()(const hotpack::Term& term) const { return term.hash(); }
};
