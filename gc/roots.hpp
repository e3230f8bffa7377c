// How the rest of the engine shows the collector what is live.
#pragma once

#include <vector>

#include "gc/cell.hpp"

namespace hotpack::gc {

// The places that hold pointers into the heap. A place is added once; pointers elsewhere are ignored.
struct RootSet {
  std::vector<Cell*> terms;
  // These may point at any word of a code block, and keep all of the block alive.
  std::vector<const Word**> code;

  void add_term(Cell& place) { terms.push_back(&place); }
  void add_code(const Word*& place) { code.push_back(&place); }
};

// Adds the term and label operands of the instructions in a block.
using BytecodeScanner = void (*)(std::span<Word> instructions, RootSet& roots);

class LiveMap;

class RootSource {
 public:
  virtual ~RootSource() = default;
  virtual void add_roots(RootSet& roots) = 0;
  // Updates addresses that keep nothing alive, such as trail entries and saved heap tops.
  virtual void update_weak(const LiveMap& /*live*/) {}
};

}  // namespace hotpack::gc
