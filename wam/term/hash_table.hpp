// Abseil's hash tables, made to survive a failed allocation.
//
// Abseil notes a table's new capacity before it has the memory, and counts an entry before that is built. So
// an insertion here builds what may throw first, and puts the table's own few words back if growing throws.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <array>
#include <cstring>

namespace hotpack {

template <typename Table>
class RecoveringTable : public Table {
 public:
  using Key = typename Table::key_type;

  RecoveringTable() = default;
  RecoveringTable(const typename Table::hasher& hash, const typename Table::key_equal& equal)
      : Table(0, hash, equal) {}
  RecoveringTable(const RecoveringTable& other) : Table(0, other.hash_function(), other.key_eq()) {
    for (const auto& entry : other) insert(entry);
  }
  RecoveringTable(RecoveringTable&&) noexcept = default;
  RecoveringTable& operator=(RecoveringTable other) noexcept {
    Table::swap(other);
    return *this;
  }
  ~RecoveringTable() = default;

  auto insert(typename Table::init_type entry) {
    return growing([&] { return Table::insert(std::move(entry)); });
  }
  template <typename... Arguments>
  auto try_emplace(Key key, Arguments&&... arguments) {
    using Value = typename Table::mapped_type;
    if constexpr (std::is_nothrow_constructible_v<Value, Arguments&&...>) {
      return growing(
          [&] { return Table::try_emplace(std::move(key), std::forward<Arguments>(arguments)...); });
    } else {
      if (const auto found = Table::find(key); found != Table::end()) return std::pair(found, false);
      return insert({std::move(key), Value(std::forward<Arguments>(arguments)...)});
    }
  }
  auto& operator[](Key key) { return try_emplace(std::move(key)).first->second; }

  // Abseil's other ways to grow.
  void emplace() = delete;
  void lazy_emplace() = delete;
  void insert_or_assign() = delete;
  void reserve() = delete;

 private:
  template <typename Insert>
  [[gnu::always_inline]] auto growing(Insert insert_one) {
    void* const table = static_cast<Table*>(this);
    std::array<std::byte, sizeof(Table)> before;
    std::memcpy(before.data(), table, before.size());
    try {
      return insert_one();
    } catch (const std::bad_alloc&) {
      std::memcpy(table, before.data(), before.size());
      throw;
    }
  }
};

template <typename Key, typename Value, typename... Functions>
using HashMap = RecoveringTable<absl::flat_hash_map<Key, Value, Functions...>>;
template <typename Key, typename... Functions>
using HashSet = RecoveringTable<absl::flat_hash_set<Key, Functions...>>;

}  // namespace hotpack
