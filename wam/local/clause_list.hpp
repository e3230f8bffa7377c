// One machine's own copy of a predicate, which assert and retract change and clause/2 reads.
// Its clauses are interpreted from their terms, so one can be erased while it runs.
// Invariant: a call sees the clauses that existed in the generation in which it began.
#pragma once

#include <map>
#include <set>

#include "wam/store/predicate.hpp"

namespace hotpack::wam {

class ClauseList {
 public:
  // Orders the clauses.
  using Position = std::int64_t;
  using Generation = std::int64_t;
  static constexpr Position kBeforeAll = Cell::kMinInt;

  struct Entry {
    ClauseSource source;
    Generation born = 0;
    Generation died = INT64_MAX;
    // Empty if the database holds the terms.
    Arena memory = {};
    std::size_t bytes = 0;
  };

  explicit ClauseList(Cell functor);
  ClauseList(const ClauseList&) = delete;
  ClauseList& operator=(const ClauseList&) = delete;

  // What calls go to.
  const Predicate& predicate() const { return predicate_; }

  void add(Entry entry, bool at_end);
  // It may have been erased already.
  void erase(Position position, Generation now);
  // Whether enough has been erased to make purge() worth a search of the choice points.
  bool wants_purge() const { return erased_.size() >= purge_at_; }
  // Frees what no call since `oldest` can see, and returns its bytes. `effort` is what the search cost.
  std::size_t purge(Generation oldest, std::size_t effort);

  // The first clause after `position` that `generation` sees and that may match this first-argument key.
  std::optional<Position> next(Position position, Cell key, Generation generation) const;
  const ClauseSource& at(Position position) const { return entries_.at(position).source; }

 private:
  static constexpr std::size_t kMinPurge = 16;

  static Word key_of(const ClauseSource& source) {
    return source.head.empty() ? 0 : index_key(source.head.front()).bits();
  }
  std::optional<Position> next_with_key(Position position, Word key, Generation generation) const;

  std::array<Word, 2> code_;
  Predicate predicate_;
  std::map<Position, Entry> entries_;
  std::set<std::pair<Word, Position>> by_key_;
  Position first_ = 0;
  Position last_ = 0;
  std::vector<Position> erased_;
  std::size_t purge_at_ = kMinPurge;
};

}  // namespace hotpack::wam
