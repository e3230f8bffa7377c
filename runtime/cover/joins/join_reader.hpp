// Decides whether a query is a join, and makes it one.
#pragma once

#include "cfjit/query/query.hpp"
#include "runtime/cover/joins/join.hpp"
#include "runtime/cover/relations/catalog.hpp"

namespace hotpack::runtime::joins {

class JoinReader {
 public:
  // With `unfolds`, small rules count as the tables and comparisons that they stand for.
  JoinReader(const wam::Database& database, Catalog& catalog, bool unfolds)
      : database_(database), catalog_(catalog), unfolds_(unfolds) {}

  // Null if it is not a join. Valid until the next call. Only a query without a head can do without examples.
  const Join* read(const cfjit::Query& query, bool is_without_examples = false);
  // After a null: the head or goal at fault, or none for a program.
  Cell obstacle() const { return obstacle_; }

 private:
  enum class State : std::uint8_t { Fresh, Bound, Number };

  // Where a variable first stood in the last call that had it.
  struct Occurrence {
    // Counted from 1.
    std::uint32_t goal = 0;
    Column column = 0;
  };

  struct Source {
    // Null for a predicate that has rules.
    Relation* relation = nullptr;
    const wam::Table* table = nullptr;
    bool is_undefined = false;
  };

  Source source_of(Cell functor);
  // Each of these returns whether it could.
  bool add_head(Cell head, bool is_without_examples);
  bool add_goal(Cell term);
  bool add_arguments(Goal& goal, Cell term);
  bool add_rows(Goal::Kind kind, Cell term, const Source& source);
  bool add_test(Cell term);
  bool add_guarded_comparison(Cell term);
  bool is_number(Cell slot);
  void drop_lone_variables();

  const wam::Database& database_;
  Catalog& catalog_;
  bool unfolds_;
  HashMap<Cell, Source> sources_;
  Join join_;
  // By variable.
  std::vector<State> states_;
  std::vector<Occurrence> occurrences_;
  Cell obstacle_;
};

}  // namespace hotpack::runtime::joins
