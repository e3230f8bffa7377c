// All that a running pack knows of memoised rules. Such a rule has no side effect, is called with ground
// inputs, and gives ground outputs. So its solutions can be found once, and scanned like a table ever after.
#pragma once

#include <atomic>

#include "wam/store/predicate.hpp"

namespace hotpack::wam {

// A way to call a rule. For walk(M, A, B, 3), with M and A ground and B read later, the inputs are columns 0,
// 1 and 3, and the output is column 2. Any other column gets a variable that nobody looks at.
struct CallPattern {
  const Predicate* predicate = nullptr;
  ColumnSet inputs = 0;
  ColumnSet outputs = 0;
  // Then it has no outputs, and one solution if the rule has none.
  bool is_negated = false;
  std::uint32_t number = 0;
  // Set by any worker that finds it cannot be remembered, or should not be. The pack must then be planned
  // anew.
  mutable std::atomic<bool> is_refused = false;
  // A proof has only a trial budget at first. This says that one has run out of it.
  mutable std::atomic<bool> is_costly = false;

  // Of a solution's row.
  std::size_t width() const {
    return Table::width_for(static_cast<std::size_t>(std::popcount(outputs)), false);
  }
};

class RuleMemory {
 public:
  virtual ~RuleMemory() = default;

  // The rows of the outputs, valid until the next example. An input is a constant, or else a slot that stands
  // for the next of the machine's registers. It never collects. A fault shows as a lack of fuel.
  virtual Rows recall(const CallPattern& pattern, std::span<const Cell> inputs) noexcept = 0;
};

}  // namespace hotpack::wam
