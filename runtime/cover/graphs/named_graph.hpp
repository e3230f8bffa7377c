// The graph of all the ground facts of two arguments, with the names of its relations and entities.
#pragma once

#include "runtime/cover/graphs/graph.hpp"

namespace hotpack::runtime::graphs {

// It is valid for one version of the database, and for one thread but for its graph.
class NamedGraph {
 public:
  // The database has been prepared. A row with a missing value is no edge.
  explicit NamedGraph(const wam::Database& database);

  bool is_current() const { return version_ == database_.version(); }
  const Graph& graph() const { return graph_; }
  // Ascending.
  const std::vector<std::string>& relations() const { return relations_; }
  std::optional<std::uint32_t> relation_named(std::string_view name) const;
  // An atom's own, and else the value as Prolog writes it.
  std::string name(Node node) const;
  // kNoNode if there is none.
  Node node_named(const std::string& name) const;

 private:
  Graph read_graph();

  const wam::Database& database_;
  std::uint64_t version_;
  std::vector<std::string> relations_;
  Graph graph_;
  // Of those that are no atoms.
  HashMap<std::string, Node> nodes_;
};

}  // namespace hotpack::runtime::graphs
