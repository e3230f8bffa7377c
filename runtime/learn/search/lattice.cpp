#include "runtime/learn/search/lattice.hpp"

#include <algorithm>
#include <ranges>

namespace hotpack::learn {

Lattice::Lattice(KnowledgeBase& knowledge, Refiner& refiner, const ExampleList& examples,
                 const Options& options, UndecidedTally& undecided)
    : knowledge_(knowledge),
      refiner_(refiner),
      examples_(examples),
      options_(options),
      undecided_(undecided),
      queries_(1) {
  rows_[row_for(runtime::first_bits(examples.size()), examples.size())].queries.push_back(0);
}

std::vector<Lattice::QueryId> Lattice::ancestry_of(QueryId query) const {
  std::vector<QueryId> ancestry(queries_[query].level);
  for (QueryId& place : std::views::reverse(ancestry)) place = std::exchange(query, queries_[query].parent);
  return ancestry;
}

Context Lattice::context_of(QueryId query) const {
  Context context = refiner_.start();
  for (const QueryId ancestor : ancestry_of(query)) context = context.after(queries_[ancestor].step);
  return context;
}

std::vector<Term> Lattice::goals_of(QueryId query) const {
  return refiner_.terms().terms(context_of(query).goals());
}

void Lattice::sort_by_descent(std::span<QueryId> queries) const {
  std::vector<std::pair<std::vector<QueryId>, QueryId>> keyed;
  keyed.reserve(queries.size());
  for (const QueryId query : queries) keyed.emplace_back(ancestry_of(query), query);
  std::ranges::sort(keyed);
  std::ranges::copy(std::views::values(keyed), queries.begin());
}

ExampleList Lattice::examples_in(BitRow row) const {
  ExampleList examples;
  runtime::for_each_bit(row, [&](std::size_t place) { examples.push_back(examples_[place]); });
  return examples;
}

bool Lattice::can_refine(QueryId query) const {
  return !queries_[query].is_refined && queries_[query].length < options_.max_length;
}

std::vector<Candidate> Lattice::new_steps_from(QueryId parent) {
  const Context context = context_of(parent);
  const Refiner::Request request{options_.stays_linked, options_.max_length - queries_[parent].length,
                                 parent == 0 ? options_.first_constants : options_.later_constants, true};
  std::vector<Candidate> steps =
      refiner_.refine(context, examples_in(rows_[queries_[parent].row].bits), request);
  std::erase_if(steps, [&](const Candidate& step) {
    return !seen_.insert(canonical_form(refiner_.terms(), refiner_.language(), context, step)).second;
  });
  return steps;
}

void Lattice::refine(std::span<const QueryId> parents, std::size_t most_tested,
                     const std::function<void()>& on_batch) {
  // Larger packs share more, but each query has a bit for every example that any of the parents covers.
  constexpr std::size_t kMostQueries = 20'000;
  constexpr std::size_t kMostBits = std::size_t{1} << 28;
  const std::size_t batch = std::clamp<std::size_t>(kMostBits / examples_.size(), 1, kMostQueries);

  std::vector<QueryId> taken;
  HashMap<QueryId, std::vector<Candidate>> steps;
  for (const QueryId parent : parents) {
    if (tested() >= most_tested) break;
    if (!can_refine(parent)) continue;
    knowledge_.check_cancelled();
    steps[parent] = new_steps_from(parent);
    queries_[parent].is_refined = true;
    taken.push_back(parent);
  }
  sort_by_descent(taken);
  std::vector<Waiting> waiting;
  for (const QueryId parent : taken) {
    for (Candidate& step : std::exchange(steps[parent], {})) {
      waiting.push_back({parent, std::move(step)});
      if (waiting.size() == batch) test(std::exchange(waiting, {}), on_batch);
    }
  }
  test(std::move(waiting), on_batch);
}

void Lattice::test(std::vector<Waiting> waiting, const std::function<void()>& on_batch) {
  if (waiting.empty()) return;
  on_batch();
  QueryList list = refiner_.no_queries();
  Bits reached(rows_.front().bits.size());
  for (auto next = waiting.begin(); next != waiting.end();) {
    const QueryId parent = next->parent;
    const Context context = context_of(parent);
    std::ranges::transform(reached, rows_[queries_[parent].row].bits, reached.begin(), std::bit_or<>());
    for (; next != waiting.end() && next->parent == parent; ++next)
      list.add(context.goals(), next->step.goals);
  }
  std::vector<std::uint32_t> places;
  runtime::for_each_bit(reached,
                        [&](std::size_t place) { places.push_back(static_cast<std::uint32_t>(place)); });
  const Coverage coverage = knowledge_.cover_candidates(
      list, examples_in(reached), {.on_progress = [&](double /*of_batch*/) { on_batch(); }});
  undecided_.add(coverage, [&](std::size_t at) { return knowledge_.query_text(list.term(at)); });

  for (std::size_t at = 0; at < waiting.size(); ++at) {
    const std::size_t support = runtime::count_bits(coverage.bits(at));
    if (support < options_.min_support) continue;
    Bits bits(reached.size());
    runtime::for_each_bit(coverage.bits(at),
                          [&](std::size_t place) { runtime::set_bit(bits, places[place]); });
    auto& [parent, step] = waiting[at];
    const auto length = static_cast<std::uint32_t>(queries_[parent].length + step.length());
    const RowId row = row_for(std::move(bits), support);
    rows_[row].queries.push_back(static_cast<QueryId>(queries_.size()));
    queries_.push_back({parent, std::move(step), queries_[parent].level + 1, length, row});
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
