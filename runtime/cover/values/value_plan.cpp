#include "runtime/cover/values/value_plan.hpp"

#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"
#include "wam/code/chain.hpp"
#include "wam/code/clause.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::runtime {
namespace {

namespace atoms = wam::atoms;

cfjit::Query giving_value(const ValueQuery& query, Cell body, std::size_t number, wam::Arena& arena) {
  const Cell keep = wam::make_term(arena, atoms::kKeepValue, {number_cell(number), query.value});
  const Cell head = query.head.is_none() ? atoms::kTrue : query.head;
  const wam::StoredTerm clause = wam::renumbered(
      arena, wam::make_term(arena, atoms::kNeck, {head, wam::make_term(arena, atoms::kComma, {body, keep})}));
  return cfjit::make_query(arena, query.head.is_none() ? Cell() : clause.root.argument(0),
                           clause.root.argument(1), clause.variables);
}

}  // namespace

ValuePlan::ValuePlan(std::span<const cfjit::Query> batch, Purpose purpose, std::size_t examples,
                     FoldContext& context)
    : batch_(batch), purpose_(purpose), examples_(examples), context_(context) {
  const std::vector<std::size_t> candidates = context.candidates(batch, examples);
  for (const std::size_t number : purpose == Purpose::Values ? indices(batch.size()) : candidates) {
    if (purpose == Purpose::Values && !asks_for_value(batch[number]))
      throw Error(
          fmt::format("query {} asks for no value: expected value(Example, Value) :- Body", number + 1));
    const bool is_planned = std::ranges::binary_search(candidates, number) &&
                            (add_walked(batch[number]) || add_folded(batch[number]));
    if (!is_planned && purpose == Purpose::Coverage) continue;
    if (!is_planned) plain.push_back(taken.size());
    taken.push_back(number);
  }
}

ValueQuery ValuePlan::value_query(const cfjit::Query& query) const {
  if (purpose_ == Purpose::Coverage) return {query.head, query.goals, Cell::integer(1), query.variables};
  return {query.head.argument(0), query.goals, query.head.argument(1), query.variables};
}

bool ValuePlan::add_walked(const cfjit::Query& query) {
  const std::optional<Walk> walk = read_walk(value_query(query), context_.tables, arena_);
  if (walk) walked.emplace_back(taken.size(), *walk);
  return walk.has_value();
}

bool ValuePlan::add_folded(const cfjit::Query& query) {
  if (!std::ranges::all_of(query.goals, [&](Cell goal) { return context_.purity.is_pure(goal); }))
    return false;
  const ValueQuery asked = value_query(query);
  const FoldedQuery folded =
      find_calls(asked, FoldContext::counts_existence(examples_), context_.tables, arena_);
  if (folded.calls.empty()) return false;
  if (folded.is_direct) {
    const Cell functor = asked.head.is_struct() ? wam::functor_of(asked.head) : Cell();
    fold_for(folded.calls.front(), true, functor).fold.add(folded.calls.front(), taken.size());
  } else {
    add_hosted(asked, folded);
  }
  return true;
}

ValuePlan::PlannedFold& ValuePlan::fold_for(const FoldCall& call, bool is_direct, Cell functor) {
  for (PlannedFold& planned : folds) {
    if (planned.is_direct == is_direct && planned.functor == functor && planned.fold.can_take(call))
      return planned;
  }
  return folds.emplace_back(
      PlannedFold{Fold(call.aggregates.front(), call.inputs.size()), is_direct, functor});
}

void ValuePlan::add_hosted(const ValueQuery& query, const FoldedQuery& folded) {
  std::vector<Cell> goals = folded.goals;
  for (const FoldCall& call : folded.calls) {
    std::ranges::fill(std::span(goals).subspan(call.first_goal, call.end_goal - call.first_goal), Cell());
    goals[call.first_goal] =
        wam::make_term(arena_, atoms::kAggregated,
                       {number_cell(calls.size()), wam::make_term(arena_, atoms::kKey, call.inputs),
                        wam::make_term(arena_, atoms::kValue, call.outputs)});
    PlannedFold& planned = fold_for(call, false, {});
    planned.fold.add(call, planned.column_count);
    calls.push_back({index_of(folds, &planned, [](const PlannedFold& one) { return &one; }),
                     planned.column_count, call.outputs.size(), taken.size()});
    planned.column_count += call.outputs.size();
  }
  for (const std::size_t at : folded.conditions)
    goals[at + 1] = with_condition(std::exchange(goals[at], {}), goals[at + 1], arena_);
  std::erase(goals, Cell());
  hosted_forms.push_back(
      giving_value(query, wam::chain_goals(arena_, atoms::kComma, goals), hosted.size(), arena_));
  hosted.push_back(taken.size());
  most_calls = std::max(most_calls, folded.calls.size());
}

void ValuePlan::finish(const cfjit::CompilerOptions& options) {
  // LLVM then loads while the indexes are built.
  constexpr std::size_t kRowsWorthLlvm = 500'000;
  std::size_t rows = 0;
  for (const PlannedFold& planned : folds) {
    const wam::Table* const table = planned.fold.source.table;
    rows += std::min(table != nullptr ? table->size() : SIZE_MAX, 100 * examples_);
  }
  if (rows >= kRowsWorthLlvm) context_.workers.expect_much_work();
  for (PlannedFold& planned : folds) {
    planned.fold.finish(context_.tables, context_.workers, options, examples_);
    planned.sweep = std::make_unique<Sweep>(planned.fold, context_.workers, context_.tables.missing);
  }
  context_.figures.queries += taken.size() - plain.size() - walked.size();
  context_.figures.walks += walked.size();
}

std::vector<cfjit::Query> ValuePlan::plain_forms(std::span<const std::size_t> queries,
                                                 wam::Arena& arena) const {
  return transformed(indices(queries.size()), [&](std::size_t number) {
    const cfjit::Query& query = batch_[taken[queries[number]]];
    return query.program.empty() ? giving_value(value_query(query), query.body, number, arena) : query;
  });
}

}  // namespace hotpack::runtime
