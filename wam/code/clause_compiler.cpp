#include "wam/code/clause_compiler.hpp"

#include "wam/code/term_emitter.hpp"
#include "wam/code/variable_analysis.hpp"
#include "wam/code/wake_points.hpp"

namespace hotpack::wam {
namespace {

using Variable = TermEmitter::Variable;

bool is_call(const BodyGoal& goal) { return goal.control == Control::Goal && !goal.inlined; }
bool has_branches(const BodyGoal& goal) { return !goal.branches.empty(); }

bool needs_frame(const BodyGoals& body) {
  const auto first_call = std::ranges::find_if(body, is_call);
  return std::ranges::any_of(body, has_branches) ||
         (first_call != body.end() && &*first_call != &body.back());
}

class ClauseCompiler {
 public:
  ClauseCompiler(const ClauseAnalysis& analysis, const Resolver& resolve, Clause& clause,
                 std::size_t widest_goal)
      : analysis_(analysis),
        resolve_(resolve),
        clause_(clause),
        terms_(assembler_, clause.memory, std::max(widest_goal, analysis.head.size())),
        has_frame_(needs_frame(analysis.body)) {}

  void run(const Precheck* precheck) {
    for (const VariableLife& life : analysis_.variables) {
      const auto kind = life.occurrences == 1 ? Variable::Kind::Void : Variable::Kind::Temporary;
      terms_.variables().push_back({life.is_permanent() ? Variable::Kind::Permanent : kind});
    }
    if (precheck != nullptr) assembler_.emit(Op::precheck, precheck);
    const std::size_t start = assembler_.size();
    if (has_frame_) assembler_.emit(Op::allocate, Word{0});
    terms_.get_arguments(analysis_.head, aim_at_first_call());
    if (emit_goals(analysis_.body, true, std::nullopt)) emit_return();
    if (has_frame_) assembler_.patch(start + 1, clause_.frame_slots = terms_.frame_size());
    clause_.code.resize(assembler_.size());
    assembler_.copy_to(clause_.code.data());
  }

 private:
  // The slot that holds the barrier of a local cut; empty where a cut is the clause's own.
  using CutLevel = std::optional<Word>;

  // Asks for each temporary to be born in the register that the first call wants it in.
  // Returns how many registers that call loads.
  std::size_t aim_at_first_call() {
    const auto first = std::ranges::find_if(
        analysis_.body, [](const BodyGoal& goal) { return is_call(goal) || has_branches(goal); });
    if (first == analysis_.body.end()) return 0;
    if (!is_call(*first)) return kMaxPredicateArity;
    const std::span<Cell> arguments = first->term.arguments();
    for (Word position = arguments.size(); position-- > 0;) {
      if (!arguments[position].is_slot()) continue;
      Variable& variable = terms_.variables()[arguments[position].slot_number()];
      if (variable.kind == Variable::Kind::Temporary) variable.place = position;
    }
    return arguments.size();
  }

  void emit_return() {
    if (has_frame_) assembler_.emit(Op::deallocate);
    assembler_.emit(Op::proceed);
  }

  // Returns whether control can reach the end of the goals.
  bool emit_goals(const BodyGoals& goals, bool last, CutLevel level) {
    bool continues = true;
    for (const BodyGoal& goal : goals) continues &= emit_goal(goal, last && &goal == &goals.back(), level);
    return continues;
  }

  bool emit_goal(const BodyGoal& goal, bool last, CutLevel level) {
    switch (goal.control) {
      case Control::Fail: assembler_.emit(Op::fail); return false;
      case Control::Or: return emit_branches(goal, last, level);
      case Control::Scope: return emit_goals(goal.branches.front().goals, last, save_level());
      case Control::Cut:
        if (level) {
          assembler_.emit(Op::cut_to, *level);
        } else {
          assembler_.emit(has_frame_ ? Op::cut : Op::neck_cut);
        }
        return true;
      default: break;
    }
    if (goal.inlined) {
      terms_.emit_test(goal.term);
      return true;
    }
    terms_.put_arguments(goal.term.arguments());
    terms_.end_chunk();
    if (goal.term == atoms::kWake) return emit_wake(last);
    const Predicate* const callee = &resolve_(functor_of(goal.term));
    if (last) {
      assembler_.emit(has_frame_ ? Op::deallex : Op::execute, callee);
    } else {
      assembler_.emit(Op::call, callee, terms_.live_slots());
    }
    return !last;
  }

  bool emit_wake(bool last) {
    if (last && has_frame_) assembler_.emit(Op::deallocate);
    last ? assembler_.emit(Op::wake_last) : assembler_.emit(Op::wake, terms_.live_slots());
    return !last;
  }

  Word save_level() {
    const Word slot = terms_.new_slot();
    assembler_.emit(Op::get_level, slot);
    return slot;
  }

  bool emit_branches(const BodyGoal& goal, bool last, CutLevel level) {
    for (const std::uint32_t number : goal.shared) terms_.create_variable(number);
    const Word live_before = terms_.live_slots();
    Word live_after = live_before;
    std::vector<std::pair<Word, CodeLabel>> exits;
    for (const BodyBranch& branch : goal.branches) {
      terms_.end_chunk();
      terms_.set_live_slots(live_before);
      const CodeLabel next = assembler_.new_label();
      if (&branch == &goal.branches.back()) {
        assembler_.emit(Op::trustmeorelsefail);
      } else {
        assembler_.emit(&branch == &goal.branches.front() ? Op::trymeorelse : Op::retrymeorelse, next,
                        live_before);
      }
      const bool continues = emit_branch(branch, last, level);
      if (continues && last) emit_return();
      if (continues && !last) {
        exits.emplace_back(terms_.live_slots(), assembler_.new_label());
        assembler_.emit(Op::jump, exits.back().second);
        live_after = std::max(live_after, terms_.live_slots());
      }
      assembler_.bind(next);
    }
    terms_.end_chunk();
    join(exits, live_before, live_after);
    return !exits.empty();
  }

  bool emit_branch(const BodyBranch& branch, bool last, CutLevel level) {
    if (branch.guarded) {
      const Word slot = save_level();
      emit_goals(branch.condition, false, slot);
      assembler_.emit(branch.soft ? Op::soft_commit : Op::commit, slot);
    }
    return emit_goals(branch.goals, last, level);
  }

  // A branch's choice points may still need its slots, so later code uses higher ones; each branch
  // enters this ladder where it must start clearing those it did not fill.
  void join(std::vector<std::pair<Word, CodeLabel>>& exits, Word live_before, Word live_after) {
    std::ranges::sort(exits, {}, &std::pair<Word, CodeLabel>::first);
    Word slot = exits.empty() ? live_before : exits.front().first;
    for (const auto& [live, label] : exits) {
      for (; slot < live; ++slot) assembler_.emit(Op::clear_slot, slot);
      assembler_.bind(label);
    }
    terms_.set_live_slots(live_after);
  }

  const ClauseAnalysis& analysis_;
  const Resolver& resolve_;
  Clause& clause_;
  Assembler assembler_;
  TermEmitter terms_;
  bool has_frame_;
};

}  // namespace

std::unique_ptr<Clause> compile_clause(std::span<const Cell> head, Cell body, std::size_t variables,
                                       const Resolver& resolve, const Precheck* precheck) {
  const BodySummary summary = check_body(body);
  auto clause = std::make_unique<Clause>();
  std::ranges::transform(head.first(std::min(head.size(), Clause::kKeys)), clause->keys.begin(), index_key);
  const ClauseAnalysis analysis = analyse_clause(head, body, variables);
  // A variable goal becomes call/1.
  ClauseCompiler(analysis, resolve, *clause, std::max<std::size_t>(summary.widest_goal, 1)).run(precheck);
  return clause;
}

std::unique_ptr<Clause> compile_source(const ClauseSource& source, Traits expected, const Resolver& resolve,
                                       const Precheck* precheck) {
  Arena arena;
  if ((expected & traits::kWakes) != 0) check_body(source.body);
  std::unique_ptr<Clause> clause = compile_clause(source.head, with_wake_points(source, expected, arena),
                                                  source.variables, resolve, precheck);
  clause->source = source;
  return clause;
}

std::unique_ptr<Clause> compile_table_call(const Table& table) {
  auto clause = std::make_unique<Clause>();
  clause->code = {Word(Op::execute_table), std::bit_cast<Word>(&table)};
  clause->table = &table;
  return clause;
}

}  // namespace hotpack::wam
