#include "wam/store/clause_selector.hpp"

namespace hotpack::wam {

ClauseSelector::ClauseSelector(const Clauses& common, const absl::flat_hash_map<std::size_t, Clauses>& own)
    : clauses_(common) {
  all_ = lists_ = others_ = make_chain(common);
  for (const auto& [model, clauses] : own) {
    Clauses visible = common;
    visible.insert(visible.end(), clauses.begin(), clauses.end());
    by_key_[Cell::integer(static_cast<std::int64_t>(model))] = make_chain(visible);
  }
  if (!own.empty() || common.size() < 2) return;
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
  Clauses open;
  absl::flat_hash_map<Cell, Clauses> matching;
  for (const Clause* clause : clauses) {
    if (const Cell key = clause->keys[argument]; !key.is_none()) {
      matching.try_emplace(key, open).first->second.push_back(clause);
      continue;
    }
    open.push_back(clause);
    for (auto& [key, chain] : matching) chain.push_back(clause);
  }
  lists_ = others_ = make_chain(open);
  for (const auto& [key, chain] : matching) {
    if (key == functors::kList) {
      lists_ = make_chain(chain);
    } else if (matching.size() <= kSearchedKeys) {
      first_keys_.emplace_back(key, make_chain(chain));
    } else {
      by_key_.emplace(key, make_chain(chain));
    }
  }
}

Chain ClauseSelector::find(Cell key) const {
  const auto found = by_key_.find(key);
  return found == by_key_.end() ? others_ : found->second;
}

Chain ClauseSelector::make_chain(const Clauses& clauses) {
  std::vector<const Word*>& chain = chains_.emplace_back();
  chain.reserve(clauses.size() + 1);
  for (const Clause* clause : clauses) chain.push_back(clause->code.data());
  chain.push_back(nullptr);
  return chain.data();
}

}  // namespace hotpack::wam
