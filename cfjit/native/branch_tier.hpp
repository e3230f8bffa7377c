// Decides when a branch of one worker's pack is worth native code, and gives it an instance.
#pragma once

#include <optional>

#include "cfjit/native/worker_code.hpp"
#include "cfjit/shapes/units.hpp"

namespace hotpack::cfjit {

// The examples that a worker has run a pack on, the current one included, and those it expects to.
struct ExampleForecast {
  std::size_t done = 0;
  std::size_t to_come = 0;

  // Supposes that the examples to come are like those so far.
  double extrapolate(double so_far) const {
    return so_far * static_cast<double>(to_come) / static_cast<double>(done);
  }
};

class BranchTier final : public gc::ScopedRootSource {
 public:
  // The rows that bytecode scans between two reports of a branch.
  static constexpr std::int64_t kRowsPerReport = 4096;
  // Units nest on the C stack, so branches below this depth stay bytecode.
  static constexpr std::uint32_t kMaxDepth = 256;

  BranchTier(wam::Machine& machine, PackCopy& copy, WorkerCode* code, CompileStatistics& statistics)
      : ScopedRootSource(machine.heap),
        machine_(machine),
        copy_(copy),
        code_(code),
        statistics_(statistics) {}

  // These two are for a branch that has no code yet, and return whether it is now native.
  bool compile_now(std::uint32_t branch);
  bool reuse_shape(std::uint32_t branch, const ExampleForecast& forecast);
  void on_hot(std::uint32_t branch, const ExampleForecast& forecast);

  // Whether native code does this branch's work.
  bool runs(std::uint32_t branch) const {
    return copy_.branches[units_ ? units_->root_of(branch) : branch].called_directly &&
           copy_.plan.branches[branch].kind != StepKind::OpenEnd;
  }

  void add_roots(gc::RootSet& roots) override;

 private:
  struct Candidate {
    Unit unit;
    std::shared_ptr<CodeCache::Request> request;
    std::int64_t work = 0;
  };

  Units& units();
  bool is_call(std::uint32_t branch) const { return copy_.plan.branches[branch].kind == StepKind::GoalCall; }
  // These three return whether there is now native code.
  bool install_unit(std::uint32_t root, const Unit& unit, CodeCache::Code code);
  bool install_call(std::uint32_t branch, std::int64_t work);
  bool make_call_entries(std::int64_t work);
  // Null when code memory is full.
  const std::uint8_t* instantiate(std::shared_ptr<const gc::MachineCode> code, std::span<const Cell> terms);
  void enter_at(std::uint32_t branch, const std::uint8_t* entry);
  void count_goals(std::uint32_t branch);

  wam::Machine& machine_;
  PackCopy& copy_;
  WorkerCode* code_;
  CompileStatistics& statistics_;
  std::optional<Units> units_;
  HashMap<std::uint32_t, Candidate> candidates_;
  // The heap blocks that own the instances.
  std::vector<const Word*> owners_;
  // Where the entries of the calls start, once they have been made, and each branch's place among them.
  const std::uint8_t* call_entries_ = nullptr;
  std::vector<std::uint32_t> call_offsets_;
};

}  // namespace hotpack::cfjit
