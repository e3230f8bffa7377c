// The tests of a model of any kind.
#pragma once

#include "hotpack/model.hpp"

namespace hotpack::tree {

// Of all its tests and rules. Variables of one name need not be the same.
std::vector<Term> goals_of_tests(const Model& model);

// The same goals as a person would write them: `_` for a variable that occurs once, the others named in order
// after those of the head, and no goal twice.
std::vector<Term> tidied(const Term& head, std::span<const Term> goals);
// A copy about this target, whose tests are tidied if asked.
Model with_target(const Model& model, Tree::Target target, bool tidies);

}  // namespace hotpack::tree
