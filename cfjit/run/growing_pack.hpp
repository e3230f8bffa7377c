// A pack that can gain goals between runs. Each growth is a segment, planned and compiled by itself:
// a pack of new queries, or one that hangs from the open end of an earlier segment.
// The latter copies the variables of that query, its trunk, on entry, so existing code is never touched.
// Most packs never grow, and are one segment.
#pragma once

#include "cfjit/run/pack.hpp"

namespace hotpack::cfjit {

// Shared by the workers.
class GrowingPlan {
 public:
  // A query of a segment.
  struct QueryId {
    std::uint32_t segment = kNone;
    std::uint32_t query = 0;

    friend auto operator<=>(QueryId, QueryId) = default;
  };

  struct Segment {
    std::vector<Query> queries;
    QueryId trunk;
    std::uint32_t generation = 0;
    PackPlan plan;
  };

  GrowingPlan(const wam::Database& database, const CompilerOptions& options)
      : database_(database), options_(options) {}

  // Says that a new query began as a copy of an older one, so that it can share that one's code.
  void note_copy(std::size_t original, std::size_t copy);
  // Plans what is new in the queries since the last call. Returns the goals added.
  std::size_t grow(std::span<const Query> queries, const wam::ParallelFor* threads = nullptr);

  const CompilerOptions& options() const { return options_; }
  const std::vector<std::unique_ptr<Segment>>& segments() const { return segments_; }
  // Where each query ends.
  const std::vector<QueryId>& places() const { return places_; }

 private:
  // Each generation nests on the C stack, so beyond this many a query is compiled afresh.
  static constexpr std::uint32_t kMaxGenerations = 200;

  const Query& query_at(QueryId place) const { return segments_[place.segment]->queries[place.query]; }
  bool can_grow_from(QueryId place, const Query& query) const;

  const wam::Database& database_;
  CompilerOptions options_;
  std::vector<std::unique_ptr<Segment>> segments_;
  std::vector<QueryId> places_;
};

// One worker's packs for the segments of a plan. Its functions are as Pack's.
class GrowingPack {
 public:
  GrowingPack(wam::Machine& machine, const GrowingPlan& plan, WorkerCode* code,
              CompileStatistics& statistics);

  // Makes the packs for the segments that the plan has gained.
  void catch_up();

  void expect_examples(std::size_t count);
  bool run(Word bit) {
    return std::ranges::all_of(roots_, [&](Pack* pack) { return pack->run(bit); });
  }
  std::size_t query_count() const { return plan_.places().size(); }
  Word covered(std::size_t query) const {
    return packs_[plan_.places()[query].segment]->covered(plan_.places()[query].query);
  }
  void clear_covered();

  Pack& segment(std::size_t index) { return *packs_[index]; }

 private:
  wam::Machine& machine_;
  const GrowingPlan& plan_;
  WorkerCode* code_;
  CompileStatistics& statistics_;
  std::vector<std::unique_ptr<Pack>> packs_;
  std::vector<Pack*> roots_;
};

}  // namespace hotpack::cfjit
