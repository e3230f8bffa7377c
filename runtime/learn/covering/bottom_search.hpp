// Aleph's search for one rule: through the clauses whose goals are some of a bottom clause's.
#pragma once

#include "runtime/learn/covering/bottom_clause.hpp"
#include "runtime/learn/covering/judge.hpp"

namespace hotpack::learn {

// Offers clauses to the judge. Recursive ones may call its earlier rules.
void search_under(const BottomClause& bottom, const RuleTask& task, TermTable& terms, Judge& judge);

}  // namespace hotpack::learn
