// Classically compiled code. It lives off the heap and holds no heap terms.
#pragma once

#include <array>
#include <stdexcept>
#include <vector>

#include "wam/term/term.hpp"

namespace hotpack::wam {

inline constexpr std::size_t kMaxPredicateArity = 1024;
inline constexpr std::size_t kRegisterCount = std::size_t{1} << 22;

// A clause as stored terms.
struct ClauseSource {
  // The head's arguments.
  std::span<const Cell> head;
  Cell body = atoms::kTrue;
  std::uint32_t variables = 0;
};

struct HeadAndBody {
  Cell head;
  Cell body;
};

// For a stored term.
inline HeadAndBody split_clause(Cell clause) {
  return clause.has_functor(functors::kRule) ? HeadAndBody{clause.argument(0), clause.argument(1)}
                                             : HeadAndBody{clause, atoms::kTrue};
}

// An argument's functor or constant; none if it may match others.
inline Cell index_key(Cell argument) {
  if (argument.is_compound()) return functor_of(argument);
  return argument.is_immediate() ? argument : Cell();
}

class Table;

struct Clause {
  static constexpr std::size_t kKeys = 4;

  std::vector<Word> code;
  // Of the first arguments.
  std::array<Cell, kKeys> keys;
  // Set by whoever wants to read the clause again.
  ClauseSource source;
  // Instead, if it stands for the rows of a table.
  const Table* table = nullptr;
  // Of its frame, if it has one.
  std::size_t frame_slots = 0;
  // For the boxed numbers of the code, and the source.
  Arena memory;
};

// A term that cannot be a clause.
class ClauseError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hotpack::wam
