#include "wam/code/variable_analysis.hpp"

#include "wam/code/inline_tests.hpp"

namespace hotpack::wam {
namespace {

class Analyser {
 public:
  explicit Analyser(std::size_t variables) : sources_(variables) {}

  ClauseAnalysis run(std::span<const Cell> head, Cell body) {
    parse(body, result_.body);
    position_ = 0;
    next_end_ = 0;
    for (const Cell argument : head) result_.head.push_back(rename(argument));
    rename(result_.body);
    return std::move(result_);
  }

 private:
  struct SourceVariable {
    std::size_t last_position = 0;
    std::uint32_t instance = 0;
    // The instance holds while this scope is open. Scope 0 never is.
    std::size_t scope = 0;
  };
  struct OpenDisjunction {
    BodyGoal* goal;
    std::size_t end_position;
    std::size_t outer_scope;
    std::size_t chunk;
  };

  void parse(Cell body, BodyGoals& goals) {
    for (; control_of(body) == Control::And; body = body.argument(1)) parse(body.argument(0), goals);
    switch (const Control control = control_of(body)) {
      case Control::True: return;
      case Control::Fail:
      case Control::Cut: goals.emplace_back(control); return;
      case Control::Variable: return parse_goal(make_term(result_.arena, atoms::kCall, {body}), goals);
      case Control::Goal: return parse_goal(body, goals);
      case Control::Scope:
        goals.emplace_back(control);
        return parse(body.argument(0), goals.back().branches.emplace_back().goals);
      default: return parse_alternatives(body, goals);
    }
  }

  void parse_goal(Cell goal, BodyGoals& goals) {
    ++position_;
    for_each_slot(goal, [&](std::uint32_t number) { sources_[number].last_position = position_; });
    goals.emplace_back(Control::Goal, goal, binary_test_of(goal) || type_test_of(goal));
  }

  void parse_alternatives(Cell rest, BodyGoals& goals) {
    const std::size_t index = end_positions_.size();
    end_positions_.push_back(0);
    goals.emplace_back(Control::Or);
    while (!rest.is_none()) {
      const Alternative alternative = first_alternative(rest);
      BodyBranch& branch = goals.back().branches.emplace_back();
      branch.guarded = !alternative.condition.is_none();
      branch.soft = alternative.soft;
      if (branch.guarded) parse(alternative.condition, branch.condition);
      parse(alternative.body, branch.goals);
      rest = alternative.rest;
    }
    end_positions_[index] = position_;
  }

  void rename(BodyGoals& goals) {
    for (BodyGoal& goal : goals) {
      if (goal.control == Control::Scope) rename(goal.branches.front().goals);
      if (goal.control == Control::Or) rename_branches(goal);
      if (goal.control != Control::Goal) continue;
      ++position_;
      goal.term = rename(goal.term);
      if (!goal.inlined) ++chunk_;
    }
  }

  void rename_branches(BodyGoal& goal) {
    const std::size_t outer_scope = scope_;
    open_.push_back({&goal, end_positions_[next_end_++], outer_scope, chunk_});
    for (BodyBranch& branch : goal.branches) {
      ++chunk_;
      scope_ = scope_is_open_.size();
      scope_is_open_.push_back(true);
      rename(branch.condition);
      rename(branch.goals);
      scope_is_open_[scope_] = false;
      scope_ = outer_scope;
    }
    ++chunk_;
    open_.pop_back();
  }

  Cell rename(Cell term) {
    return substitute(result_.arena, term, [this](std::uint32_t number) {
      SourceVariable& source = sources_[number];
      if (!scope_is_open_[source.scope]) start_instance(source);
      VariableLife& life = result_.variables[source.instance];
      ++life.occurrences;
      life.last_chunk = chunk_;
      return Cell::slot(source.instance);
    });
  }

  void start_instance(SourceVariable& source) {
    source.instance = static_cast<std::uint32_t>(result_.variables.size());
    const auto outlived = std::ranges::find_if(
        open_, [&](const OpenDisjunction& open) { return open.end_position < source.last_position; });
    if (outlived == open_.end()) {
      source.scope = scope_;
      result_.variables.push_back({0, chunk_, chunk_});
      return;
    }
    source.scope = outlived->outer_scope;
    outlived->goal->shared.push_back(source.instance);
    result_.variables.push_back({1, outlived->chunk, chunk_});
  }

  ClauseAnalysis result_;
  std::vector<SourceVariable> sources_;
  // Goals are numbered in the order written; these are the last numbers within each disjunction.
  std::vector<std::size_t> end_positions_;
  std::size_t next_end_ = 0;
  std::size_t position_ = 0;
  std::size_t chunk_ = 0;
  std::vector<OpenDisjunction> open_;
  std::vector<bool> scope_is_open_{false, true};
  std::size_t scope_ = 1;
};

}  // namespace

ClauseAnalysis analyse_clause(std::span<const Cell> head, Cell body, std::size_t variables) {
  return Analyser(variables).run(head, body);
}

}  // namespace hotpack::wam
