// The terms of a search, each kept once and known by a number, so that a candidate is a few integers and
// equal terms have equal numbers. A variable is a number too: 0 is the one that is written A.
// Invariant: only ground terms nest deeper than kMaxNesting, and nothing here recurses into those.
#pragma once

#include <deque>

#include "runtime/base/collections/random.hpp"
#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

using TermId = std::uint32_t;
using TermIds = absl::InlinedVector<TermId, 4>;

class TermTable {
 public:
  static constexpr std::size_t kMaxNesting = 1000;
  // `_`, which is another variable wherever it stands.
  static constexpr TermId kAnonymous = 0;
  // The type of a variable that only the mode which brought it in may use.
  static constexpr TermId kLocal = 1;
  // Among the values of variables: none yet.
  static constexpr TermId kUnbound = UINT32_MAX;

  TermTable();

  TermId variable(std::size_t number);
  // A variable's number is its place among the names, which grow by any that are new. Throws Error.
  TermId add(const Term& term, std::vector<std::string>& names);
  // For a term whose variables are the first `variables` of A, B and so on.
  TermId add(const Term& term, std::size_t variables = 0);
  TermId atom(std::string name) { return add(Term::atom(std::move(name))); }
  TermId integer(std::int64_t value) { return add(Term::integer(value)); }
  // `name` is an atom.
  TermId compound(TermId name, std::span<const TermId> arguments);
  // Without arguments it is an atom.
  TermId compound(std::string_view name, const TermIds& arguments);

  // Puts `values[N]` for variable N, or `_` if that is unbound.
  TermId substitute(TermId pattern, std::span<const TermId> values);
  // Binds the pattern's variables so that it is the term. If it cannot be, some may stay bound.
  bool match(TermId pattern, TermId term, std::span<TermId> values) const;

  bool is_ground(TermId id) const { return nodes_[id].nesting == 0; }
  // `_` included.
  bool is_variable(TermId id) const { return !is_ground(id) && nodes_[id].arguments.empty(); }
  // Of a compound.
  TermId name(TermId id) const { return nodes_[id].name; }
  std::span<const TermId> arguments(TermId id) const { return nodes_[id].arguments; }
  // The number of each occurrence of a variable but `_`, from left to right.
  std::span<const std::uint32_t> variables(TermId id) const { return nodes_[id].variables; }
  // The same for terms that differ only in their variables.
  std::uint64_t outline(TermId id) const { return nodes_[id].outline; }

  const Term& term(TermId id) const;
  std::vector<Term> terms(std::span<const TermId> ids) const {
    return transformed(ids, [this](TermId id) { return term(id); });
  }

 private:
  struct Node {
    TermId name = 0;
    // How deep its deepest variable lies, from 1; or 0.
    std::uint32_t nesting = 0;
    std::uint64_t outline = 0;
    TermIds arguments = {};
    absl::InlinedVector<std::uint32_t, 4> variables = {};
    // Made when it is first asked for, unless the term came as one.
    mutable std::optional<Term> term = {};
  };

  TermId push(Node node);
  TermId add_leaf(const Term& leaf, std::vector<std::string>& names);

  // A reference to a node stays valid.
  std::deque<Node> nodes_;
  std::vector<TermId> variables_;
  HashMap<Term, TermId, std::hash<Term>> constants_;
  // By the name and then the arguments.
  HashMap<absl::InlinedVector<TermId, 6>, TermId> compounds_;
};

}  // namespace hotpack::learn
