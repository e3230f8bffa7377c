// What a bias declares about the rules that may be learnt.
#pragma once

#include <algorithm>

#include "runtime/learn/bias/body.hpp"
#include "runtime/learn/terms/term_table.hpp"

namespace hotpack::learn {

struct DeclaredPredicate {
  enum class Kind : std::uint8_t {
    // Only ground facts, so it can be asked with any of its arguments unbound.
    Table,
    Rules,
    // Of constant/2, where the data has no such predicate. It is true of its own name.
    Constant,
    Target,
  };

  // It goes with any other.
  static constexpr TermId kAnyType = TermTable::kAnonymous;

  std::string name;
  std::size_t arity = 0;
  Kind kind = Kind::Table;
  TermIds types = {};
  // The places whose direction is `in`.
  Mask inputs = 0;
  // Whether it has no direction, and may fail only because an argument is unbound.
  bool is_fickle = false;
  // How many ground facts the data has of it.
  std::size_t facts = 0;
};

// The defaults are Popper's.
struct Declarations {
  DeclaredPredicate head;
  // With recursion, the last is the head's.
  std::vector<DeclaredPredicate> predicates;
  std::size_t max_vars = 6;
  std::size_t max_body = 10;
  // Of the programs that Popper generates, and shows to the constraints. It joins any number of those.
  std::size_t max_clauses = 2;
  // What the user gave for that.
  std::optional<std::size_t> named_max_clauses;
  bool has_recursion = false;
  bool has_directions = false;
  // Whether each variable of the head must occur in the body.
  bool is_datalog = true;

  using Types = std::array<TermId, Literal::kMaxVariables>;
  // By variable.
  Types types_in(std::span<const Literal> body) const {
    Types types{};
    std::ranges::copy(head.types, types.begin());
    for (const Literal literal : body) {
      for (std::size_t at = 0; at < literal.arity(); ++at) {
        const TermId type = predicates[literal.predicate()].types[at];
        if (type != DeclaredPredicate::kAnyType) types[literal[at]] = type;
      }
    }
    return types;
  }

  bool is_recursive(Literal literal) const {
    return has_recursion && literal.predicate() + 1 == predicates.size();
  }
  bool is_recursive(std::span<const Literal> body) const {
    return std::ranges::any_of(body, [&](Literal literal) { return is_recursive(literal); });
  }
};

}  // namespace hotpack::learn
