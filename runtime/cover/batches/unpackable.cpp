#include "runtime/cover/batches/unpackable.hpp"

#include "wam/code/chain.hpp"
#include "wam/code/clause.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

bool is_pure(std::span<const wam::StoredTerm> program, wam::Purity& purity) {
  return std::ranges::all_of(
      program, [&](wam::StoredTerm clause) { return purity.is_pure(wam::split_clause(clause.root).body); });
}

}  // namespace

Unpackable::Unpackable(std::span<const cfjit::Query> queries, GoalTraits& traits, bool is_kept)
    : original_(queries), is_kept_(is_kept) {
  std::size_t plain_goals = 0;
  for (std::size_t index = 0; index < queries.size(); ++index) {
    const cfjit::Query& query = queries[index];
    plain_goals = index > 0 ? std::min(plain_goals, cfjit::identical_goals(query, queries[index - 1])) : 0;
    while (plain_goals < query.goals.size() && traits.plain.is_pure(query.goals[plain_goals])) ++plain_goals;
    if (plain_goals < query.goals.size() || !query.program.empty()) classify(index, plain_goals, traits);
  }
}

void Unpackable::classify(std::size_t index, std::size_t plain_goals, GoalTraits& traits) {
  const cfjit::Query& query = original_[index];
  const std::span<const Cell> rest = query.goals.subspan(plain_goals);
  const bool is_plain = rest.empty() && is_pure(query.program, traits.plain);
  const bool is_impure =
      !is_plain && (!is_pure(query.program, traits.pure) ||
                    !std::ranges::all_of(rest, [&](Cell goal) { return traits.pure.is_pure(goal); }));
  if (!is_plain) unusual_.push_back(index);
  if (replaced_.empty()) replaced_.assign(original_.begin(), original_.end());
  cfjit::Query& replaced = replaced_[index];
  // Goals that are added to an open query would not see its constraints.
  if (is_impure || !query.program.empty() || query.open || is_kept_) {
    (is_impure ? impure_ : pure_).push_back(index);
    replaced.body = wam::atoms::kFail;
    replaced.goals = {&wam::atoms::kFail, 1};
    return;
  }
  std::vector<Cell> goals(query.goals.begin(), query.goals.begin() + std::ptrdiff_t(plain_goals));
  goals.push_back(
      wam::make_term(arena_, wam::atoms::kConstrained, {wam::chain_goals(arena_, wam::atoms::kComma, rest)}));
  replaced.goals = arena_.copy(goals);
  replaced.body = wam::chain_goals(arena_, wam::atoms::kComma, goals);
}

void Unpackable::prepare(wam::Database& database) const {
  if (unusual_.empty()) return;
  for (const std::size_t index : unusual_) {
    for (const Cell goal : original_[index].goals) database.expect_goals_in(goal);
    for (const wam::StoredTerm clause : original_[index].program) database.expect_goals_in(clause.root);
  }
  database.prepare();
}

}  // namespace hotpack::runtime
