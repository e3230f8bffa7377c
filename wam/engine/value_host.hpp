// What a query that is asked for its value, or that has aggregates, needs of whoever runs it.
#pragma once

#include <span>

#include "gc/cell.hpp"

namespace hotpack::wam {

class ValueHost {
 public:
  virtual ~ValueHost() = default;

  // For '$value'(Query, Value), which is a query's last goal. The value may be on the heap.
  virtual void keep_value(std::size_t query, gc::Cell value) = 0;
  // For '$aggregated'(Call, Inputs, Outputs), which stands for goals whose answers a fold gives. Returns the
  // outputs, or null to fail. No input is on the heap, and the last is the number of the model block.
  virtual const gc::Cell* recall(std::size_t call, std::span<const gc::Cell> inputs, std::size_t outputs) = 0;
};

}  // namespace hotpack::wam
