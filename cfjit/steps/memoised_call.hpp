// Plans the memoised call. It takes a goal on the user's rules, or its negation, whose arguments are small
// constants, ground variables, and fresh ones that occur once. The caller has seen to it that it is pure.
#pragma once

#include "cfjit/steps/step.hpp"

namespace hotpack::cfjit {

class MemoisedCallPlanner final : public StepPlanner {
 public:
  explicit MemoisedCallPlanner(const StepContext& context) : context_(context) {}

  bool recognise(Sibling& sibling, const PathState& path) const override;
  bool can_fuse(const Sibling& /*first*/, const Sibling& /*other*/) const override { return false; }
  bool should_fuse(std::span<const Sibling> /*members*/, const PathState& /*path*/) const override {
    return false;
  }
  const Step* build(std::span<const Sibling> members, VariableSet used, const PathState& path) override;

 private:
  const StepContext& context_;
};

}  // namespace hotpack::cfjit
