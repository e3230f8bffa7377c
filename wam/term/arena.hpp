// Memory that is handed out in order, never moves, and is freed all at once.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "gc/cell.hpp"

namespace hotpack::wam {

class Arena {
 public:
  gc::Cell* allocate(std::size_t cells) {
    return static_cast<gc::Cell*>(allocate_bytes(cells * sizeof(gc::Cell)));
  }

  template <typename T>
  T* make() {
    static_assert(std::is_trivially_destructible_v<T> && sizeof(T) % alignof(gc::Cell) == 0);
    return new (allocate_bytes(sizeof(T))) T();
  }

  template <typename T>
  std::span<T> copy(const std::vector<T>& items) {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) % alignof(gc::Cell) == 0);
    T* const start = static_cast<T*>(allocate_bytes(items.size() * sizeof(T)));
    std::uninitialized_copy(items.begin(), items.end(), start);
    return {start, items.size()};
  }

  // Forgets the contents but keeps the newest chunk, so that reuse allocates nothing.
  void clear() {
    if (chunks_.empty()) return;
    chunks_.erase(chunks_.begin(), chunks_.end() - 1);
    free_ = {chunks_.back().get(), chunk_bytes_};
  }

 private:
  static constexpr std::size_t kFirstChunkBytes = 256;
  static constexpr std::size_t kLargeChunkBytes = std::size_t{64} << 10;

  [[gnu::noinline]] void add_chunk(std::size_t bytes) {
    const std::size_t size =
        std::max(bytes, std::clamp(chunk_bytes_ * 2, kFirstChunkBytes, kLargeChunkBytes));
    chunks_.push_back(std::make_unique_for_overwrite<std::byte[]>(size));
    chunk_bytes_ = size;
    free_ = {chunks_.back().get(), chunk_bytes_};
  }

  void* allocate_bytes(std::size_t bytes) {
    if (bytes > free_.size()) [[unlikely]]
      add_chunk(bytes);
    void* const start = free_.data();
    free_ = free_.subspan(bytes);
    return start;
  }

  std::vector<std::unique_ptr<std::byte[]>> chunks_;
  std::span<std::byte> free_;
  std::size_t chunk_bytes_ = 0;
};

}  // namespace hotpack::wam
