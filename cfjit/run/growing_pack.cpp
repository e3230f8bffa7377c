#include "cfjit/run/growing_pack.hpp"

namespace hotpack::cfjit {

void GrowingPlan::note_copy(std::size_t original, std::size_t copy) {
  places_.resize(std::max(places_.size(), copy + 1));
  places_[copy] = places_[original];
}

// A cut among the new goals prunes the old ones, which have then become part of another goal.
bool GrowingPlan::can_grow_from(QueryId place, const Query& query) const {
  if (place.segment == kNone) return false;
  const std::span<const Cell> old_goals = query_at(place).goals;
  if (old_goals.size() > query.goals.size()) return false;
  if (old_goals.size() < query.goals.size() && segments_[place.segment]->generation == kMaxGenerations)
    return false;
  return std::ranges::equal(old_goals, query.goals.first(old_goals.size()), wam::same_stored);
}

std::size_t GrowingPlan::grow(std::span<const Query> queries, const wam::ParallelFor* threads) {
  places_.resize(queries.size());
  const std::size_t first_new = segments_.size();
  std::map<QueryId, std::uint32_t> by_trunk;
  for (std::size_t index = 0; index < queries.size(); ++index) {
    Query query = queries[index];
    // Classical code keeps its variables in a frame whose size is fixed.
    query.open &= options_.scheme != Scheme::Classical;
    const QueryId trunk = can_grow_from(places_[index], query) ? places_[index] : QueryId{};
    if (trunk.segment != kNone && query_at(trunk).goals.size() == query.goals.size()) continue;
    const auto [entry, is_new] = by_trunk.try_emplace(trunk, segments_.size());
    if (is_new) {
      const std::uint32_t generation = trunk.segment == kNone ? 0 : segments_[trunk.segment]->generation + 1;
      segments_.push_back(std::make_unique<Segment>(Segment{{}, trunk, generation, {}}));
    }
    std::vector<Query>& members = segments_[entry->second]->queries;
    places_[index] = {entry->second, static_cast<std::uint32_t>(members.size())};
    members.push_back(query);
  }
  std::size_t goals = 0;
  for (const std::unique_ptr<Segment>& segment : std::span(segments_).subspan(first_new)) {
    segment->plan = plan_pack(segment->queries, database_, options_,
                              segment->trunk.segment == kNone ? nullptr : &query_at(segment->trunk), threads);
    goals += segment->plan.goals;
  }
  return goals;
}

GrowingPack::GrowingPack(wam::Machine& machine, const GrowingPlan& plan, WorkerCode* code,
                         CompileStatistics& statistics)
    : machine_(machine), plan_(plan), code_(code), statistics_(statistics) {
  catch_up();
}

void GrowingPack::catch_up() {
  while (packs_.size() < plan_.segments().size()) {
    const GrowingPlan::Segment& segment = *plan_.segments()[packs_.size()];
    Pack& pack = *packs_.emplace_back(
        std::make_unique<Pack>(machine_, segment.plan, plan_.options(), code_, statistics_));
    if (segment.trunk.segment == kNone) {
      roots_.push_back(&pack);
    } else {
      packs_[segment.trunk.segment]->attach(segment.trunk.query, pack);
    }
  }
}

void GrowingPack::expect_examples(std::size_t count) {
  for (Pack* const pack : roots_) pack->expect_examples(count);
}

void GrowingPack::clear_covered() {
  for (const std::unique_ptr<Pack>& pack : packs_) pack->clear_covered();
}

}  // namespace hotpack::cfjit
