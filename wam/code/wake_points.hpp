// Puts the goal '$wake' wherever a binding or a cut may have woken a goal that must run before the next.
//   p([X|Xs]) :- X = 1, !, p(Xs).    to    p([X|Xs]) :- '$wake', X = 1, '$wake', !, p(Xs).
// What the last goal binds is left to the caller. Only a database that needs them is compiled with these.
// Native code tests one bit at each. Other programs pay only for a test of each trail entry on backtracking,
// which tells a binding from an assignment of setarg/3.
#pragma once

#include "wam/code/clause.hpp"
#include "wam/code/traits.hpp"

namespace hotpack::wam {

// Returns the body, for a database whose code must be ready for `expected`.
Cell with_wake_points(const ClauseSource& clause, Traits expected, Arena& arena);

}  // namespace hotpack::wam
