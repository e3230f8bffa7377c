#include "runtime/cover/aggregates/table_catalog.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/aggregates/templates.hpp"
#include "wam/code/body.hpp"

namespace hotpack::runtime {

void TableCatalog::follow_database() {
  if (std::exchange(version_, database.version()) == database.version()) return;
  indexes_.clear();
  kinds_.clear();
  relations_.clear();
  graph_.reset();
  find_aggregate_rules();
}

void TableCatalog::find_aggregate_rules() {
  aggregate_rules_ = {};
  const auto is_aggregate = [&](Cell goal) {
    return is_aggregate_all(goal) || (goal.is_struct() && aggregate_rules_.contains(wam::functor_of(goal)));
  };
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (const wam::Predicate* const predicate : database.predicates(wam::Module::User)) {
      if (!predicate->is_static()) continue;
      const auto rules = predicate->definition->few_rules();
      if (rules.size() == 1 && wam::any_goal(rules.front()->body, is_aggregate))
        has_grown |= aggregate_rules_.insert(predicate->functor).second;
    }
  }
}

const HashSet<Cell>& TableCatalog::aggregate_rules() {
  follow_database();
  return aggregate_rules_;
}

const RangeIndex& TableCatalog::index_on(const wam::Table& table, const RangeIndex::Columns& columns) {
  constexpr std::size_t kRowsWorthSharing = 1 << 15;
  follow_database();
  const std::span cells(table.row(0).data(), table.size() * table.width());
  const std::size_t parts = std::clamp<std::size_t>(table.size() / kRowsWorthSharing, 1, thread_count_);
  return indexes_.try_emplace({&table, columns}, cells, table.width(), columns, missing, parts, &threads_)
      .first->second;
}

std::size_t TableCatalog::relation_for(const wam::Table& table) {
  follow_database();
  return relations_.size() < graphs::Graph::kMaxRelations ? index_adding(relations_, &table)
                                                          : index_of(relations_, &table);
}

const graphs::Graph& TableCatalog::graph() {
  if (!graph_ || graph_->step_count() != 2 * relations_.size())
    graph_ = std::make_unique<graphs::Graph>(relations_);
  return *graph_;
}

std::uint8_t TableCatalog::kinds_in(const wam::Table& table, std::uint32_t column) {
  follow_database();
  const auto [entry, is_new] = kinds_.try_emplace({&table, column});
  for (std::size_t row = 0; is_new && row < table.size(); ++row)
    entry->second |= kind_of(table.row(row)[column], missing);
  return entry->second;
}

}  // namespace hotpack::runtime
