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
  if (values_ == kNoId - 1) throw GiveWay{"too many values"};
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

Id Dictionary::pair(Id first, Id second) {
  if (of_pairs_.size() == kNoId - 1) throw GiveWay{"too many values"};
  const auto [entry, is_new] =
      of_pairs_.try_emplace((Word{first} << 32) | second, static_cast<Id>(of_pairs_.size()));
  if (is_new) of_maps_.add(kBytesPerEntry);
  return entry->second;
}

Dictionary::Marks Dictionary::make_marks() {
  // The tuple of no values has the id 0.
  stamps_.grow(allowance_, std::max<std::size_t>({values_, of_pairs_.size(), 1}), 0);
  if (++stamp_ == 0) {
    std::ranges::fill(stamps_, 0);
    stamp_ = 1;
  }
  return {stamps_.data(), stamp_};
}

}  // namespace hotpack::runtime::joins
