// The queries that a search has found frequent, each with its parent and the examples that it covers.
// A query is tested once however it is reached, and only where its parents hold.
// Invariant: query 0 is the start of the language, and is taken to cover every example.
#pragma once

#include "runtime/learn/refine/refiner.hpp"

namespace hotpack::learn {

class Lattice {
 public:
  using QueryId = std::uint32_t;
  // Queries that cover the same examples share one row.
  using RowId = std::uint32_t;

  struct Options {
    // A query that covers fewer is dropped.
    std::size_t min_support = 1;
    // Besides the goals of the language's root.
    std::size_t max_length = SIZE_MAX;
    // As in Refiner::Request. The constants are for the start, and for all other queries.
    bool stays_linked = false;
    ConstantLimits first_constants = {};
    ConstantLimits later_constants = {};
  };

  struct Query {
    QueryId parent = 0;
    Step step = {};
    // The steps, and the goals, that it is from the start.
    std::uint32_t level = 0;
    std::uint32_t length = 0;
    RowId row = 0;
    bool is_refined = false;
  };

  struct Row {
    // Bit N is for the problem's Nth example.
    Bits bits;
    std::size_t support;
    // In the order found.
    std::vector<QueryId> queries = {};
  };

  Lattice(const Problem& problem, const Refiner& refiner, const Options& options);

  // Adds the frequent refinements of these queries, in turn, until `most_tested` have been tested in all.
  // `on_batch` is called before each batch. After Cancelled, what is there is sound.
  void refine(std::span<const QueryId> parents, std::size_t most_tested,
              const std::function<void()>& on_batch);
  bool can_refine(QueryId query) const;

  const std::vector<Query>& queries() const { return queries_; }
  const std::vector<Row>& rows() const { return rows_; }
  std::size_t support(QueryId query) const { return rows_[queries_[query].row].support; }
  std::size_t tested() const { return seen_.size(); }
  std::size_t row_bytes() const { return rows_.size() * rows_.front().bits.size() * sizeof(std::uint64_t); }

  // Of the queries of a row, it is the least likely to cover its examples by chance.
  QueryId shortest_of(RowId row) const {
    return std::ranges::min(rows_[row].queries, {}, [&](QueryId query) { return queries_[query].length; });
  }
  // With those of the root.
  std::vector<Term> goals_of(QueryId query) const {
    const std::vector<Term> goals = problem_.terms.terms(clause_of(query).goals);
    return problem_.settings.table_tests ? Tidier(problem_.data.target.head).tidy(goals) : goals;
  }
  // Sorts so that each query comes right before those that go on from it, which is how a pack wants them.
  void sort_by_descent(std::span<QueryId> queries) const;

 private:
  std::vector<QueryId> ancestry_of(QueryId query) const;
  Clause clause_of(QueryId query) const;
  std::vector<Query> new_children_of(QueryId parent);
  void test(std::span<Query> waiting);
  RowId row_for(Bits bits, std::size_t support);

  const Problem& problem_;
  const Refiner& refiner_;
  const ExampleList& examples_;
  Options options_;
  std::vector<Query> queries_{1};
  std::vector<Row> rows_;
  HashMap<std::uint64_t, absl::InlinedVector<RowId, 1>> rows_by_hash_;
  HashSet<CanonicalForm> seen_;
};

}  // namespace hotpack::learn
