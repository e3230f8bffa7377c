#include "wam/local/clause_list.hpp"

#include "wam/code/opcodes.hpp"

namespace hotpack::wam {

void ClauseList::Chain::insert(Entry& entry, bool by_key, bool at_end) {
  const std::size_t chain = by_key ? 1 : 0;
  const auto [previous, next] = entry.links[chain] = {at_end ? last : nullptr, at_end ? nullptr : first};
  (previous != nullptr ? previous->links[chain].next : first) = &entry;
  (next != nullptr ? next->links[chain].previous : last) = &entry;
}

void ClauseList::Chain::remove(const Entry& entry, bool by_key) {
  const std::size_t chain = by_key ? 1 : 0;
  const auto [previous, next] = entry.links[chain];
  (previous != nullptr ? previous->links[chain].next : first) = next;
  (next != nullptr ? next->links[chain].previous : last) = previous;
}

ClauseList::ClauseList(Cell functor)
    : code_{Word(Op::dynamic_call), std::bit_cast<Word>(this)}, predicate_(functor) {
  predicate_.procedure = {.kind = Procedure::Kind::Control, .code = code_.data()};
}

ClauseList::~ClauseList() {
  while (all_.first != nullptr) delete std::exchange(all_.first, all_.first->links[0].next);
}

void ClauseList::add(std::unique_ptr<Entry> entry, bool at_end) {
  const Cell key = key_of(*entry);
  entry->position = at_end ? ++last_position_ : --first_position_;
  (key.is_none() ? open_ : by_key_[key]).insert(*entry, true, at_end);
  all_.insert(*entry.release(), false, at_end);
}

void ClauseList::erase(Entry& entry, Generation now) {
  if (entry.died <= now) return;
  entry.died = now;
  erased_.push_back(&entry);
}

std::size_t ClauseList::purge(Generation oldest, std::size_t effort) {
  std::size_t freed = 0;
  std::erase_if(erased_, [&](Entry* entry) {
    if (entry->died > oldest) return false;
    const auto keyed = by_key_.find(key_of(*entry));
    (keyed != by_key_.end() ? keyed->second : open_).remove(*entry, true);
    if (keyed != by_key_.end() && keyed->second.first == nullptr) by_key_.erase(keyed);
    all_.remove(*entry, false);
    freed += entry->bytes;
    delete entry;
    return true;
  });
  purge_at_ = kMinPurge + (2 * erased_.size()) + (effort / (2 * kMinPurge));
  return freed;
}

ClauseList::Cursor ClauseList::find(Cell key, Generation generation) const {
  if (key.is_none()) return {first_visible(all_.first, false, generation), nullptr, false};
  const auto keyed = by_key_.find(key);
  return {keyed != by_key_.end() ? first_visible(keyed->second.first, true, generation) : nullptr,
          first_visible(open_.first, true, generation), true};
}

}  // namespace hotpack::wam
