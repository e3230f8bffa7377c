// What folds have found out about the database, for as long as that does not change.
#pragma once

#include <map>

#include "runtime/cover/aggregates/range_index.hpp"
#include "runtime/cover/graphs/graph.hpp"

namespace hotpack::runtime {

class TableCatalog {
 public:
  TableCatalog(wam::Database& shared, std::size_t thread_count, wam::ParallelFor threads)
      : database(shared),
        missing(shared.atoms().intern("")),
        thread_count_(thread_count),
        threads_(std::move(threads)) {}

  const RangeIndex& index_on(const wam::Table& table, const RangeIndex::Columns& columns);
  std::uint8_t kinds_in(const wam::Table& table, std::uint32_t column);
  // The table's number in the graph, which has all that have been asked for. kMaxRelations if that is full.
  std::size_t relation_for(const wam::Table& table);
  const graphs::Graph& graph();
  // The predicates that are one rule, which calls aggregate_all or another of these.
  const HashSet<Cell>& aggregate_rules();
  const wam::ParallelFor& threads() const { return threads_; }

  const wam::Database& database;
  // What stands in a table's empty fields.
  const Cell missing;

 private:
  void follow_database();
  void find_aggregate_rules();

  std::size_t thread_count_;
  wam::ParallelFor threads_;
  std::uint64_t version_ = 0;
  HashSet<Cell> aggregate_rules_;
  std::map<std::pair<const wam::Table*, RangeIndex::Columns>, RangeIndex> indexes_;
  std::map<std::pair<const wam::Table*, std::uint32_t>, std::uint8_t> kinds_;
  std::vector<const wam::Table*> relations_;
  std::unique_ptr<graphs::Graph> graph_;
};

}  // namespace hotpack::runtime
