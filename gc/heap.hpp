// One worker's heap of terms and code blocks.
// Invariants: allocation never collects, so a bare Cell is safe until the next call of collect();
// and everything below the frozen mark, which covers all code blocks, survives backtracking.
#pragma once

#include <algorithm>
#include <chrono>
#include <new>
#include <optional>
#include <string>

#include "gc/mapping.hpp"
#include "gc/native_space.hpp"
#include "gc/roots.hpp"

namespace hotpack::gc {

struct HeapOptions {
  std::size_t capacity_bytes = std::size_t{768} << 20;
  std::size_t native_capacity_bytes = std::size_t{64} << 20;
  // Collect at every Nth safe point, move all that lives, and verify the result. 0 is off.
  std::uint64_t stress_interval = 0;
};

struct HeapStatistics {
  std::uint64_t collections = 0;
  std::uint64_t code_blocks_moved = 0;
  std::uint64_t code_blocks_freed = 0;
  std::uint64_t native_pointers_rewritten = 0;
  std::uint64_t native_frames_scanned = 0;
  std::chrono::nanoseconds time{};
};

class Heap {
 public:
  // How many cells push() may add between two calls of reserve().
  static constexpr std::size_t kSlackCells = std::size_t{1} << 16;

  Heap(const HeapOptions& options, BytecodeScanner scanner);

  // Throws std::bad_alloc when the heap is full.
  void reserve(std::size_t cells) const {
    if (static_cast<std::ptrdiff_t>(cells) > limit_ - top_) [[unlikely]]
      throw std::bad_alloc();
  }
  Cell* allocate(std::size_t cells) {
    reserve(cells);
    Cell* const start = top_;
    top_ += cells;
    return start;
  }
  void push(Cell cell) { *top_++ = cell; }
  Cell push_variable() {
    const Cell variable = Cell::ref(top_);
    push(variable);
    return variable;
  }

  Cell new_variable() {
    reserve(1);
    return push_variable();
  }

  const Cell* new_variables(std::size_t count) {
    const std::span<Cell> cells(allocate(count), count);
    make_unbound(cells);
    return cells.data();
  }

  // A block of zeroed instructions.
  std::span<Word> allocate_bytecode(std::size_t words);

  struct NativeBlock {
    // The instance lives for as long as this address is a code root.
    const Word* owner;
    const void* entry;
  };
  // Empty when code memory is full.
  std::optional<NativeBlock> allocate_native(std::shared_ptr<const MachineCode> code,
                                             std::span<const Cell> terms);

  Cell* top() const { return top_; }
  void freeze() { frozen_ = top_; }
  void backtrack_to(Cell* saved_top) { top_ = std::max(saved_top, frozen_); }
  bool contains(const void* address) const { return address >= base_ && address < top_; }
  // Also true of stale addresses, which the verifier wants to see.
  bool may_hold(const void* address) const { return address >= pinned_end_ && mapping_.contains(address); }
  // Cells that never move, and count as older than all others. Their owner must show them as roots.
  std::span<Cell> pinned() const { return {mapping_.begin<Cell>(), pinned_end_}; }
  std::span<Cell> used() const { return {base_, top_}; }
  // Gives back the pages that a runaway query touched.
  void shrink();

  void add_source(RootSource& source) { sources_.push_back(&source); }
  void remove_source(RootSource& source);

  // A safe point asks these in turn. The first is only a comparison, and always true under stress.
  bool may_want_collection() const { return top_ >= trigger_; }
  bool wants_collection();
  void collect_soon() { trigger_ = base_; }
  void collect();

  // Checks everything reachable, and describes the first fault.
  std::optional<std::string> verify();

  // The headers of all code blocks, in address order.
  std::span<Cell* const> code_blocks() const { return blocks_; }
  NativeSpace& native() { return native_; }
  const HeapStatistics& statistics() const { return statistics_; }

  // For native code, which allocates by itself.
  struct Offsets {
    std::size_t base, top, frozen, trigger, limit;
  };
  static constexpr Offsets offsets() {
    return {offsetof(Heap, base_), offsetof(Heap, top_), offsetof(Heap, frozen_), offsetof(Heap, trigger_),
            offsetof(Heap, limit_)};
  }

 private:
  friend class Collector;
  friend class Root;
  friend class Verifier;

  Cell* allocate_block(Marker kind, std::size_t words);
  // The header of the block that holds `code`, or null.
  Cell* block_at(const Word* code) const;
  void add_block_roots(Cell* block, RootSet& roots) const;
  static NativeInstance& instance_of(const Cell* block) { return *std::bit_cast<NativeInstance*>(block[1]); }
  // Returns the number of native frames met.
  std::size_t add_roots(RootSet& roots);
  Cell* next_base();
  void set_limits(std::size_t roots);

  Cell* top_;
  Cell* frozen_;
  Cell* trigger_ = nullptr;
  Cell* limit_ = nullptr;
  Cell* base_;

  HeapOptions options_;
  BytecodeScanner scanner_;
  Mapping mapping_;
  Cell* pinned_end_;
  std::uint64_t safe_points_ = 0;
  std::vector<Cell*> blocks_;
  std::vector<Cell> scoped_roots_;
  std::vector<RootSource*> sources_;
  NativeSpace native_;
  HeapStatistics statistics_;
};

// Keeps a term valid across collections. Read it again after any call that may collect.
class Root {
 public:
  Root(Heap& heap, Cell term) : heap_(heap), index_(heap.scoped_roots_.size()) {
    heap.scoped_roots_.push_back(term);
  }
  ~Root() {
    assert(index_ + 1 == heap_.scoped_roots_.size());
    heap_.scoped_roots_.pop_back();
  }
  Root(const Root&) = delete;
  Root& operator=(const Root&) = delete;

  Cell get() const { return heap_.scoped_roots_[index_]; }

 private:
  Heap& heap_;
  std::size_t index_;
};

// A source of roots that is registered for its lifetime.
class ScopedRootSource : public RootSource {
 public:
  explicit ScopedRootSource(Heap& heap) : heap_(heap) { heap.add_source(*this); }
  ~ScopedRootSource() override { heap_.remove_source(*this); }
  ScopedRootSource(const ScopedRootSource&) = delete;
  ScopedRootSource& operator=(const ScopedRootSource&) = delete;

 private:
  Heap& heap_;
};

}  // namespace hotpack::gc
