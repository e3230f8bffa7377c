#include "runtime/base/machines/machine_figures.hpp"

namespace hotpack::runtime {

void add_figures(const wam::Machine& machine, Statistics& total) {
  total.inferences.total += static_cast<std::uint64_t>(machine.total_inferences());
  total.inferences.native += static_cast<std::uint64_t>(machine.native_inferences());
  total.native.entries += machine.context.native_entries;
  const gc::HeapStatistics& heap = machine.heap.statistics();
  total.seconds.gc += std::chrono::duration<double>(heap.time).count();
  total.gc.collections += heap.collections;
  total.gc.code_blocks_moved += heap.code_blocks_moved;
  total.gc.code_blocks_freed += heap.code_blocks_freed;
  total.gc.native_pointers_rewritten += heap.native_pointers_rewritten;
  total.gc.native_frames_scanned += heap.native_frames_scanned;
}

}  // namespace hotpack::runtime
