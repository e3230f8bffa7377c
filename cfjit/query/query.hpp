// A query as a head and a sequence of goals, all stored terms.
// Invariant: variables are numbered by first occurrence, so two queries share a prefix up to variable
// names exactly when their first goals are the same terms; and no goal's cut reaches outside that goal.
#pragma once

#include "wam/term/term.hpp"

namespace hotpack::cfjit {

using gc::Cell;
using gc::Word;

// `east(T) :- car(T, C), long(C)` has the head east(A), the goals car(A, B) and long(B), and 2 variables.
struct Query {
  // None for a query on model blocks.
  Cell head;
  // As written, for the schemes that take a query whole.
  Cell body;
  std::span<const Cell> goals;
  std::uint32_t variables = 0;
  // Whether goals may be added after it has been compiled.
  bool open = false;
  // If there are any, these clauses are what runs: those of program([...]), or a query that calls itself.
  std::span<const wam::StoredTerm> program = {};
};

// How many of the first goals of two queries are the very same terms, as the reader of a query file leaves
// them. None are unless the heads are too. What was found for those goals of one then holds for the other.
inline std::size_t identical_goals(const Query& one, const Query& other) {
  if (one.head != other.head) return 0;
  return static_cast<std::size_t>(std::ranges::mismatch(one.goals, other.goals).in1 - one.goals.begin());
}

// Throws ClauseError if the body exceeds a limit. A body that is not callable raises when it runs.
Query make_query(wam::Arena& arena, Cell head, Cell body, std::uint32_t variables);

}  // namespace hotpack::cfjit
