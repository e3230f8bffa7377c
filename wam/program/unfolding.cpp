#include "wam/program/unfolding.hpp"

#include "wam/code/body.hpp"
#include "wam/code/chain.hpp"

namespace hotpack::wam {
namespace {

// Goals in a rule that is unfolded, rules inside each other, and rules for one clause.
constexpr std::size_t kMaxGoals = 4;
constexpr std::size_t kMaxDepth = 3;
constexpr std::size_t kMaxUnfoldings = 64;

// A cut would reach further, and a variable goal might become a control construct.
bool is_small_conjunction(Cell body) {
  for (std::size_t goals = 1; control_of(body) == Control::And; body = body.argument(1)) {
    if (control_of(body.argument(0)) != Control::Goal || ++goals > kMaxGoals) return false;
  }
  return control_of(body) == Control::Goal || control_of(body) == Control::True;
}

class Unfolder {
 public:
  Unfolder(const Database& database, const std::function<bool(Cell)>& is_replaced, Arena& arena,
           std::uint32_t variables)
      : database_(database), is_replaced_(is_replaced), arena_(arena), variables_(variables) {}

  ClauseSource run(const ClauseSource& clause) {
    add_goals(clause.body, 0);
    if (unfoldings_ == 0) return clause;
    return {clause.head, chain_goals(arena_, atoms::kComma, goals_), variables_};
  }

 private:
  // Empty unless the goal's predicate is one small clause that cannot change.
  std::optional<ClauseSource> only_clause_for(Cell goal) const {
    const Predicate* const predicate =
        control_of(goal) == Control::Goal ? database_.find(functor_of(goal)) : nullptr;
    if (predicate == nullptr || !predicate->is_static() || is_replaced_(predicate->functor))
      return std::nullopt;
    if (const Table* const table = predicate->procedure.table) {
      const bool is_flat_fact =
          table->size() == 1 && !table->per_model() && std::ranges::none_of(table->row(0), &Cell::is_pointer);
      return is_flat_fact ? std::optional(ClauseSource{table->row(0)}) : std::nullopt;
    }
    const auto rules = predicate->definition->few_rules();
    return rules.size() == 1 && is_small_conjunction(rules.front()->body) ? std::optional(*rules.front())
                                                                          : std::nullopt;
  }

  void add_goals(Cell body, std::size_t depth) {
    for (; control_of(body) == Control::And; body = body.argument(1)) add_goal(body.argument(0), depth);
    add_goal(body, depth);
  }

  void add_goal(Cell goal, std::size_t depth) {
    const std::optional<ClauseSource> rule =
        depth < kMaxDepth && unfoldings_ < kMaxUnfoldings ? only_clause_for(goal) : std::nullopt;
    if (!rule) return goals_.push_back(goal);
    ++unfoldings_;
    std::vector<Cell> renaming(rule->variables);
    const auto rename = [&](Cell term) {
      return substitute(arena_, term, [&](std::uint32_t number) {
        if (renaming[number].is_none()) renaming[number] = Cell::slot(variables_++);
        return renaming[number];
      });
    };
    // Variables first, so that the patterns are written in the caller's own.
    std::vector<std::size_t> unmatched;
    for (std::size_t position = 0; position < rule->head.size(); ++position) {
      const Cell parameter = rule->head[position];
      if (parameter.is_slot() && renaming[parameter.slot_number()].is_none() &&
          !goal.argument(position).is_pointer()) {
        renaming[parameter.slot_number()] = goal.argument(position);
      } else {
        unmatched.push_back(position);
      }
    }
    for (const std::size_t position : unmatched)
      goals_.push_back(
          make_term(arena_, atoms::kUnify, {goal.argument(position), rename(rule->head[position])}));
    if (rule->body != atoms::kTrue) add_goals(rename(rule->body), depth + 1);
  }

  const Database& database_;
  const std::function<bool(Cell)>& is_replaced_;
  Arena& arena_;
  std::uint32_t variables_;
  std::vector<Cell> goals_;
  std::size_t unfoldings_ = 0;
};

}  // namespace

ClauseSource unfold_small_rules(const ClauseSource& clause, const Database& database,
                                const std::function<bool(Cell)>& is_replaced, Arena& arena) {
  return Unfolder(database, is_replaced, arena, clause.variables).run(clause);
}

}  // namespace hotpack::wam
