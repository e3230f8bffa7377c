// A reader for each source of a bias. All throw InputError.
#pragma once

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// ACE's rmodes, lookaheads and root, and the modes of Aleph and BoostSRL. What names an unknown predicate is
// left out, with a warning.
void read_modes(const Problem& problem, Purpose purpose, Bias& bias);
// Popper's bias.pl.
void read_popper_bias(const Problem& problem, Bias& bias);
// A schema, along the joins of table_join/3. Each mode goes to one row, and asks one thing of it. Its
// constants are still to be found.
void read_table_modes(const Problem& problem, Bias& bias);
// The data itself. It gives the text of an ACE settings file. The facts must have the target's schema.
std::string derive_language(const Problem& problem);
// Its part for facts without names. It leaves out those that are `hidden`, and any that states the class.
std::string modes_of_facts(const Problem& problem, const std::set<std::string>& hidden);
// The schema that it would follow. The data may have no examples.
Schema schema_for_language(const Problem& problem);

}  // namespace hotpack::learn
