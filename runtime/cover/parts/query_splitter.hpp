// Splits a query into independent parts: groups of goals that share no variable but the head's.
// The query covers an example exactly when each of its parts does.
#pragma once

#include "cfjit/query/query.hpp"
#include "wam/store/database.hpp"

namespace hotpack::runtime {

using gc::Cell;
using gc::Word;

// A part in canonical form: its head, or none, and then its goals. Each is an atom, or a functor and
// its arguments, and variables are numbered by first occurrence.
using PartKey = std::span<const Cell>;

class QuerySplitter {
 public:
  explicit QuerySplitter(const wam::Database& database) : database_(database) {}

  struct Part {
    // Empty unless it is new.
    PartKey key;
    // Unless it is new: its place among the parts of the query before.
    std::size_t earlier = 0;
  };

  // The parts are valid until the next call. There are none if the query must stay whole: a part runs on
  // examples that the query might never have let it see, so it must be sure to end. `known` of the goals are
  // identical to those of the query that was split last.
  std::span<const Part> split(const cfjit::Query& query, std::size_t known = 0);

  // Whether a key stays valid after its batch is gone, because the database holds its atoms.
  bool is_lasting(PartKey key);
  // The query for a key. It points into the key.
  static cfjit::Query query_of(PartKey key, wam::Arena& arena);

  // After the database has changed.
  void clear() { ends_.clear(); }

 private:
  static constexpr std::size_t kMaxGoals = 64;

  struct ScannedGoal {
    // The goals that were the first to have one of its variables.
    Word neighbours;
    // How many the query has up to its end.
    std::uint32_t variables;
  };

  // Whether a goal uses only tables, tests, and a few rules of that kind.
  bool surely_ends(Cell goal, int depth = 0);
  ScannedGoal scan(Cell goal, std::size_t index, std::uint32_t head_variables);
  PartKey make_key(const cfjit::Query& query, std::uint32_t head_variables, Word goals);

  const wam::Database& database_;
  HashMap<Cell, bool> ends_;
  std::vector<bool> lasting_atoms_;
  std::vector<Cell> cells_;
  // Of the last query: each goal that was found fit, and the goals of each part.
  std::array<ScannedGoal, kMaxGoals> scanned_{};
  std::vector<Word> earlier_parts_;
  // By variable.
  std::vector<std::uint8_t> first_goals_;
  std::vector<std::uint32_t> renamed_;
  std::vector<Part> parts_;
  Cell* next_cell_ = nullptr;
};

}  // namespace hotpack::runtime
