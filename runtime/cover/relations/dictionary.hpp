// Gives values and tuples small numbers, so that a join indexes arrays where it would otherwise hash.
// Invariant: two values have the same id exactly when they unify, and so have two tuples of one length.
#pragma once

#include <optional>

#include "runtime/cover/relations/array.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::runtime::joins {

using Id = std::uint32_t;
// Is no value's.
inline constexpr Id kNoId = UINT32_MAX;

class Dictionary {
 public:
  explicit Dictionary(Allowance& allowance) : allowance_(allowance), of_maps_(allowance) {}

  // For a cell of a table or an example.
  Id intern(Cell value) {
    const Id known = value.is_atom() ? find(value) : kNoId;
    return known != kNoId ? known : add(value);
  }
  Id find(Cell value) const {
    if (value.is_atom()) return value.atom_index() < of_atoms_.size() ? of_atoms_[value.atom_index()] : kNoId;
    const auto found = of_others_.find(value);
    return found != of_others_.end() ? found->second : kNoId;
  }
  // Gives each item of `out` the id of a pair. A longer tuple is a pair of its start and its last value.
  // Pairs are numbered apart from values.
  void intern_pairs(const Id* firsts, const Id* seconds, std::span<Id> out);

  // By a value's id; NaN unless it is a plain number.
  const double* numbers() const { return numbers_.data(); }

  std::size_t bytes() const {
    return of_maps_.bytes() + (numbers_.size() * sizeof(double)) + (of_pairs_.size() * sizeof(Pair)) +
           ((of_atoms_.size() + stamps_.size()) * sizeof(Id));
  }

  // A set of ids that is emptied in no time. It is valid until the next is made, or an id is added.
  class Marks {
   public:
    Marks(std::uint32_t* stamps, std::uint32_t stamp) : stamps_(stamps), stamp_(stamp) {}

    bool has(Id id) const { return stamps_[id] == stamp_; }
    // Returns whether it is new.
    bool add(Id id) const { return std::exchange(stamps_[id], stamp_) != stamp_; }

   private:
    std::uint32_t* stamps_;
    std::uint32_t stamp_;
  };
  Marks make_marks();

 private:
  struct Pair {
    Id first;
    Id second;
    // kNoId in an empty place.
    Id id;
  };

  Id add(Cell value);
  Pair* home_of(Id first, Id second) const;
  Pair& place_of(Id first, Id second) const;
  void make_room_for_pairs(std::size_t count);

  Allowance& allowance_;
  Reservation of_maps_;
  Array<Id> of_atoms_;
  HashMap<Cell, Id> of_others_;
  // A hash table of its own, because a column of pairs is added at once, and their places can be prefetched.
  Array<Pair> of_pairs_;
  Id pairs_ = 0;
  Id values_ = 0;
  Array<double> numbers_;
  Array<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
};

}  // namespace hotpack::runtime::joins
