// The first pass of the classical compiler: a clause as a tree of goals, and the life of each variable.
//
// A variable that is used only inside the branches of a disjunction is a different variable in each.
// A chunk is a stretch of code without a call or a choice point; registers do not outlive one.
#pragma once

#include <vector>

#include "wam/code/body.hpp"

namespace hotpack::wam {

struct BodyBranch;

struct BodyGoal {
  explicit BodyGoal(Control kind, Cell goal = {}, bool is_inlined = false);

  // Goal, Fail, Cut, Scope, or Or for any chain of alternatives.
  Control control;
  // With its slots renumbered as ClauseAnalysis::variables.
  Cell term;
  bool inlined;
  std::vector<BodyBranch> branches;
  // Variables that some branch may be the first to use and that are needed after the branches.
  std::vector<std::uint32_t> shared;
};

using BodyGoals = std::vector<BodyGoal>;

struct BodyBranch {
  bool guarded = false;
  bool soft = false;
  BodyGoals condition;
  BodyGoals goals;
};

inline BodyGoal::BodyGoal(Control kind, Cell goal, bool is_inlined)
    : control(kind), term(goal), inlined(is_inlined) {}

struct VariableLife {
  std::size_t occurrences = 0;
  std::size_t first_chunk = 0;
  std::size_t last_chunk = 0;

  bool is_permanent() const { return first_chunk != last_chunk; }
};

struct ClauseAnalysis {
  Arena arena;
  std::vector<Cell> head;
  BodyGoals body;
  std::vector<VariableLife> variables;
};

// For a body that has passed check_limits().
ClauseAnalysis analyse_clause(std::span<const Cell> head, Cell body, std::size_t variables);

}  // namespace hotpack::wam
