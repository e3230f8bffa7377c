// The heap blocks that hold the bytecode of one query or pack. New code goes after the last, so code
// compiled in the order it runs needs no jumps.
#pragma once

#include "gc/heap.hpp"
#include "wam/code/assembler.hpp"

namespace hotpack::cfjit {

class CodeArea final : public gc::ScopedRootSource {
 public:
  // Lazy code grows, so its blocks get room to spare.
  CodeArea(gc::Heap& heap, bool grows) : ScopedRootSource(heap), heap_(heap), grows_(grows) {}

  // Both return where the code now starts.
  const gc::Word* append(const wam::Assembler& code);
  // Puts the code in place of a lazy_compile instruction if it fits there, or else a jump to it.
  const gc::Word* replace_stub(const gc::Word* stub, const wam::Assembler& code);

  // In the order they were made.
  std::vector<std::span<const gc::Word>> blocks() const;
  std::size_t words_used() const { return words_used_; }

  void add_roots(gc::RootSet& roots) override;

 private:
  struct Block {
    const gc::Word* start;
    std::size_t used;
    std::size_t capacity;
  };

  gc::Heap& heap_;
  bool grows_;
  std::vector<Block> blocks_;
  std::size_t words_used_ = 0;
};

// Code on the heap is writable; it is const elsewhere because nothing else may change it.
inline gc::Word* writable(const gc::Word* code) { return const_cast<gc::Word*>(code); }

}  // namespace hotpack::cfjit
