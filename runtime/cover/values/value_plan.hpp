// Decides how each query of a batch gets its value.
//
//   walked   It counts distinct nodes or pairs in a graph.
//   direct   It is one call of a fold, which writes the value. No machine sees the example.
//   hosted   It runs in a pack, with '$aggregated'/3 in the place of each call.
//   plain    It runs in a pack as it is. So does any other, on the examples where a fold is irregular.
#pragma once

#include "runtime/cover/aggregates/sweep.hpp"
#include "runtime/cover/values/walk.hpp"
#include "wam/store/purity.hpp"

namespace hotpack::runtime {

// What the plans of one engine share.
struct FoldContext {
  FoldContext(wam::Database& database, const Options& options, WorkerPool& pool, wam::Purity& plain)
      : tables(database, pool.size(), std::bind_front(&WorkerPool::for_each, &pool)),
        workers(pool),
        purity(plain),
        is_enabled(options.packs && pool.compiler_options().is_lazy() &&
                   pool.compiler_options().table_instructions) {}

  // Fewer examples would not repay an index.
  static bool counts_existence(std::size_t examples) { return examples >= 256; }
  std::vector<std::size_t> candidates(std::span<const cfjit::Query> queries, std::size_t examples) {
    return is_enabled ? candidates_for_folds(queries, counts_existence(examples), tables)
                      : std::vector<std::size_t>();
  }

  TableCatalog tables;
  WorkerPool& workers;
  // Finds side effects, and goals that can wake others.
  wam::Purity& purity;
  bool is_enabled;
  Statistics::Folds figures = {};
};

class ValuePlan {
 public:
  // A query that covers an example has the value 1.
  enum class Purpose : std::uint8_t { Values, Coverage };

  struct PlannedFold {
    Fold fold;
    bool is_direct;
    // Of a direct one: that of the examples, or none if any example is its one input, or it has none.
    Cell functor;
    // Of a hosted one: how many results a probe has.
    std::size_t column_count = 0;
    std::unique_ptr<Sweep> sweep = nullptr;
  };

  struct HostedCall {
    std::size_t fold;
    // Of its first result.
    std::size_t column;
    std::size_t result_count;
    std::size_t query;
  };

  // For coverage it takes only the queries that have a call. For values each must ask for one, or else it
  // throws Error.
  ValuePlan(std::span<const cfjit::Query> batch, Purpose purpose, std::size_t examples, FoldContext& context);

  // Builds the indexes and the packs' plans.
  void finish(const cfjit::CompilerOptions& options);
  // As they are, and each with its place among these as the number in '$value'/2.
  std::vector<cfjit::Query> plain_forms(std::span<const std::size_t> queries, wam::Arena& arena) const;

  // The batch's queries that it has taken. Everything else here counts among these.
  std::vector<std::size_t> taken;
  std::vector<std::size_t> plain;
  std::vector<std::pair<std::size_t, Walk>> walked;
  std::vector<std::size_t> hosted;
  // Parallel to `hosted`, and numbered as plain forms are.
  std::vector<cfjit::Query> hosted_forms;
  std::size_t most_calls = 0;
  std::deque<PlannedFold> folds;
  std::vector<HostedCall> calls;

 private:
  ValueQuery value_query(const cfjit::Query& query) const;
  // Each returns whether the query is of its kind.
  bool add_walked(const cfjit::Query& query);
  bool add_folded(const cfjit::Query& query);
  PlannedFold& fold_for(const FoldCall& call, bool is_direct, Cell functor);
  void add_hosted(const ValueQuery& query, const FoldedQuery& folded);

  std::span<const cfjit::Query> batch_;
  Purpose purpose_;
  std::size_t examples_;
  FoldContext& context_;
  wam::Arena arena_;
};

}  // namespace hotpack::runtime
