#include "wam/store/clause_selector.hpp"

namespace hotpack::wam {

ClauseSelector::ClauseSelector(const Clauses& common, const HashMap<std::size_t, Clauses>& by_model)
    : clauses_(common) {
  all_ = lists_ = others_ = make_chain(common);
  for (const auto& [model, clauses] : by_model) {
    Clauses visible = common;
    visible.insert(visible.end(), clauses.begin(), clauses.end());
    by_key_[Cell::integer(static_cast<std::int64_t>(model))] = make_chain(visible);
  }
  if (!by_model.empty() || common.size() < 2) return;
  if (common.size() > kFewClauses) on_demand_ = std::make_unique<IndexesOnDemand<ClauseIndex>>();
  for (std::size_t argument = 0; argument < Clause::kKeys; ++argument) {
    const auto open = static_cast<std::size_t>(std::ranges::count_if(
        common, [&](const Clause* clause) { return clause->keys[argument].is_none(); }));
    // A clause with a variable here is in every chain, so many of them would take quadratic space.
    constexpr std::size_t kMaxOpenClauses = 32;
    if (open == common.size() || open > kMaxOpenClauses) continue;
    index_by_argument(common, argument);
    break;
  }
}

void ClauseSelector::index_by_argument(const Clauses& clauses, std::size_t argument) {
  argument_ = argument;
  // Keys stay in the order of the clauses, which is that of their memory.
  std::vector<std::pair<Cell, std::vector<const Word*>>> matching;
  HashMap<Cell, std::size_t> places;
  std::vector<const Word*> open;
  for (const Clause* clause : clauses) {
    const Cell key = clause->keys[argument];
    if (key.is_none()) {
      open.push_back(clause->code.data());
      for (auto& [other, entries] : matching) entries.push_back(clause->code.data());
      continue;
    }
    const auto [place, is_new] = places.try_emplace(key, matching.size());
    if (is_new) matching.emplace_back(key, open).second.reserve(open.size() + 2);
    matching[place->second].second.push_back(clause->code.data());
  }
  lists_ = others_ = keep_chain(std::move(open));
  for (auto& [key, entries] : matching) {
    const Chain chain = keep_chain(std::move(entries));
    if (key == functors::kList) {
      lists_ = chain;
    } else if (matching.size() <= kSearchedKeys) {
      first_keys_.emplace_back(key, chain);
    } else {
      by_key_.try_emplace(key, chain);
    }
  }
}

Chain ClauseSelector::narrow(Chain chain, std::span<const Cell> arguments) const {
  constexpr std::size_t kShortChain = 8;
  for (std::size_t length = 0; length <= kShortChain; ++length) {
    if (chain[length] == nullptr) return chain;
  }
  const KeyPaths bound = bound_paths(arguments, true);
  const ClauseIndex* const index = on_demand_->obtain(
      bound, [&] { return ClauseIndex::paths_for(bound, clauses_); },
      [&](const KeyPaths& paths) { return std::make_unique<ClauseIndex>(clauses_, paths); });
  return index != nullptr ? index->chain_for(arguments) : chain;
}

Chain ClauseSelector::find(Cell key) const {
  const auto found = by_key_.find(key);
  return found == by_key_.end() ? others_ : found->second;
}

Chain ClauseSelector::make_chain(const Clauses& clauses) {
  std::vector<const Word*> entries;
  entries.reserve(clauses.size() + 1);
  for (const Clause* clause : clauses) entries.push_back(clause->code.data());
  return keep_chain(std::move(entries));
}

Chain ClauseSelector::keep_chain(std::vector<const Word*> entries) {
  entries.push_back(nullptr);
  return chains_.emplace_back(std::move(entries)).data();
}

}  // namespace hotpack::wam
