// Plans the accumulation. It takes a fold's '$accumulate'/1 if all the variables in it are ground.
#pragma once

#include "cfjit/steps/step.hpp"

namespace hotpack::cfjit {

class AccumulationPlanner final : public StepPlanner {
 public:
  explicit AccumulationPlanner(const StepContext& context) : context_(context) {}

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
