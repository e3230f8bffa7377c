#include "runtime/cover/aggregates/templates.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "wam/code/body.hpp"
#include "wam/code/clause.hpp"
#include "wam/program/unfolding.hpp"

namespace hotpack::runtime {
namespace {

namespace atoms = wam::atoms;
using wam::AccumulatorKind;

class TemplateReader {
 public:
  TemplateReader(Cell goal, NewVariables& variables, wam::Arena& arena)
      : variables_(variables), arena_(arena) {
    made.goal = goal;
  }

  // Returns its pattern, or none.
  Cell read_one(Cell operation) {
    if (operation == atoms::kCount || operation.has_functor(Cell::functor(atoms::kCount, 1)))
      return measure(AccumulatorKind::Count, {});
    if (operation.has_functor(Cell::functor(atoms::kSum, 1)))
      return measure(AccumulatorKind::Sum, {evaluated(operation.argument(0))});
    const Cell name = operation.is_struct() ? wam::functor_of(operation).name() : Cell();
    if ((name != atoms::kMax && name != atoms::kMin) || operation.arguments().size() > 2) return {};
    const bool is_max = name == atoms::kMax;
    const Cell number = evaluated(operation.argument(0));
    if (operation.arguments().size() == 1)
      return measure(is_max ? AccumulatorKind::Max : AccumulatorKind::Min, {number});
    if (!operation.argument(1).is_slot()) return {};
    const Cell best =
        measure(is_max ? AccumulatorKind::Greatest : AccumulatorKind::Least, {number, operation.argument(1)});
    return wam::make_term(arena_, name, {best, made.results.emplace_back(variables_.next())});
  }

  Cell read_several(Cell operations) {
    const std::vector<Cell> patterns =
        transformed(operations.arguments(), [&](Cell operation) { return read_one(operation); });
    return contains(patterns, Cell()) ? Cell()
                                      : wam::make_term(arena_, wam::functor_of(operations).name(), patterns);
  }

  Cell measure(AccumulatorKind kind, std::vector<Cell> arguments) {
    made.measures.push_back({kind, std::move(arguments)});
    return made.results.emplace_back(variables_.next());
  }

  AggregateGoal made;

 private:
  Cell evaluated(Cell expression) {
    if (expression.is_slot()) return expression;
    const Cell variable = variables_.next();
    made.goal = wam::make_term(arena_, atoms::kComma,
                               {made.goal, wam::make_term(arena_, atoms::kIs, {variable, expression})});
    return variable;
  }

  NewVariables& variables_;
  wam::Arena& arena_;
};

// The library takes these for one operation, whatever their arguments.
bool is_one_operation(Cell operation, const wam::Database& database) {
  if (!operation.is_struct()) return true;
  const std::string_view name = database.atom_table().name(wam::functor_of(operation).name());
  const std::size_t arity = operation.arguments().size();
  return ((name == "max" || name == "min") && arity <= 2) ||
         ((name == "count" || name == "sum" || name == "bag" || name == "set") && arity == 1);
}

bool can_be_compiled(Cell body) {
  // A fold nests it a little deeper.
  constexpr std::size_t kSpareNesting = 16;
  const auto is_own = [](Cell goal) {
    return goal.is_struct() && contains(std::array{atoms::kAccumulate, atoms::kRows, atoms::kHolds},
                                        wam::functor_of(goal).name());
  };
  const wam::BodySummary summary = wam::summarise_body(body);
  return summary.callable && summary.nesting + kSpareNesting < wam::kMaxControlNesting &&
         summary.widest_goal <= wam::kMaxPredicateArity && !wam::any_goal(body, is_own);
}

}  // namespace

Cell NewVariables::unfold(Cell body, const wam::Database& database, wam::Arena& arena) {
  const auto is_table = [&](Cell functor) { return database.find_table_or_view(functor) != nullptr; };
  const wam::ClauseSource unfolded = wam::unfold_small_rules({{}, body, count_}, database, is_table, arena);
  count_ = unfolded.variables;
  return unfolded.body;
}

bool is_aggregate_all(Cell goal) {
  return goal.has_functor(Cell::functor(atoms::kAggregateAll, 3)) ||
         goal.has_functor(Cell::functor(atoms::kAggregateAll, 4));
}

std::optional<AggregateGoal> read_aggregate(Cell goal, const wam::Database& database, NewVariables& variables,
                                            wam::Arena& arena) {
  constexpr Cell kDistinct = Cell::functor(atoms::kDistinct, 2);
  if (!is_aggregate_all(goal) || database.find_defined_by_user(wam::functor_of(goal)) != nullptr)
    return std::nullopt;
  const Cell operation = goal.argument(0);
  Cell body = goal.arguments().end()[-2];
  Cell witness = goal.arguments().size() == 4 ? goal.argument(1) : Cell();
  if (witness.is_none() && operation == atoms::kCount && body.has_functor(kDistinct) &&
      database.find_defined_by_user(kDistinct) == nullptr) {
    witness = body.argument(0);
    body = body.argument(1);
  }
  body = variables.unfold(body, database, arena);
  if (!can_be_compiled(body) || (!witness.is_none() && operation != atoms::kCount)) return std::nullopt;
  TemplateReader reader(body, variables, arena);
  if (witness.is_none()) {
    reader.made.pattern =
        is_one_operation(operation, database) ? reader.read_one(operation) : reader.read_several(operation);
  } else {
    reader.made.pattern = reader.measure(AccumulatorKind::Log, slots_in({&witness, 1}));
  }
  return reader.made.pattern.is_none() ? std::nullopt : std::optional(std::move(reader.made));
}

}  // namespace hotpack::runtime
