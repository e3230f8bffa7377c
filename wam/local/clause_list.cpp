#include "wam/local/clause_list.hpp"

#include "wam/code/opcodes.hpp"

namespace hotpack::wam {
namespace {

// Trying this many clauses is quicker than finding a better index.
constexpr std::size_t kFewCandidates = 16;
constexpr std::size_t kMaxIndexesOfAList = 8;

}  // namespace

void ClauseList::Chain::insert(Entry& entry, std::size_t links, bool at_end) {
  ++size;
  if (first == nullptr) {
    entry.links[links] = {&entry, nullptr};
    first = &entry;
    return;
  }
  Entry* const last = std::exchange(first->links[links].previous, &entry);
  entry.links[links] = {last, at_end ? nullptr : first};
  (at_end ? last->links[links].next : first) = &entry;
}

void ClauseList::Chain::remove(const Entry& entry, std::size_t links) {
  const auto [previous, next] = entry.links[links];
  (next != nullptr ? next : first)->links[links].previous = previous;
  (&entry != first ? previous->links[links].next : first) = next;
  --size;
}

[[gnu::always_inline]] inline std::optional<Word> ClauseList::Index::key_of(
    std::span<const Cell> arguments) const {
  if (!paths.empty()) return key_at(arguments, paths);
  const Cell key = arguments.empty() ? Cell() : index_key(deref(arguments.front()));
  return key.is_none() ? std::nullopt : std::optional(key.bits());
}

ClauseList::Chain& ClauseList::Index::chain_for(const Entry& entry) {
  const std::optional<Word> key = key_of(entry.source.head);
  return key ? by_key[*key] : open;
}

[[gnu::always_inline]] inline ClauseList::Cursor ClauseList::Candidates::start(Generation generation) const {
  Cursor cursor{nullptr, nullptr, links};
  if (keyed != nullptr) cursor.first = cursor.first_visible(keyed->first, generation);
  if (open != nullptr) cursor.open = cursor.first_visible(open->first, generation);
  return cursor;
}

ClauseList::ClauseList(Cell functor)
    : code_{Word(Op::dynamic_call), std::bit_cast<Word>(this)}, predicate_(functor) {
  predicate_.procedure = {.kind = Procedure::Kind::Control, .code = code_.data()};
  indexes_.emplace_back();
}

ClauseList::~ClauseList() {
  while (all_.first != nullptr) delete std::exchange(all_.first, all_.first->links[0].next);
}

void ClauseList::add(std::unique_ptr<Entry> entry, bool at_end) {
  // Whatever may run out of memory comes before the first link.
  entry->links.resize(indexes_.size() + 1);
  std::array<Chain*, kMaxIndexesOfAList + 1> chains{&all_};
  for (std::size_t index = 0; index < indexes_.size(); ++index)
    chains[index + 1] = &indexes_[index].chain_for(*entry);
  Entry& added = *entry.release();
  has_had_rules_ |= added.source.body != atoms::kTrue;
  added.position = at_end ? ++last_position_ : --first_position_;
  for (std::size_t links = 0; links <= indexes_.size(); ++links) chains[links]->insert(added, links, at_end);
  if (--additions_until_forgotten_ == 0) considered_.clear();
}

void ClauseList::erase(Entry& entry, Generation now) {
  if (entry.died <= now) return;
  erased_.push_back(&entry);
  entry.died = now;
  if (!referenced_.empty()) referenced_.erase(entry.born);
}

std::size_t ClauseList::purge(std::span<const Generation> in_use, std::size_t effort) {
  std::size_t freed = 0;
  std::erase_if(erased_, [&](Entry* entry) {
    const auto seer = std::ranges::lower_bound(in_use, entry->born);
    if (seer != in_use.end() && *seer < entry->died) return false;
    std::size_t links = 0;
    all_.remove(*entry, links);
    for (Index& index : indexes_) {
      const std::optional<Word> key = index.key_of(entry->source.head);
      const auto keyed = key ? index.by_key.find(*key) : index.by_key.end();
      (key ? keyed->second : index.open).remove(*entry, ++links);
      if (key && keyed->second.size == 0) index.by_key.erase(keyed);
    }
    freed += entry->bytes;
    delete entry;
    return true;
  });
  purge_at_ = kMinPurge + (2 * erased_.size()) + (effort / (2 * kMinPurge));
  return freed;
}

[[gnu::always_inline]] inline void ClauseList::narrow(Candidates& best, std::size_t number,
                                                      std::span<const Cell> arguments) const {
  const Index& index = indexes_[number];
  const std::optional<Word> key = index.key_of(arguments);
  if (!key) return;
  const auto keyed = index.by_key.find(*key);
  const Candidates found{keyed != index.by_key.end() ? &keyed->second : nullptr, &index.open, number + 1};
  if (found.size() < best.size()) best = found;
}

ClauseList::Cursor ClauseList::all(Generation generation) const {
  return Candidates{&all_}.start(generation);
}

ClauseList::Cursor ClauseList::find(std::span<const Cell> arguments, Generation generation) {
  Candidates best{&all_};
  narrow(best, 0, arguments);
  return best.size() <= kFewCandidates ? best.start(generation)
                                       : find_among_many(best, arguments, generation);
}

ClauseList::Cursor ClauseList::find_among_many(Candidates best, std::span<const Cell> arguments,
                                               Generation generation) {
  std::size_t index = 1;
  for (; best.size() > kFewCandidates && index < indexes_.size(); ++index) narrow(best, index, arguments);
  if (best.size() <= kFewCandidates) return best.start(generation);
  const std::size_t effort = consider_index(arguments);
  // A new index moves the others.
  Cursor cursor = index < indexes_.size() ? find(arguments, generation) : best.start(generation);
  cursor.effort += effort;
  return cursor;
}

std::size_t ClauseList::consider_index(std::span<const Cell> arguments) {
  constexpr std::size_t kMaxPatterns = 32;
  constexpr std::size_t kFewestAdditions = 256;
  if (indexes_.size() == kMaxIndexesOfAList || considered_.size() == kMaxPatterns) return 0;
  const KeyPaths bound = bound_paths(arguments, true);
  if (bound.empty() || std::ranges::count(considered_, bound) > 0) return 0;
  if (considered_.empty())
    additions_until_forgotten_ = static_cast<std::int64_t>(all_.size + kFewestAdditions);
  considered_.push_back(bound);

  std::vector<std::span<const Cell>> heads;
  heads.reserve(all_.size);
  for (const Entry* entry = all_.first; entry != nullptr; entry = entry->links[0].next)
    heads.push_back(entry->source.head);
  Index index{choose_paths(bound, heads)};
  const bool is_the_first = index.paths == KeyPaths{KeyPath()} && !deref(arguments.front()).is_box();
  if (index.paths.empty() || is_the_first || std::ranges::count(indexes_, index.paths, &Index::paths) > 0)
    return all_.size;
  const std::size_t links = indexes_.size() + 1;
  for (Entry* entry = all_.first; entry != nullptr; entry = entry->links[0].next) {
    entry->links.resize(links + 1);
    index.chain_for(*entry).insert(*entry, links, true);
  }
  indexes_.push_back(std::move(index));
  return all_.size;
}

}  // namespace hotpack::wam
