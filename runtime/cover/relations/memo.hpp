// Keeps values under keys of a few words, and counts their memory.
#pragma once

#include <absl/container/inlined_vector.h>

#include <deque>

#include "runtime/cover/relations/array.hpp"
#include "wam/term/hash_table.hpp"
#include "wam/term/term.hpp"

namespace hotpack::runtime::joins {

template <typename Value>
class Memo {
 public:
  using Key = absl::InlinedVector<Word, 16>;

  explicit Memo(Allowance& allowance) : memory_(allowance) {}

  std::size_t size() const { return values_.size(); }
  Value* find(const Key& key) const {
    const auto found = by_key_.find(std::span(key));
    return found != by_key_.end() ? found->second : nullptr;
  }
  Value& add(const Key& key, Value value) {
    memory_.add(sizeof(Value) + ((key.size() + 8) * sizeof(Word)));
    Word* const copy = reinterpret_cast<Word*>(keys_.allocate(key.size()));
    std::ranges::copy(key, copy);
    Value& kept = values_.emplace_back(std::move(value));
    by_key_.try_emplace({copy, key.size()}, &kept);
    return kept;
  }

 private:
  struct ByWords {
    std::size_t operator()(std::span<const Word> key) const {
      Word hash = 0;
      for (const Word word : key) hash = wam::mix(hash, word);
      return hash ^ (hash >> 32);
    }
    bool operator()(std::span<const Word> one, std::span<const Word> other) const {
      return std::ranges::equal(one, other);
    }
  };

  Reservation memory_;
  wam::Arena keys_;
  std::deque<Value> values_;
  HashMap<std::span<const Word>, Value*, ByWords, ByWords> by_key_;
};

}  // namespace hotpack::runtime::joins
