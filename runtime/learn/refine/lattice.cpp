#include "runtime/learn/refine/lattice.hpp"

namespace hotpack::learn {

Lattice::Lattice(const Problem& problem, const Refiner& refiner, const Options& options)
    : problem_(problem), refiner_(refiner), examples_(problem.data.examples), options_(options) {
  rows_[row_for(first_bits(examples_.size()), examples_.size())].queries.push_back(0);
}

std::vector<Lattice::QueryId> Lattice::ancestry_of(QueryId query) const {
  std::vector<QueryId> ancestry(queries_[query].level);
  for (QueryId& place : std::views::reverse(ancestry)) place = std::exchange(query, queries_[query].parent);
  return ancestry;
}

Clause Lattice::clause_of(QueryId query) const {
  Clause clause = refiner_.start();
  for (const QueryId ancestor : ancestry_of(query)) clause = clause.after(queries_[ancestor].step);
  return clause;
}

void Lattice::sort_by_descent(std::span<QueryId> queries) const {
  auto keyed = transformed(queries, [&](QueryId query) { return std::pair(ancestry_of(query), query); });
  std::ranges::sort(keyed);
  std::ranges::copy(std::views::values(keyed), queries.begin());
}

bool Lattice::can_refine(QueryId query) const {
  return !queries_[query].is_refined && queries_[query].length < options_.max_length;
}

std::vector<Lattice::Query> Lattice::new_children_of(QueryId parent) {
  const Query& own = queries_[parent];
  const Clause clause = clause_of(parent);
  const Refiner::Request request{options_.stays_linked, options_.max_length - own.length,
                                 parent == 0 ? options_.first_constants : options_.later_constants, true};
  const auto is_counted = [&](std::uint32_t declaration) { return refiner_.bias().is_counted[declaration]; };
  std::vector<Query> children;
  for (Step& step : refiner_.refine(clause, selected(examples_, rows_[own.row].bits), request)) {
    const Clause longer = clause.after(step);
    CanonicalForm form = canonical_form(problem_.terms, longer, refiner_.start().types.size());
    // What may follow depends on the counted modes that have been used, too.
    form.push_back(TermTable::kUnbound);
    append(form, sorted_by(filtered(longer.declarations, is_counted), std::identity()));
    const auto length = static_cast<std::uint32_t>(own.length + step.length());
    if (seen_.insert(std::move(form)).second)
      children.push_back({parent, std::move(step), own.level + 1, length});
  }
  return children;
}

void Lattice::refine(std::span<const QueryId> parents, std::size_t most_tested,
                     const std::function<void()>& on_batch) {
  // Larger packs share more, but each query has a bit for every example that any of the parents covers.
  constexpr std::size_t kMostQueries = 20'000;
  constexpr std::size_t kMostBits = std::size_t{1} << 28;
  // By the ancestry of their parent, as sort_by_descent() has them.
  std::map<std::vector<QueryId>, std::vector<Query>> children;
  for (const QueryId parent : parents) {
    if (tested() >= most_tested) break;
    if (!can_refine(parent)) continue;
    problem_.engine.check_cancelled();
    children[ancestry_of(parent)] = new_children_of(parent);
    queries_[parent].is_refined = true;
  }
  std::vector<Query> waiting;
  for (std::vector<Query>& own : std::views::values(children))
    std::ranges::move(std::exchange(own, {}), std::back_inserter(waiting));
  const std::size_t at_once = std::clamp<std::size_t>(kMostBits / examples_.size(), 1, kMostQueries);
  for (const std::span<Query> batch : chunks(waiting, at_once)) {
    on_batch();
    test(batch);
  }
}

void Lattice::test(std::span<Query> waiting) {
  std::vector<Clause> candidates;
  Bits reached(rows_.front().bits.size());
  for (auto next = waiting.begin(); next != waiting.end();) {
    const QueryId parent = next->parent;
    const Clause start{refiner_.start().head, clause_of(parent).goals};
    unite(reached, rows_[queries_[parent].row].bits);
    for (; next != waiting.end() && next->parent == parent; ++next)
      append(candidates.emplace_back(start).goals, next->step.goals);
  }
  const std::vector<std::uint32_t> places = selected(indices<std::uint32_t>(examples_.size()), reached);
  const Coverage coverage = problem_.engine.cover(candidates, selected(examples_, reached));
  for (std::size_t at = 0; at < waiting.size(); ++at) {
    const std::size_t support = count_bits(coverage.bits(at));
    if (support < options_.min_support) continue;
    Bits bits(reached.size());
    for_each_bit(coverage.bits(at), [&](std::size_t place) { set_bit(bits, places[place]); });
    waiting[at].row = row_for(std::move(bits), support);
    rows_[waiting[at].row].queries.push_back(static_cast<QueryId>(queries_.size()));
    queries_.push_back(std::move(waiting[at]));
  }
}

Lattice::RowId Lattice::row_for(Bits bits, std::size_t support) {
  auto& alike = rows_by_hash_[absl::HashOf(bits)];
  const auto* const same = std::ranges::find_if(alike, [&](RowId row) { return rows_[row].bits == bits; });
  if (same != alike.end()) return *same;
  rows_.push_back({std::move(bits), support});
  return alike.emplace_back(static_cast<RowId>(rows_.size() - 1));
}

}  // namespace hotpack::learn
