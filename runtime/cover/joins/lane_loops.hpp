// Runs the hot loops of a search: as machine code for this processor once they have earned it, and until
// then, or without LLVM, as portable loops that read their shape.
#pragma once

#include "cfjit/cache/code_cache.hpp"
#include "cfjit/query/compiler_options.hpp"
#include "gc/code_pages.hpp"
#include "hotpack/statistics.hpp"

namespace hotpack::runtime::joins {

class LaneLoops {
 public:
  LaneLoops(cfjit::CodeCache& cache, const cfjit::CompilerOptions& options)
      : cache_(cache), may_be_native_(options.may_be_native()), waits_(options.waits_for_llvm()) {}

  // As a cfjit::LaneFunction.
  void run(cfjit::LaneLoop loop, const cfjit::LaneOperands& operands, std::size_t count);
  std::vector<cfjit::LaneLoop> used() const;
  void add_figures(Statistics& total) const;

 private:
  struct Tier {
    cfjit::LaneFunction native = nullptr;
    std::shared_ptr<cfjit::CodeCache::Request> request;
    // Items since the cache was last told of them.
    std::size_t items = 0;
    bool is_used = false;
    bool is_refused = false;
  };

  void seek_code(cfjit::LaneLoop loop, Tier& tier);

  cfjit::CodeCache& cache_;
  bool may_be_native_;
  bool waits_;
  // By kind and number of values.
  std::array<std::array<Tier, cfjit::LaneOperands::kMaxValues + 1>, cfjit::LaneLoop::kKinds> tiers_;
  std::optional<gc::CodePages> pages_;
  std::uint64_t native_units_ = 0;
  std::uint64_t native_bytes_ = 0;
  std::uint64_t native_entries_ = 0;
};

}  // namespace hotpack::runtime::joins
