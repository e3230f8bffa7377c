// One machine's own copy of a predicate, which assert and retract change and clause/2 reads.
// Its clauses are interpreted from their terms, so one can be erased while it runs.
// Invariant: a call sees the clauses that existed in the generation in which it began.
#pragma once

#include "wam/store/predicate.hpp"

namespace hotpack::wam {

class ClauseList {
 public:
  using Generation = std::int64_t;

  // It is in two chains: that of all clauses, and that of its first argument's key.
  struct Entry {
    struct Links {
      Entry* previous = nullptr;
      Entry* next = nullptr;
    };

    Generation born = 0;
    Generation died = INT64_MAX;
    std::array<Links, 2> links = {};
    // Orders the clauses.
    std::int64_t position = 0;
    ClauseSource source = {};
    // Empty if the database holds the terms.
    std::unique_ptr<Cell[]> memory = {};
    std::size_t bytes = 0;
  };

  // The clauses that a call has yet to try. It holds only ones that its generation sees, which purge() keeps.
  class Cursor {
   public:
    Cursor(Entry* first, Entry* open, bool by_key) : first_(first), open_(open), by_key_(by_key) {}

    bool is_at_end() const { return first_ == nullptr && open_ == nullptr; }
    Entry& take(Generation generation) {
      Entry*& earlier =
          open_ == nullptr || (first_ != nullptr && first_->position < open_->position) ? first_ : open_;
      return *std::exchange(earlier,
                            first_visible(earlier->links[by_key_ ? 1 : 0].next, by_key_, generation));
    }
    Entry* first() const { return first_; }
    Entry* open() const { return open_; }

   private:
    // Among those with the call's key, or among all if it has none; and among those that match any key.
    Entry* first_;
    Entry* open_;
    bool by_key_;
  };

  explicit ClauseList(Cell functor);
  ~ClauseList();
  ClauseList(const ClauseList&) = delete;
  ClauseList& operator=(const ClauseList&) = delete;

  // What calls go to.
  const Predicate& predicate() const { return predicate_; }

  void add(std::unique_ptr<Entry> entry, bool at_end);
  // It may have been erased already.
  void erase(Entry& entry, Generation now);
  // Whether enough has been erased to make purge() worth a search of the choice points.
  bool wants_purge() const { return erased_.size() >= purge_at_; }
  // Frees what no call since `oldest` can see, and returns its bytes. `effort` is what the search cost.
  std::size_t purge(Generation oldest, std::size_t effort);

  // The clauses that `generation` sees and that may match this first-argument key.
  Cursor find(Cell key, Generation generation) const;

 private:
  static constexpr std::size_t kMinPurge = 8;

  struct Chain {
    Entry* first = nullptr;
    Entry* last = nullptr;

    void insert(Entry& entry, bool by_key, bool at_end);
    void remove(const Entry& entry, bool by_key);
  };

  static Cell key_of(const Entry& entry) {
    return entry.source.head.empty() ? Cell() : index_key(entry.source.head.front());
  }
  static Entry* first_visible(Entry* entry, bool by_key, Generation generation) {
    while (entry != nullptr && (entry->born > generation || entry->died <= generation))
      entry = entry->links[by_key ? 1 : 0].next;
    return entry;
  }

  std::array<Word, 2> code_;
  Predicate predicate_;
  // It owns its entries.
  Chain all_;
  Chain open_;
  absl::flat_hash_map<Cell, Chain> by_key_;
  std::int64_t first_position_ = 0;
  std::int64_t last_position_ = 0;
  std::vector<Entry*> erased_;
  std::size_t purge_at_ = kMinPurge;
};

}  // namespace hotpack::wam
