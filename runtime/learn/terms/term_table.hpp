// The terms of a search, each kept once and known by a number, so that a candidate is a few integers and
// equal terms have equal numbers. A variable is a number too: 0 is the one that is written A.
// Invariant: only ground terms nest deeper than kMaxNesting, and nothing here recurses into those.
#pragma once

#include <absl/container/inlined_vector.h>

#include <deque>

#include "hotpack/term.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::learn {

using TermId = std::uint32_t;
using TermIds = absl::InlinedVector<TermId, 4>;

class TermTable {
 public:
  static constexpr std::size_t kMaxNesting = 1000;
  // `_`, which is another variable wherever it stands.
  static constexpr TermId kAnonymous = 0;
  // Among the values of variables: none yet.
  static constexpr TermId kUnbound = UINT32_MAX;

  TermTable();

  TermId variable(std::size_t number);
  // A variable's number is its place among the names, which grow by any that are new. Throws Error.
  TermId add(const Term& term, std::vector<std::string>& names);
  TermId add_ground(const Term& term);
  // `name` is an atom.
  TermId compound(TermId name, std::span<const TermId> arguments);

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
  std::vector<Term> terms(std::span<const TermId> ids) const;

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

// Queries with one head, side by side. Neighbours that start alike are cheap for the engine to take.
class QueryList {
 public:
  // There is no head for model blocks.
  QueryList(const TermTable& terms, std::optional<TermId> head) : terms_(&terms), head_(head) {}

  // The query's goals are those of both.
  void add(std::span<const TermId> goals, std::span<const TermId> more = {});
  void clear();

  const TermTable& terms() const { return *terms_; }
  std::optional<TermId> head() const { return head_; }
  std::size_t size() const { return starts_.size() - 1; }
  std::span<const TermId> goals(std::size_t query) const {
    return std::span(goals_).subspan(starts_[query], starts_[query + 1] - starts_[query]);
  }
  Term term(std::size_t query) const;

 private:
  const TermTable* terms_;
  std::optional<TermId> head_;
  std::vector<TermId> goals_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace hotpack::learn
