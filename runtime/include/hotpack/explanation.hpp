// What Engine::explain shows.
#pragma once

#include <cstdint>

namespace hotpack {

struct Explanation {
  enum class Format : std::uint8_t { Text, Dot };

  // Dot is the tree alone.
  Format format = Format::Text;
  bool tree = true;
  bool wam = true;
  bool control_flow = true;
  // The control-flow code after each lazy compilation.
  bool steps = false;
  bool llvm_ir = true;
  bool machine_code = true;
  // How the queries are split into independent parts.
  bool parts = false;
  // The shapes of the pack's native units, and the clusters of the rules.
  bool shapes = false;
  // The pointers in the pack's machine code, before and after a collection.
  bool collection = false;
  // Whether the queries run as a pack or as joins, and why; and the plan of each join.
  bool plan = false;
};

}  // namespace hotpack
