// What an engine says about its data, and about single goals.
#pragma once

#include "hotpack/term.hpp"

namespace hotpack {

enum class Label : std::uint8_t { None, Positive, Negative };

struct Proof {
  // Stopped is by an uncaught exception, or a lack of memory.
  enum class Result : std::uint8_t { Succeeded, Failed, Stopped, Halted };

  Result result;
  std::string reason = {};
  // The argument of halt/1.
  int exit_status = 0;
};

// The value of one of a goal's variables. What is still unbound in it is called _1, _2 and so on.
struct VariableValue {
  std::string variable;
  Term value;
};
// In the order of the variables' first occurrence. Those whose names start with "_" are left out.
using Solution = std::vector<VariableValue>;

struct Solutions {
  // Distinct, and in the order found.
  std::vector<Term> found;
  // Why the search ended early, as for an undecided answer. Empty if it did not, or only at its limit.
  std::string reason;
};

// A predicate that the data defines.
struct PredicateSummary {
  std::string name;
  std::size_t arity = 0;
  // Ground facts, and all other clauses.
  std::size_t facts = 0;
  std::size_t rules = 0;
};

}  // namespace hotpack
