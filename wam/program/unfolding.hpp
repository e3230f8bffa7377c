// Puts the background's small rules in place of their calls in a program's clause, as in
//   f(L) :- tail(L, T), f(T).    to    f(L) :- L = [_|T], f(T).
// A program is too short-lived for LLVM, and such calls are most of what it does.
#pragma once

#include "wam/store/database.hpp"

namespace hotpack::wam {

// `is_replaced(functor)` says whether the program has its own version of a predicate.
ClauseSource unfold_small_rules(const ClauseSource& clause, const Database& database,
                                const std::function<bool(Cell)>& is_replaced, Arena& arena);

}  // namespace hotpack::wam
