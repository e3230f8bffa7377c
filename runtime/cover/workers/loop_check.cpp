#include "runtime/cover/workers/loop_check.hpp"

#include "wam/code/body.hpp"
#include "wam/emulator/emulator.hpp"

namespace hotpack::runtime {
namespace {

const wam::Predicate& loop_checker_of(const wam::Database& database) {
  wam::AtomScope atoms(&database.atoms());
  return *database.find_in_library(gc::Cell::functor(atoms.intern("$runs_for_ever"), 2));
}

}  // namespace

void LoopCheck::prepare(const wam::Database& database) {
  database.load_library_for(loop_checker_of(database));
}

// A cut would need more than that interpreter does, and a tabled call may well meet itself.
bool LoopCheck::can_interpret() const {
  return std::ranges::none_of(clauses_, [&](wam::StoredTerm clause) {
    const auto [head, body] = wam::split_clause(clause.root);
    const wam::Predicate* const hidden = machine_.database.find_defined_by_user(wam::functor_of(head));
    return wam::summarise_body(body).cuts || (hidden != nullptr && hidden->definition->modes);
  });
}

bool LoopCheck::finds_loop() {
  std::array<gc::Cell, 2> arguments{machine_.example};
  const auto build_clauses = [&] {
    std::vector<gc::Cell> clauses;
    for (const wam::StoredTerm clause : clauses_) {
      const auto [head, body] = wam::split_clause(machine_.build(clause));
      clauses.push_back(wam::make_term(machine_.heap, wam::atoms::kNeck, {head, body}));
    }
    arguments[1] = wam::make_list(machine_.heap, clauses);
  };
  machine_.start_with_at_most(kInferences);
  const bool has_found =
      can_interpret() && machine_.guard(build_clauses) &&
      wam::run_predicate(machine_, loop_checker_of(machine_.database), arguments) == wam::Outcome::Success;
  credit_ += has_found ? 1 : -1;
  return has_found;
}

}  // namespace hotpack::runtime
