// Answers pure queries by the plan that should be fastest: as one pack, or each as a join.
//
// Each plan takes over what the other cannot do within the budget, so the choice never shows in an answer.
#pragma once

#include "runtime/cover/joins/join_reader.hpp"
#include "runtime/cover/joins/join_solver.hpp"
#include "runtime/cover/joins/probe.hpp"
#include "runtime/cover/plans/costs.hpp"
#include "runtime/cover/workers/worker_pool.hpp"

namespace hotpack::runtime {

class PlanChooser {
 public:
  struct Choice {
    bool takes_joins;
    const char* reason;
    // Of all the joins among the queries.
    Costs costs = {};
  };

  // What became of one query.
  struct Report {
    // Null if it is no join. Then `obstacle` is as JoinReader's.
    const joins::Join* join = nullptr;
    Cell obstacle = {};
    std::vector<joins::Move> moves = {};
    // Null unless it gave way to a pack.
    const char* gave_way = nullptr;

    bool is_answered() const { return join != nullptr && gave_way == nullptr; }
  };

  PlanChooser(const wam::Database& database, const Options& options, WorkerPool& workers);

  // Throws Cancelled.
  void cover(const Task& task);
  Choice choose(const Task& task);
  // Answers one query as a join, if it can. The report is valid until the next call.
  Report try_join(const Task& task, std::size_t query, bool notes_moves = false);
  // For a task of one query, which has none to share a pack with. Returns whether it was answered as a join.
  // It may stop once the task has enough.
  bool try_alone(const Task& task);

  // To be called when an example's number may have come to mean another example.
  void clear() { known_.reset(); }
  // Returns the undefined predicates that the batch's joins had.
  std::set<std::string> finish_batch();
  const joins::LaneLoops& lane_loops() const { return loops_; }
  void add_figures(Statistics& total) const;

 private:
  // Whether each plan has built its indexes on a relation.
  struct Indexed {
    bool for_packs = false;
    bool for_joins = false;
  };

  // All that depends on the data.
  struct Known {
    Known(PlanChooser& chooser, const ExampleStore& examples);

    joins::Catalog catalog;
    joins::JoinReader reader;
    joins::Probe probe;
    // Empty until it is needed.
    std::optional<joins::JoinSolver> solver;
    HashMap<const joins::Relation*, Indexed> indexed;
  };

  using Relations = absl::InlinedVector<const joins::Relation*, 8>;

  // It may forget all that an earlier call gave.
  Known& known(const Task& task);
  // Adds the relations of the queries that it looks at.
  Costs sample_costs(const Task& task, joins::JoinReader& reader, std::size_t longest, Relations& relations);
  Choice weigh(Costs costs, const Relations& relations, Known& data);
  // These two are for within guard().
  bool try_probe(const Task& task, const joins::Join& join, Known& data);
  void solve(const Task& task, std::size_t query, Known& data, Report& report, bool notes_moves);
  template <typename Attempt>
  void guard(Report& report, Attempt attempt);
  void run_as_joins(const Task& task);
  void run_as_pack(const Task& task);

  const wam::Database& database_;
  WorkerPool& workers_;
  Options options_;
  std::uint64_t database_version_ = 0;
  joins::Allowance allowance_;
  joins::LaneLoops loops_;
  std::optional<Known> known_;
  // What each plan has cost more than the other would have, towards the cost of the other's indexes.
  double regret_of_packs_ = 0;
  double regret_of_joins_ = 0;
  // After a small pack has won: how many batches follow it unweighed, if no query has more goals than these.
  unsigned unweighed_ = 0;
  std::size_t unweighed_goals_ = 0;
  std::set<std::string> undefined_;
  Statistics::Plans figures_;
};

}  // namespace hotpack::runtime
