// For as long as this lives, each predicate under a depth limit has a rule that calls it within the limit.
// Workers remember the solutions of rules, but not those of depth_bound_call/2 itself, which is slow and
// repeats them.
#pragma once

#include "runtime/api/state.hpp"

namespace hotpack::runtime {

class BoundedRules {
 public:
  // Within the engine's call().
  BoundedRules(Engine::Impl& engine, const Tree::DepthLimit& limit);
  ~BoundedRules();
  BoundedRules(const BoundedRules&) = delete;
  BoundedRules& operator=(const BoundedRules&) = delete;

  // The name of the rule for a predicate. None if it has no such rule.
  Cell name_for(Cell functor) const {
    const auto found = names_.find(functor);
    return found != names_.end() ? found->second : Cell();
  }

 private:
  wam::Database& database_;
  HashMap<Cell, Cell> names_;
};

}  // namespace hotpack::runtime
