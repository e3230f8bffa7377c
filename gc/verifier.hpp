// Checks that everything reachable on the heap is well formed. It trusts no pointer before testing it.
#pragma once

#include "gc/heap.hpp"
#include "gc/live_map.hpp"

namespace hotpack::gc {

class Verifier {
 public:
  explicit Verifier(Heap& heap) : heap_(heap), seen_(heap.used()) {}

  std::optional<std::string> run();

 private:
  // Each returns a fault, or null.
  const char* check_code(const Word* code);
  const char* check_term(Cell term);
  const char* queue(std::span<Cell> cells);

  Heap& heap_;
  LiveMap seen_;
  RootSet roots_;
};

}  // namespace hotpack::gc
