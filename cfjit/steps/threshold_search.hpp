// Plans the threshold search. It takes <, >, =< and >= between a constant and a variable that holds a plain
// number, and calls of rules that only guard such a comparison, as Aleph's lteq/2 and gteq/2 do.
#pragma once

#include "cfjit/steps/step.hpp"

namespace hotpack::cfjit {

// For a variable that holds a plain number, the goal succeeds if sign * value <= bound, and else fails.
// X >= 4 is {X, -1, -4}.
struct Threshold {
  Cell variable;
  double sign;
  double bound;
};

// For a call of such a rule.
std::optional<Threshold> unfold_threshold(Cell goal, const wam::Database& database);

class ThresholdSearchPlanner final : public StepPlanner {
 public:
  explicit ThresholdSearchPlanner(const StepContext& context) : context_(context) {}

  bool recognise(Sibling& sibling, const PathState& path) const override;
  bool can_fuse(const Sibling& first, const Sibling& other) const override;
  bool should_fuse(std::span<const Sibling> members, const PathState& path) const override;
  const Step* build(std::span<const Sibling> members, VariableSet used, const PathState& path) override;

 private:
  const StepContext& context_;
  std::vector<double> bounds_;
};

}  // namespace hotpack::cfjit
