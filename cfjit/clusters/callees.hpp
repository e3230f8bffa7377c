// What the goals of a cluster call, and the calls that keep a predicate from being one.
#pragma once

#include "cfjit/clusters/cluster_draft.hpp"
#include "wam/code/body.hpp"
#include "wam/program/program.hpp"

namespace hotpack::cfjit {

struct Callees {
  const wam::Database& database;
  // May be null.
  const wam::Program* program;

  // What a goal's bytecode calls, unless the machine has its own version. Null if nothing has that name.
  const wam::Predicate* find(Cell functor, bool is_in_library) const;
};

bool calls_itself(const wam::Predicate& predicate);
bool may_load_files(const wam::Database& database, const wam::Predicate& predicate);
// Whether the alternative's condition may call a tabled predicate.
bool may_try_tabled_goal(const Callees& callees, const wam::Alternative& alternative, bool is_in_library);

}  // namespace hotpack::cfjit
