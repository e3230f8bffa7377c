// The facts by which a bias speaks of a program, as Popper's generator has them: body_literal/4, var_type/3
// and so on.
#pragma once

#include "runtime/learn/asp/facts.hpp"
#include "runtime/learn/bias/declarations.hpp"

namespace hotpack::learn {

using Indicator = std::pair<const char*, std::size_t>;
asp::Predicates predicates_named(TermTable& terms, std::initializer_list<Indicator> indicators);

// Those that depend only on the limits, such as vars/2; those that describe a program; and of these, the ones
// that tell more than its variables and their types.
asp::Predicates predicates_of_limits(TermTable& terms);
asp::Predicates predicates_of_programs(TermTable& terms);
asp::Predicates predicates_of_literals(TermTable& terms);
asp::Predicates predicates_of_bans(TermTable& terms);
// Those that hold in Popper's generator even without predicate invention, and have no facts here.
asp::Predicates predicates_only_in_popper(TermTable& terms);

// The ways to put some of so many things in a row.
std::size_t arrangements(std::size_t of, std::size_t taken);

struct Described {
  std::span<const Body> bodies;
  // The number of the first.
  std::size_t first_clause;
  // If not, its bodies may still grow.
  bool is_whole;
};

// Both add only facts of the predicates that are `read`. The first throws Error if they are too many.
void describe_limits(TermTable& terms, const Declarations& declared, const asp::Predicates& read,
                     asp::Facts& facts);
void describe_program(TermTable& terms, const Declarations& declared, const asp::Predicates& read,
                      const Described& program, asp::Facts& facts);

}  // namespace hotpack::learn
