#include "runtime/base/machines/lower_options.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cfjit/backend/backend_loader.hpp"
#include "gc/address_space.hpp"
#include "hotpack/error.hpp"

namespace hotpack::runtime {

wam::MachineOptions machine_options_for(const Options& options) {
  constexpr double kLongestSeconds = 1e9;
  constexpr std::size_t kLeastMemory = std::size_t{64} << 10;
  constexpr std::size_t kMostMemory = std::size_t{1} << 40;
  constexpr unsigned kMaxThreads = 1024;
  const Budget& budget = options.budget;
  if (budget.inferences == 0) throw Error("the budget must be at least one inference");
  if (std::isnan(budget.seconds) || budget.seconds < 0) throw Error("a timeout cannot be negative");
  if (budget.memory_bytes < kLeastMemory || budget.memory_bytes > kMostMemory) {
    throw Error("the memory budget must be between 64 KB and 1 TB");
  }
  if (options.threads > kMaxThreads)
    throw Error(fmt::format("at most {} threads are supported", kMaxThreads));
  const std::chrono::duration<double> time(std::min(budget.seconds, kLongestSeconds));
  return {.limits = {.inferences =
                         static_cast<std::int64_t>(std::min<std::uint64_t>(budget.inferences, INT64_MAX)),
                     .time = std::chrono::ceil<std::chrono::nanoseconds>(time),
                     .memory_bytes = budget.memory_bytes},
          .gc_stress = options.gc_stress,
          .access = {.writes_files = options.allow_writes}};
}

unsigned workers_that_fit(unsigned wanted) {
  // With its thread's stack, and the arena that malloc gives it.
  constexpr std::size_t kBytesPerWorker = std::size_t{400} << 20;
  return static_cast<unsigned>(
      std::clamp<std::size_t>(gc::address_space_left().value_or(SIZE_MAX) / kBytesPerWorker, 1, wanted));
}

wam::MachineOptions within_address_space(wam::MachineOptions options, std::size_t machines) {
  const std::optional<std::size_t> left = gc::address_space_left();
  if (!left) return options;
  constexpr std::size_t kRegisterBytes = wam::kRegisterCount * sizeof(gc::Cell);
  constexpr std::size_t kLeastBytes = std::size_t{8} << 20;
  const std::size_t share = std::max(*left / 2 / machines, kRegisterBytes + kLeastBytes) - kRegisterBytes;
  // One part each for frames, choice points and code; two each for the heap, with its packs, and the trail.
  // Under stress there are two heaps.
  const std::size_t part = share / (options.gc_stress != 0 ? 9 : 7);
  options.limits.memory_bytes = std::min(options.limits.memory_bytes, part);
  options.heap_bytes = options.limits.memory_bytes + std::min(wam::kRoomForPacks, part);
  options.native_code_bytes = std::min(options.native_code_bytes, part / 2);
  return options;
}

cfjit::CompilerOptions compiler_options_for(const Options& options) {
  // The public enumerations mirror the compiler's, which the public headers must not show.
  static_assert(int(Mode::Wam) == int(cfjit::Scheme::Classical) &&
                int(Mode::Auto) == int(cfjit::Scheme::Auto));
  static_assert(int(Granularity::Goal) == int(cfjit::Granularity::Goal) &&
                int(Inlining::None) == int(cfjit::Inlining::None));
  return {.scheme = cfjit::Scheme(options.mode),
          .granularity = cfjit::Granularity(options.granularity),
          .inlining = cfjit::Inlining(options.inlining),
          .copy = options.copy_goals,
          .table_instructions = options.optimizations.table_instructions && options.mode > Mode::Wam,
          .fusion = options.optimizations.sibling_fusion,
          .single_tries = options.optimizations.single_tries,
          .unfolding = options.optimizations.unfolding};
}

std::shared_ptr<cfjit::CodeCache> make_code_cache() {
  return std::make_shared<cfjit::CodeCache>(
      cfjit::CodeCache::Setup{.backend = cfjit::load_llvm_backend, .folder = cfjit::default_cache_folder()});
}

void check_backend(cfjit::CodeCache& code) {
  if (const std::string failure = code.take_failure(); !failure.empty()) throw Error(failure);
}

}  // namespace hotpack::runtime
