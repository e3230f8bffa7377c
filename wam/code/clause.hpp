// Classically compiled code. It lives off the heap and holds no heap terms.
#pragma once

#include <array>
#include <stdexcept>
#include <vector>

#include "wam/term/term.hpp"

namespace hotpack::wam {

inline constexpr std::size_t kMaxPredicateArity = 1024;
inline constexpr std::size_t kRegisterCount = std::size_t{1} << 22;

struct Clause {
  static constexpr std::size_t kKeys = 4;

  std::vector<Word> code;
  // For each of the first arguments, its functor or its constant; none if anything may match.
  std::array<Cell, kKeys> keys;
  Arena boxes;
};

// A term that cannot be a clause.
class ClauseError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hotpack::wam
