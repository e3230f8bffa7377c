#include "runtime/cover/relations/dictionary.hpp"

#include <cmath>

#include "wam/store/table.hpp"

namespace hotpack::runtime::joins {
namespace {

// With the room that a hash table leaves.
constexpr std::size_t kBytesPerEntry = 32;

}  // namespace

Id Dictionary::add(Cell value) {
  if (const Id known = find(value); known != kNoId) return known;
  if (values_ == kNoId - 1) throw JoinAbandoned{"too many values"};
  numbers_.grow(allowance_, std::size_t{values_} + 1, std::nan(""));
  if (value.is_atom()) {
    of_atoms_.grow(allowance_, std::size_t{value.atom_index()} + 1, kNoId);
    of_atoms_[value.atom_index()] = values_;
  } else {
    of_maps_.add(kBytesPerEntry);
    of_others_[value] = values_;
    if (wam::is_plain_number(value)) numbers_[values_] = wam::plain_number(value);
  }
  return values_++;
}

Dictionary::Pair* Dictionary::home_of(Id first, Id second) const {
  const Word hash = wam::mix(wam::mix(0, first), second);
  return &of_pairs_[((hash >> 32) * of_pairs_.size()) >> 32];
}

Dictionary::Pair& Dictionary::place_of(Id first, Id second) const {
  Pair* place = home_of(first, second);
  while (place->id != kNoId && (place->first != first || place->second != second))
    place = place + 1 != of_pairs_.end() ? place + 1 : of_pairs_.begin();
  return *place;
}

void Dictionary::make_room_for_pairs(std::size_t count) {
  if (2 * (pairs_ + count) <= of_pairs_.size()) return;
  if (pairs_ + count > kNoId / 8) throw JoinAbandoned{"too many values"};
  const Array<Pair> old =
      std::exchange(of_pairs_, Array<Pair>(allowance_, 4 * (pairs_ + count), {0, 0, kNoId}));
  for (const Pair pair : old) {
    if (pair.id != kNoId) place_of(pair.first, pair.second) = pair;
  }
}

void Dictionary::intern_pairs(const Id* firsts, const Id* seconds, std::span<Id> out) {
  constexpr std::size_t kBlock = std::size_t{1} << 16;
  constexpr std::size_t kAhead = 16;
  for (std::size_t at = 0; at < out.size(); ++at) {
    if (at % kBlock == 0) make_room_for_pairs(std::min(kBlock, out.size() - at));
    if (at + kAhead < out.size()) __builtin_prefetch(home_of(firsts[at + kAhead], seconds[at + kAhead]));
    Pair& place = place_of(firsts[at], seconds[at]);
    if (place.id == kNoId) place = {firsts[at], seconds[at], pairs_++};
    out[at] = place.id;
  }
}

Dictionary::Marks Dictionary::make_marks() {
  // The tuple of no values has the id 0.
  stamps_.grow(allowance_, std::max({values_, pairs_, Id{1}}), 0);
  if (++stamp_ == 0) {
    std::ranges::fill(stamps_, 0);
    stamp_ = 1;
  }
  return {stamps_.data(), stamp_};
}

}  // namespace hotpack::runtime::joins
