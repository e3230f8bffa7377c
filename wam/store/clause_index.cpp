#include "wam/store/clause_index.hpp"

namespace hotpack::wam {

KeyPaths ClauseIndex::paths_for(const KeyPaths& bound, std::span<const Clause* const> clauses) {
  std::vector<std::span<const Cell>> heads;
  heads.reserve(clauses.size());
  for (const Clause* clause : clauses) heads.push_back(clause->source.head);
  KeyPaths paths = choose_paths(bound, heads);
  HashSet<Word> keys;
  std::size_t open = 0;
  for (const std::span<const Cell> head : heads) {
    const std::optional<Word> key = key_at(head, paths);
    if (key) keys.insert(*key);
    open += key ? 0 : 1;
  }
  // An open clause is in every chain, so many of them would take quadratic space.
  constexpr std::size_t kMaxEntriesPerClause = 128;
  return open * keys.size() <= kMaxEntriesPerClause * clauses.size() ? paths : KeyPaths();
}

ClauseIndex::ClauseIndex(std::span<const Clause* const> clauses, KeyPaths paths) : paths_(std::move(paths)) {
  for (const Clause* clause : clauses) {
    if (const std::optional<Word> key = key_at(clause->source.head, paths_)) {
      by_key_.try_emplace(*key, open_).first->second.push_back(clause->code.data());
      continue;
    }
    open_.push_back(clause->code.data());
    for (auto& [key, entries] : by_key_) entries.push_back(clause->code.data());
  }
  open_.push_back(nullptr);
  for (auto& [key, entries] : by_key_) entries.push_back(nullptr);
}

Chain ClauseIndex::chain_for(std::span<const Cell> arguments) const {
  const auto found = by_key_.find(key_at(arguments, paths_).value_or(0));
  return (found != by_key_.end() ? found->second : open_).data();
}

}  // namespace hotpack::wam
