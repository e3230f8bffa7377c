#include "runtime/cover/joins/join_solver.hpp"

#include <cmath>

#include "runtime/cover/joins/lane_search.hpp"

namespace hotpack::runtime::joins {
namespace {

// A row of a merge costs about as much as this many of a search.
constexpr double kSearchedPerMerged = 3;
// A search nests on the stack for each.
constexpr std::size_t kMaxCoreGoals = 1000;
// Planning is charged as rows too. Elimination and merges look at pairs of goals, and a search plan at
// triples.
constexpr std::size_t kLooksPerRow = 16;

void set_places(const RowList& rows, Word* covered) {
  for (const TaggedRow row : rows) set_bit(covered, row.tag);
}

}  // namespace

// A search may stop at its first try or run for ever, and no statistic says which. So it runs until it has
// cost as much as the cheapest merge would, which is then made. That is at most twice the better choice.
JoinSolver::Work JoinSolver::solve(const Request& request) {
  catalog_.allowance().start_query(request.examples.size());
  catalog_.allowance().spend(request.join.goals.size() * request.join.goals.size() / kLooksPerRow);
  reduction_.start(request.join, request.moves);
  eliminate_ears(request.eliminates);
  Work work;
  std::optional<RowList> rows;
  for (Core core; !(core = reduction_.next_core()).empty() && (!rows || rows->size() > 0);) {
    if (core.size() > kMaxCoreGoals) throw JoinAbandoned{"its cycles have too many goals"};
    catalog_.allowance().spend(core.size() * core.size() / kLooksPerRow);
    const std::size_t planning = core.size() * core.size() * core.size() / kLooksPerRow;
    const std::optional<Merge> merge = request.eliminates ? merges_.cheapest(reduction_, core) : std::nullopt;
    const double most_rows = merge ? kSearchedPerMerged * merge->cost : HUGE_VAL;
    // Even a search that is lucky looks at a row or two for each example.
    if (most_rows >
        static_cast<double>(planning) + (2 * keys_of(core, rows ? rows->size() : request.examples.size()))) {
      catalog_.allowance().spend(planning);
      if (request.eliminates) reduction_.add_implied_conditions(core);
      if (!rows) rows = list_examples(request);
      drop_failed(*rows);
      if (search(core, *rows, most_rows)) {
        work.searched = true;
        continue;
      }
    }
    if (!merge) throw JoinAbandoned{"the search is beyond the budget"};
    merges_.apply(*merge, reduction_);
    eliminate_ears(true);
    work.merged = true;
  }
  if (!rows) {
    write_by_bitmap(request);
    return work;
  }
  drop_failed(*rows);
  set_places(*rows, request.covered);
  return work;
}

void JoinSolver::eliminate_ears(bool of_tables) {
  reduction_.eliminate_ears(of_tables);
  for (Condition* condition : reduction_.take_deep_conditions()) semi_joins_.complete(*condition);
}

double JoinSolver::keys_of(const Core& core, std::size_t examples) {
  const Node& head = reduction_.node(Reduction::kHead);
  Columns columns;
  for (const Binding binding : head.bindings) {
    const auto reads_it = [&](std::size_t number) {
      return find_binding(reduction_.node(number).bindings, binding.variable) != nullptr;
    };
    if (std::ranges::any_of(core, reads_it)) columns.add(binding.column);
  }
  return std::min(static_cast<double>(examples), head.rows.relation->distinct(columns));
}

RowList JoinSolver::list_examples(const Request& request) {
  Subset& examples = reduction_.examples();
  if (request.examples.size() == examples.relation->size()) {
    RowList rows = semi_joins_.rows_of(examples);
    examples.conditions.clear();
    return rows;
  }
  RowList rows(catalog_.allowance(), request.examples.size());
  for (std::uint32_t place = 0; place < rows.size(); ++place)
    rows[place] = {request.examples[place] - 1, place};
  drop_failed(rows);
  return rows;
}

void JoinSolver::drop_failed(RowList& rows) {
  rows.shrink(semi_joins_.keep(reduction_.examples().conditions, rows));
  reduction_.examples().conditions.clear();
}

bool JoinSolver::search(const Core& core, RowList& rows, double most_rows) {
  if (rows.size() > 0) {
    SearchPlan plan = plan_search(reduction_, core, rows.size(), catalog_, semi_joins_);
    if (!LaneSearch(plan, catalog_, semi_joins_, loops_)
             .run(*reduction_.examples().relation, rows, most_rows))
      return false;
    reduction_.note(Move::Kind::Search, plan.order);
  }
  for (const std::size_t number : core) reduction_.remove(number);
  return true;
}

void JoinSolver::write_by_bitmap(const Request& request) {
  const Subset& examples = reduction_.examples();
  if (request.examples.size() != examples.relation->size())
    return set_places(list_examples(request), request.covered);
  const SemiJoins::Narrowed narrowed = semi_joins_.narrow(examples, request.examples.size());
  if (narrowed.bits == nullptr || !narrowed.rest.empty())
    return set_places(semi_joins_.rows_of(examples, narrowed), request.covered);
  std::copy_n(narrowed.bits, words_for(request.examples.size()), request.covered);
}

}  // namespace hotpack::runtime::joins
