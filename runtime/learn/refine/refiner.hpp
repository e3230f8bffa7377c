// The refinement operator: the steps by which a bias lets a clause go on. Every learner takes its candidates
// from here. A bottom clause is a bound on them, and is made by the same SlotFiller.
#pragma once

#include "runtime/learn/refine/constants.hpp"

namespace hotpack::learn {

class Refiner {
 public:
  struct Request {
    // Whether only those are wanted that go on from a variable of the clause's own, if it has goals. The
    // others ask two things at once, which a tree can ask one after the other.
    bool stays_linked = false;
    std::size_t most_goals = SIZE_MAX;
    ConstantLimits constants = {};
    // Whether equal goals come once for each mode whose uses are counted, since what may follow differs.
    bool tells_counts_apart = false;
    bool may_recurse = false;
    std::size_t most_steps = 500'000;
  };

  // The problem must outlive it.
  Refiner(const Problem& problem, const Bias& bias)
      : problem_(problem), bias_(with_constants(problem, bias)) {}

  const Bias& bias() const { return bias_; }
  const Clause& start() const { return bias_.start; }

  // `examples` are those that the clause covers. The steps are distinct, and in the order of their modes,
  // with lookahead last. Throws InputError at the mode that makes them too many or too long.
  std::vector<Step> refine(const Clause& clause, const ExampleList& examples, const Request& request) const;
  // For examples that the clause covers: each leaves out the goals that cannot affect its step.
  std::vector<Clause> queries_for(const Clause& clause, std::span<const Step> steps) const;

  // Throws Error, or InputError at a mode, unless there is a step to start with.
  void require_steps() const;
  // Empty unless each of the first steps covers all the examples or none.
  std::string advice_on_useless_steps() const;

 private:
  const Problem& problem_;
  Bias bias_;
};

}  // namespace hotpack::learn
