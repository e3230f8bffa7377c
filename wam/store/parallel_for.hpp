// How the layer that has the threads lends them for building a large index.
#pragma once

#include <functional>

namespace hotpack::wam {

using LoopBody = std::function<void(std::size_t index)>;

// Runs the body for each index from 0, in any order and perhaps at once, and returns when all are done.
using ParallelFor = std::function<void(std::size_t count, const LoopBody& body)>;

// Without `threads`, or with too little to share, the caller does it all.
inline void parallel_for(const ParallelFor* threads, std::size_t count, const LoopBody& body) {
  if (threads != nullptr && count > 1) return (*threads)(count, body);
  for (std::size_t index = 0; index < count; ++index) body(index);
}

}  // namespace hotpack::wam
