// Decides when a branch of one worker's pack is worth native code, and gives it an instance.
#pragma once

#include <optional>

#include "cfjit/native/shape_cache.hpp"
#include "cfjit/native/units.hpp"

namespace hotpack::cfjit {

// The examples that a worker has run a pack on, the current one included, and those it expects to.
struct Outlook {
  std::size_t done = 0;
  std::size_t to_come = 0;

  // Supposes that the examples to come are like those so far.
  double extrapolate(double so_far) const {
    return so_far * static_cast<double>(to_come) / static_cast<double>(done);
  }
};

class NativeTier final : public gc::ScopedRootSource {
 public:
  // The rows that bytecode scans between two reports of a branch.
  static constexpr std::int64_t kPatience = 4096;
  // Units nest on the C stack, so branches below this depth stay bytecode.
  static constexpr std::uint32_t kMaxDepth = 256;

  NativeTier(gc::Heap& heap, PackState& state, ShapeCache* shapes, CompileStatistics& statistics)
      : ScopedRootSource(heap), heap_(heap), state_(state), shapes_(shapes), statistics_(statistics) {}

  // These two are for a branch that has no code yet, and return whether it is now native.
  bool compile_now(std::uint32_t branch);
  bool reuse_shape(std::uint32_t branch, const Outlook& outlook);
  void on_hot(std::uint32_t branch, const Outlook& outlook);

  // Whether native code does this branch's work.
  bool runs(std::uint32_t branch) const {
    return units_ && state_.branches[units_->root_of(branch)].called_directly &&
           state_.plan.branches[branch].kind != StepKind::OpenEnd;
  }

  void add_roots(gc::RootSet& roots) override;

 private:
  struct Candidate {
    Unit unit;
    std::int64_t work = 0;
  };

  Units& units();
  // Calls go through the emulator in either tier, so a unit with any gains nothing from being native.
  bool may_gain(std::uint32_t root);
  bool install(std::uint32_t root, const Unit& unit, ShapeCache::Code code);

  gc::Heap& heap_;
  PackState& state_;
  ShapeCache* shapes_;
  CompileStatistics& statistics_;
  std::optional<Units> units_;
  absl::flat_hash_map<std::uint32_t, Candidate> candidates_;
  // The heap blocks that own the instances.
  std::vector<const Word*> owners_;
};

}  // namespace hotpack::cfjit
