#include "wam/local/clause_list.hpp"

#include "wam/code/opcodes.hpp"

namespace hotpack::wam {
namespace {

bool is_visible(const ClauseList::Entry& entry, ClauseList::Generation generation) {
  return entry.born <= generation && generation < entry.died;
}

}  // namespace

ClauseList::ClauseList(Cell functor)
    : code_{Word(Op::dynamic_call), std::bit_cast<Word>(this)}, predicate_(functor) {
  predicate_.procedure = {.kind = Procedure::Kind::Control, .code = code_.data()};
}

void ClauseList::add(Entry entry, bool at_end) {
  const Position position = at_end ? ++last_ : --first_;
  by_key_.emplace(key_of(entry.source), position);
  entries_.emplace(position, std::move(entry));
}

void ClauseList::erase(Position position, Generation now) {
  Entry& entry = entries_.at(position);
  if (entry.died <= now) return;
  entry.died = now;
  erased_.push_back(position);
}

std::size_t ClauseList::purge(Generation oldest, std::size_t effort) {
  std::size_t freed = 0;
  std::erase_if(erased_, [&](Position position) {
    const Entry& entry = entries_.at(position);
    if (entry.died > oldest) return false;
    freed += entry.bytes;
    by_key_.erase({key_of(entry.source), position});
    entries_.erase(position);
    return true;
  });
  purge_at_ = kMinPurge + (2 * erased_.size()) + (effort / kMinPurge);
  return freed;
}

std::optional<ClauseList::Position> ClauseList::next_with_key(Position position, Word key,
                                                              Generation generation) const {
  for (auto found = by_key_.upper_bound({key, position}); found != by_key_.end() && found->first == key;
       ++found) {
    if (is_visible(entries_.at(found->second), generation)) return found->second;
  }
  return std::nullopt;
}

std::optional<ClauseList::Position> ClauseList::next(Position position, Cell key,
                                                     Generation generation) const {
  if (key.is_none()) {
    const auto found = std::find_if(entries_.upper_bound(position), entries_.end(),
                                    [&](const auto& entry) { return is_visible(entry.second, generation); });
    return found != entries_.end() ? std::optional(found->first) : std::nullopt;
  }
  const std::optional<Position> keyed = next_with_key(position, key.bits(), generation);
  const std::optional<Position> open = next_with_key(position, 0, generation);
  return keyed && (!open || *keyed < *open) ? keyed : open;
}

}  // namespace hotpack::wam
