// Finds the rules of a large predicate by whatever a call has bound.
#pragma once

#include "wam/code/clause.hpp"
#include "wam/store/key_paths.hpp"

namespace hotpack::wam {

// Entry points of clauses, in order, ending in null.
using Chain = const Word* const*;

class ClauseIndex {
 public:
  // Empty if no index would help.
  static KeyPaths paths_for(const KeyPaths& bound, std::span<const Clause* const> clauses);

  ClauseIndex(std::span<const Clause* const> clauses, KeyPaths paths);

  const KeyPaths& paths() const { return paths_; }
  // The arguments are bound at the paths.
  Chain chain_for(std::span<const Cell> arguments) const;

 private:
  using Entries = absl::InlinedVector<const Word*, 2>;

  KeyPaths paths_;
  HashMap<Word, Entries> by_key_;
  // The clauses that match any key.
  Entries open_;
};

}  // namespace hotpack::wam
