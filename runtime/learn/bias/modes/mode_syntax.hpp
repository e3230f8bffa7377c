// Reads one declaration of a mode, and the types that type/1 gives to goals.
#pragma once

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// What is inside ACE's rmode(...), or the second part of a lookahead, whose first part has the `names`. Its
// slots have only the types that their marks name. Both throw InputError.
Mode parse_rmode(TermTable& terms, const Term& declared, const Place& place,
                 std::vector<std::string> names = {});
// The literal of Aleph's modeb(Recall, Literal).
Mode parse_modeb(TermTable& terms, const Term& literal, const Place& place);

// Those of aggcondition(Functions, Goals, Variable, Comparisons, Values), whose goals have been read as
// `rows`. Without the last two, the values come from the data.
std::vector<Mode> aggregate_modes(TermTable& terms, const Term& declared, const Mode& rows);
// A comparison cannot bind its constant, so that takes the values of the other side.
Term as_source_of_values(const Term& goal);

// Those declared for the goal's predicate. There are none unless the language is typed.
std::vector<Term> signatures_of(const Term& goal, const Settings& settings);

// The goal's variables, with what the signature has in their places. Both may nest, as p((X, Y)) does.
std::vector<TypedVariable> typed_variables_of(const Term& goal, const Term& signature);
// With the keys put where the types say they go. It names each `_`, and leaves the variables to `keep` alone.
Term with_keys(const Problem& problem, const Term& goals, std::span<const Term> keep);

// ACE's root(...): the goals that every hypothesis begins with. The modes must be there, since they may give
// the types. A goal that would give the class away is left out, with a warning. Throws InputError.
void read_root(const Problem& problem, Bias& bias);
// Empty if a hypothesis may call them all, and else why not.
std::string objection_to(const Problem& problem, std::span<const Term> goals);

}  // namespace hotpack::learn
