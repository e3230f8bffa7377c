// One sliding collection: mark, rewrite every pointer, then move the live words down in order.
// Choice points rely on the order: what was older than a saved heap top stays older.
#pragma once

#include "gc/heap.hpp"
#include "gc/live_map.hpp"

namespace hotpack::gc {

class Collector {
 public:
  explicit Collector(Heap& heap) : heap_(heap), live_(heap.used()) {}

  // Returns the number of roots.
  std::size_t run(Cell* destination);

 private:
  void mark();
  void mark_term(Cell root);
  void mark_cells(std::span<Cell> cells);
  void mark_blob(const Cell* header);
  void mark_code(const Word* code);
  void update_roots();
  void sweep_blocks();
  void slide(Cell* destination);

  Heap& heap_;
  LiveMap live_;
  // Grows during marking, by the operands of each live code block.
  RootSet roots_;
  std::vector<Cell> pending_;
};

}  // namespace hotpack::gc
