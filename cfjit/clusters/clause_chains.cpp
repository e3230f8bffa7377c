#include "cfjit/clusters/clause_chains.hpp"

#include <numeric>

namespace hotpack::cfjit {

ClauseChains::ClauseChains(const wam::ClauseSelector& selector, std::span<const Cell> arguments,
                           bool copies_for_unbound)
    : selector_(selector) {
  // Keys are compared in turn, so for many clauses the emulator's indexes are quicker.
  too_long_ = selector.clauses().size() > wam::ClauseSelector::kFewClauses;
  if (too_long_) return;
  all_.resize(selector.clauses().size());
  std::iota(all_.begin(), all_.end(), 0);
  const std::optional<std::size_t> position = selector.argument();
  first_ = position ? chain_for(wam::index_key(arguments[*position])) : all_;
  add(first_);
  if (position && arguments[*position].is_slot()) {
    variable_ = arguments[*position].slot_number();
    for (const wam::Clause* clause : selector.clauses()) {
      const Cell key = clause->keys[*position];
      if (key.is_none() || std::ranges::count(keys_, key) > 0) continue;
      keys_.push_back(key);
      add(chain_for(key));
    }
    if (copies_for_unbound) add(all_);
  }
  std::uint32_t number = 0;
  for (auto& [chain, branch] : branches_) branch = number++;
}

ClauseChains::Chain ClauseChains::chain_for(Cell key) const {
  Chain chain = all_;
  std::erase_if(chain, [&](std::uint32_t clause) {
    const Cell clause_key = selector_.clauses()[clause]->keys[selector_.argument().value_or(0)];
    return !clause_key.is_none() && clause_key != key;
  });
  return chain;
}

void ClauseChains::add(const Chain& chain) {
  for (auto start = chain.begin(); start != chain.end(); ++start) {
    if (!branches_.try_emplace({start, chain.end()}).second) return;
  }
}

Successor ClauseChains::branch_of(const Chain& chain) const {
  return chain.empty() ? Successor() : branches_.at(chain);
}

std::vector<const wam::Clause*> ClauseChains::clauses() const {
  std::vector<const wam::Clause*> clauses;
  clauses.reserve(branches_.size());
  for (const auto& [chain, branch] : branches_) clauses.push_back(selector_.clauses()[chain.front()]);
  return clauses;
}

Operation ClauseChains::alternatives(ClusterDraft& draft) const {
  Operation alternatives{.kind = Operation::Kind::Alternatives, .first = branch_of(first_)};
  for (const auto& [chain, branch] : branches_) {
    alternatives.next.push_back(branch_of({chain.begin() + 1, chain.end()}));
    draft.size += chain.size() > 1 ? 4 : 0;
  }
  if (!variable_) return alternatives;
  Switch& first_switch = alternatives.first_switch.emplace(Switch{*variable_, {}, {}});
  for (const Cell key : keys_) first_switch.cases.push_back({draft.key(key), branch_of(chain_for(key))});
  first_switch.unbound = leaves_unbound() ? static_cast<std::uint32_t>(branches_.size()) : branch_of(all_);
  if (leaves_unbound()) alternatives.next.emplace_back();
  return alternatives;
}

}  // namespace hotpack::cfjit
