// One machine's own copy of a predicate, which assert and retract change and clause/2 reads.
// Its clauses are interpreted from their terms, so one can be erased while it runs.
// Invariant: a call sees the clauses that existed in the generation in which it began.
#pragma once

#include "wam/store/key_paths.hpp"
#include "wam/store/predicate.hpp"

namespace hotpack::wam {

class ClauseList {
 public:
  using Generation = std::int64_t;

  // It is in the chain of all clauses, whose links have the number 0, and in one chain of each index.
  struct Entry {
    struct Links {
      Entry* previous = nullptr;
      Entry* next = nullptr;
    };

    Generation born = 0;
    Generation died = INT64_MAX;
    absl::InlinedVector<Links, 2> links = {};
    // Orders the clauses.
    std::int64_t position = 0;
    ClauseSource source = {};
    // What it has cost of the memory budget.
    std::size_t bytes = 0;

    // Its terms follow it, unless the database holds them.
    static std::unique_ptr<Entry> with_room_for(std::size_t cells) {
      return std::unique_ptr<Entry>(::new (operator new(sizeof(Entry) + (cells * sizeof(Cell)))) Entry());
    }
    Cell* room() { return reinterpret_cast<Cell*>(this + 1); }
    static void* operator new(std::size_t size) { return ::operator new(size); }
    static void operator delete(void* entry) { ::operator delete(entry); }
  };

  // The clauses that a call has yet to try. It holds only ones that its generation sees, which purge() keeps.
  struct Cursor {
    // Among those with the call's key, or among all; and among those that match any key.
    Entry* first;
    Entry* open;
    // The number of the links that it follows.
    std::size_t links;
    // The clauses that it has passed over or indexed, for the budget.
    std::size_t effort = 0;

    bool is_at_end() const { return first == nullptr && open == nullptr; }
    Entry& take(Generation generation) {
      Entry*& earlier =
          open == nullptr || (first != nullptr && first->position < open->position) ? first : open;
      return *std::exchange(earlier, first_visible(earlier->links[links].next, generation));
    }
    Entry* first_visible(Entry* entry, Generation generation) {
      for (; entry != nullptr && (entry->born > generation || entry->died <= generation); ++effort)
        entry = entry->links[links].next;
      return entry;
    }
  };

  explicit ClauseList(Cell functor);
  ~ClauseList();
  ClauseList(const ClauseList&) = delete;
  ClauseList& operator=(const ClauseList&) = delete;

  // What calls go to.
  const Predicate& predicate() const { return predicate_; }

  void make_tabled(const AnswerModes& modes) { predicate_.serve_by(Procedure(predicate_.procedure), modes); }
  // Between abolish/1 and the next change, calls find no predicate.
  bool is_abolished() const { return is_abolished_; }
  void set_abolished(bool is) { is_abolished_ = is; }
  bool has_had_rules() const { return has_had_rules_; }

  // About what one more clause takes, with its places in the indexes.
  std::size_t bytes_beside_terms() const {
    constexpr std::size_t kBytesPerIndex = 80;
    return sizeof(Entry) + (indexes_.size() * kBytesPerIndex);
  }
  void add(std::unique_ptr<Entry> entry, bool at_end);
  // Lets find_referenced() find an entry by its generation, until it is erased.
  void reference(Entry& entry) { referenced_[entry.born] = &entry; }
  Entry* find_referenced(Generation born) const {
    const auto found = referenced_.find(born);
    return found != referenced_.end() ? found->second : nullptr;
  }
  // It may have been erased already.
  void erase(Entry& entry, Generation now);
  // Whether enough has been erased to make purge() worth a search of the choice points.
  bool wants_purge() const { return erased_.size() >= purge_at_; }
  // Frees what no call of these generations, which are sorted, can see, and returns its bytes. `effort` is
  // what the search cost.
  std::size_t purge(std::span<const Generation> in_use, std::size_t effort);

  // The clauses that `generation` sees: all of them, or those that may match the arguments.
  Cursor all(Generation generation) const;
  Cursor find(std::span<const Cell> arguments, Generation generation);

 private:
  static constexpr std::size_t kMinPurge = 8;

  // An index has one for each key, so it is kept small: the last entry is the `previous` of the first.
  struct Chain {
    Entry* first = nullptr;
    std::size_t size = 0;

    void insert(Entry& entry, std::size_t links, bool at_end);
    void remove(const Entry& entry, std::size_t links);
  };

  struct Index {
    // With none, the key is the first argument's constant or functor.
    KeyPaths paths;
    HashMap<Word, Chain> by_key = {};
    // The clauses with a variable on some path.
    Chain open = {};

    std::optional<Word> key_of(std::span<const Cell> arguments) const;
    Chain& chain_for(const Entry& entry);
  };

  struct Candidates {
    const Chain* keyed;
    const Chain* open = nullptr;
    std::size_t links = 0;

    std::size_t size() const {
      return (keyed != nullptr ? keyed->size : 0) + (open != nullptr ? open->size : 0);
    }
    Cursor start(Generation generation) const;
  };

  void narrow(Candidates& best, std::size_t number, std::span<const Cell> arguments) const;
  Cursor find_among_many(Candidates best, std::span<const Cell> arguments, Generation generation);
  // Makes an index for calls like this one, if that helps. Returns the clauses that it has looked at.
  std::size_t consider_index(std::span<const Cell> arguments);

  std::array<Word, 2> code_;
  Predicate predicate_;
  // It owns its entries.
  Chain all_;
  // The first is on the first argument. Calls add the others.
  std::vector<Index> indexes_;
  // The patterns of bound arguments that have been considered. They are forgotten once the clauses have
  // changed much.
  std::vector<KeyPaths> considered_;
  std::int64_t additions_until_forgotten_ = 0;
  std::int64_t first_position_ = 0;
  std::int64_t last_position_ = 0;
  HashMap<Generation, Entry*> referenced_;
  bool has_had_rules_ = false;
  bool is_abolished_ = false;
  std::vector<Entry*> erased_;
  std::size_t purge_at_ = kMinPurge;
};

}  // namespace hotpack::wam
