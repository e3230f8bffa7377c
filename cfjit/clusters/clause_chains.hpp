// The clauses that calls of a predicate try, as wam::ClauseSelector picks them, laid out as Alternatives.
// A chain is the clauses that are left to try. Chains that end alike share that end.
#pragma once

#include <map>

#include "cfjit/clusters/cluster_draft.hpp"

namespace hotpack::cfjit {

class ClauseChains {
 public:
  // A call with the selecting argument unbound tries all the clauses, and so may need a second copy of each.
  // If `copies_for_unbound` is false, and no other call tries them all, it is left to the caller.
  ClauseChains(const wam::ClauseSelector& selector, std::span<const Cell> arguments, bool copies_for_unbound);

  bool is_too_long() const { return too_long_; }
  // Whether the caller must add a last child for such calls.
  bool leaves_unbound() const { return variable_ && !branches_.contains(all_); }
  // The clause of each child, in order.
  std::vector<const wam::Clause*> clauses() const;
  // Without its children.
  Operation alternatives(ClusterDraft& draft) const;

 private:
  using Chain = std::vector<std::uint32_t>;

  // Of the clauses that a key may match; none is a key that no clause names.
  Chain chain_for(Cell key) const;
  void add(const Chain& chain);
  Successor branch_of(const Chain& chain) const;

  const wam::ClauseSelector& selector_;
  std::optional<std::uint32_t> variable_;
  std::vector<Cell> keys_;
  Chain all_;
  Chain first_;
  // In this order a chain comes before its own rest.
  std::map<Chain, std::uint32_t> branches_;
  bool too_long_ = false;
};

}  // namespace hotpack::cfjit
