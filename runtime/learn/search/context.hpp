// A query as far as a search has built it, and one step further.
#pragma once

#include "runtime/learn/terms/term_table.hpp"

namespace hotpack::learn {

// What one refinement adds.
struct Candidate {
  TermIds goals;
  // Of the variables that it brings in, which are numbered on from those of the context.
  TermIds types;
  // Of the modes used, once for each use.
  absl::InlinedVector<std::uint32_t, 4> declarations;
  // See RefinementMode::guards.
  std::size_t guards = 0;

  std::size_t length() const { return goals.size() - guards; }
};

// In a tree, these are the goals of the yes-branches above a node.
// Invariant: the variables are numbered from 0 without a gap, and the keys, which are ground, come first.
class Context {
 public:
  // An unknown type is `_`, and goes with any other.
  Context(const TermTable& terms, std::span<const TermId> key_types);

  Context after(const Candidate& step) const;

  std::span<const TermId> goals() const { return goals_; }
  std::size_t length() const { return goals_.size() - guards_; }
  // By variable.
  std::span<const TermId> types() const { return types_; }
  std::span<const std::uint32_t> declarations() const { return declarations_; }
  std::size_t key_count() const { return keys_; }

  // Those of its goals that can affect the test: the ones that variables other than the keys link it to. On
  // an example that the context covers the others have a solution, and their further ones would only take
  // time.
  absl::InlinedVector<TermId, 16> goals_for(std::span<const TermId> test) const;

 private:
  static constexpr std::uint32_t kNoGroup = UINT32_MAX;
  using Groups = absl::InlinedVector<std::uint32_t, 8>;

  Groups groups_of(std::span<const TermId> goals) const;

  const TermTable* terms_;
  std::size_t keys_;
  std::size_t guards_ = 0;
  std::vector<TermId> goals_;
  std::vector<TermId> types_;
  std::vector<std::uint32_t> declarations_;
  // Goals that are linked are a group, numbered by its last goal. A key has none.
  std::vector<std::uint32_t> group_of_goal_;
  std::vector<std::uint32_t> group_of_variable_;
};

}  // namespace hotpack::learn
