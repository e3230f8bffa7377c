// The search for one rule in a language that has no bottom clauses: ACE's, or one derived from the data. It
// refines the few most promising clauses of each step.
#pragma once

#include "runtime/learn/covering/judge.hpp"
#include "runtime/learn/search/refiner.hpp"

namespace hotpack::learn {

// Offers clauses to the judge.
void search_by_beam(Refiner& refiner, const RuleTask& task, Judge& judge);

}  // namespace hotpack::learn
