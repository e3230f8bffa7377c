#include "runtime/cover/graphs/named_graph.hpp"

#include <deque>
#include <map>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/read/triples/triple_facts.hpp"

namespace hotpack::runtime::graphs {
namespace {

bool has_value(const wam::Table& table, Cell value) {
  for (std::size_t row = 0; row < table.size(); ++row) {
    if (contains(table.row(row), value)) return true;
  }
  return false;
}

}  // namespace

NamedGraph::NamedGraph(const wam::Database& database)
    : database_(database), version_(database.version()), graph_(read_graph()) {
  for (Node node = 0; node < graph_.node_count(); ++node) {
    if (!graph_.value(node).is_atom()) nodes_.try_emplace(name(node), node);
  }
}

Graph NamedGraph::read_graph() {
  wam::AtomScope atoms(&database_.atoms());
  const Cell missing = atoms.intern("");
  std::map<std::string_view, const wam::Table*> by_name;
  std::deque<wam::Table> copies;
  for (const wam::Predicate* const predicate : database_.predicates(wam::Module::User)) {
    if (predicate->functor.arity() != 2 || !predicate->definition) continue;
    const wam::Table* table = predicate->definition->only_table();
    if (table == nullptr || table->per_model() || has_value(*table, missing)) {
      wam::Table& copy = copies.emplace_back(2, false);
      predicate->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
        if (clause.body == wam::atoms::kTrue && clause.variables == 0 && !contains(clause.head, missing))
          copy.append(clause.head, wam::kNoModel);
      });
      table = &copy;
    }
    if (table->size() > 0) by_name[relation_name(database_, predicate->functor)] = table;
  }
  std::vector<const wam::Table*> tables;
  for (const auto& [name, table] : by_name) {
    relations_.emplace_back(name);
    tables.push_back(table);
  }
  return Graph(tables);
}

std::optional<std::uint32_t> NamedGraph::relation_named(std::string_view name) const {
  const auto found = std::ranges::lower_bound(relations_, name);
  if (found == relations_.end() || *found != name) return std::nullopt;
  return static_cast<std::uint32_t>(found - relations_.begin());
}

std::string NamedGraph::name(Node node) const {
  const Cell value = graph_.value(node);
  return value.is_atom() ? std::string(database_.atom_table().name(value)) : database_.text(value);
}

Node NamedGraph::node_named(const std::string& name) const {
  wam::AtomScope atoms(&database_.atoms());
  const Node node = graph_.node_for(atoms.intern(name));
  const auto other = node == kNoNode ? nodes_.find(name) : nodes_.end();
  return other != nodes_.end() ? other->second : node;
}

}  // namespace hotpack::runtime::graphs
