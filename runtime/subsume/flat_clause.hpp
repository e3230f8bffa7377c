// A clause as subsumption sees it: a set of literals, each a row of small numbers in prefix order.
// Invariant: two subterms of clauses with the same Symbols are equal exactly when their rows are.
#pragma once

#include <absl/container/inlined_vector.h>

#include "hotpack/tokens.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::runtime::subsume {

struct Node {
  // Of a symbol, or of a variable. Variables are numbered by first occurrence.
  std::uint32_t number;
  // The nodes of the subterm that starts here; 0 for a variable.
  std::uint32_t size;

  bool is_variable() const { return size == 0; }
  auto operator<=>(const Node&) const = default;
};

using Subterm = std::span<const Node>;

inline Subterm subterm_at(const Node* start) { return {start, std::max(start->size, 1U)}; }

// Numbers for constants and functors.
class Symbols {
 public:
  // It goes on from `outer`, which must not change meanwhile.
  explicit Symbols(const Symbols* outer = nullptr) : outer_(outer) {}

  // A head's functor is another symbol than a goal's, so that neither matches the other.
  std::uint32_t number_of(const TermToken& token, bool is_head);

 private:
  struct Key {
    std::string_view text;
    std::uint64_t value;
    std::uint32_t kind;

    bool operator==(const Key&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };

  const Symbols* outer_;
  wam::Arena texts_;
  HashMap<Key, std::uint32_t, Hash> numbers_;
};

class FlatClause {
 public:
  // Throws Error if it is no clause, or too long.
  FlatClause(const TermSource& source, Symbols& symbols);

  bool has_head() const { return has_head_; }
  std::uint32_t variables() const { return variables_; }
  // The head comes first.
  std::size_t size() const { return starts_.size(); }
  Subterm literal(std::size_t place) const { return subterm_at(&nodes_[starts_[place]]); }
  Subterm nodes() const { return nodes_; }

 private:
  void read(TermTokens tokens, Symbols& symbols);
  // Returns the tokens after it.
  TermTokens add_literal(TermTokens tokens, bool is_head, Symbols& symbols, wam::CellNumbers& variables);

  std::vector<Node> nodes_;
  absl::InlinedVector<std::uint32_t, 8> starts_;
  std::uint32_t variables_ = 0;
  bool has_head_ = false;
};

// Matches a pattern to a subterm, whose own variables count as constants. The pattern's variables below
// `bound` have their `values`; it sets those of the others, which must come in order.
bool match(Subterm pattern, Subterm target, std::uint32_t bound, std::span<Subterm> values);

}  // namespace hotpack::runtime::subsume
