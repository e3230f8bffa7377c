#include "runtime/read/loader/directives.hpp"

#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "wam/code/body.hpp"

namespace hotpack::runtime {
namespace {

using wam::SourceError;

Cell unqualified(Cell term) {
  while (term.has_functor(wam::functors::kQualified)) term = term.argument(1);
  return term;
}

// The items of a list or a conjunction, or the term itself.
std::vector<Cell> items_of(Cell term) {
  std::vector<Cell> items;
  for (; term.is_list() || term.has_functor(wam::functors::kAnd); term = term.argument(1))
    items.push_back(unqualified(term.argument(0)));
  if (term != wam::atoms::kNil) items.push_back(unqualified(term));
  return items;
}

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

std::string_view Directives::name_of(Cell term) const {
  return term.is_callable() ? loader_.database().atom_table().name(wam::functor_of(term).name()) : "";
}

void Directives::obey(wam::StoredTerm directive, const wam::Place& place) {
  if (obey_conditional(directive, place) || is_skipping()) return;
  // Without variables the goals of a conjunction are independent, and each may be one that loads.
  for (; directive.variables == 0 && directive.root.has_functor(wam::functors::kAnd);
       directive.root = directive.root.argument(1)) {
    const Cell first = directive.root.argument(0);
    if (wam::summarise_body(directive.root).cuts || !obey_known({first}, place)) break;
  }
  if (!obey_known(directive, place)) prove(directive, place);
}

bool Directives::obey_conditional(wam::StoredTerm directive, const wam::Place& place) {
  const std::string_view name = name_of(directive.root);
  const bool has_test = directive.root.arguments().size() == 1 && is_one_of(name, {"if", "elif"});
  if (!has_test && !(directive.root.is_atom() && is_one_of(name, {"else", "endif"}))) return false;
  if (name == "if") conditions_.push_back({place, false, is_skipping()});
  if (conditions_.empty()) throw SourceError(place, fmt::format("this {} has no if", name));
  if (name == "endif") {
    conditions_.pop_back();
    return true;
  }
  Condition& condition = conditions_.back();
  condition.taking = !condition.settled &&
                     (!has_test || prove({directive.root.argument(0), directive.variables}, place, true));
  condition.settled |= condition.taking;
  return true;
}

bool Directives::obey_known(wam::StoredTerm directive, const wam::Place& place) {
  const Cell goal = unqualified(directive.root);
  const std::string_view name = name_of(goal);
  const std::size_t arity = goal.arguments().size();
  if (goal.is_list()) {
    load_files(goal, place);
  } else if (arity > 0 && is_one_of(name, {"consult", "reconsult", "ensure_loaded", "include", "use_module",
                                           "load_files"})) {
    load_files(goal.argument(0), place);
  } else if (arity > 0 && is_one_of(name, {"dynamic", "thread_local"})) {
    declare_dynamic(goal.argument(0), place);
  } else if (arity == 2 && name == "module") {
    declare_module(goal, place);
  } else if (arity > 0 && name == "initialization") {
    initializations_.emplace_back(
        wam::StoredTerm{loader_.database().adopt(arena_, goal.argument(0)), directive.variables}, place);
  } else if (arity > 0 && name == "table") {
    throw SourceError(place, "the directive table is not supported, and without it answers could differ");
  } else if (loader_.database().find_defined_by_user(goal.is_callable() ? wam::functor_of(goal) : Cell()) !=
             nullptr) {
    return false;
  } else if (is_one_of(name, {"modeh", "modeb", "mode", "determination"})) {
    loader_.add_setting(goal, place);
  } else {
    // Scattered clauses always count, and Aleph's parameters are about its own search.
    return is_one_of(name, {"discontiguous", "multifile", "meta_predicate", "public", "style_check",
                            "encoding", "set", "aleph_set"});
  }
  return true;
}

void Directives::load_files(Cell files, const wam::Place& place) {
  for (Cell file : items_of(files)) {
    if (name_of(file) == "library" && file.arguments().size() == 1) {
      if (!is_one_of(name_of(file.argument(0)), {"lists", "apply", "maplist", "pairs", "ordsets", "aggregate",
                                                 "random", "error", "gensym"})) {
        loader_.warn(place,
                     fmt::format("there is no {}; only what is built in can be called", loader_.text(file)));
      }
      continue;
    }
    // A path may be written as folder/name.
    std::filesystem::path path;
    for (; file.has_functor(wam::functors::kIndicator) && file.argument(1).is_atom();
         file = file.argument(0)) {
      path =
          path.empty() ? std::filesystem::path(name_of(file.argument(1))) : name_of(file.argument(1)) / path;
    }
    if (!file.is_atom()) throw SourceError(place, "expected the name of a file, found " + loader_.text(file));
    loader_.load_file(
        find_file(path.empty() ? std::filesystem::path(name_of(file)) : name_of(file) / path, place), place);
  }
}

void Directives::declare_dynamic(Cell indicators, const wam::Place& place) {
  for (Cell indicator : items_of(indicators)) {
    if (name_of(indicator) == "as" && indicator.arguments().size() == 2) indicator = indicator.argument(0);
    const bool is_grammar = indicator.has_functor(Cell::functor(wam::atoms::kIntDivide, 2));
    if ((!is_grammar && !indicator.has_functor(wam::functors::kIndicator)) ||
        !unqualified(indicator.argument(0)).is_atom() || !indicator.argument(1).is_int() ||
        Word(indicator.argument(1).as_int()) > wam::kMaxPredicateArity) {
      throw SourceError(place, "expected Name/Arity, found " + loader_.text(indicator));
    }
    const auto arity = static_cast<std::size_t>(indicator.argument(1).as_int() + (is_grammar ? 2 : 0));
    loader_.prover().commit();
    loader_.database().declare_dynamic(Cell::functor(unqualified(indicator.argument(0)), arity));
  }
}

void Directives::declare_module(Cell header, const wam::Place& place) {
  module_ = name_of(header.argument(0));
  for (const Cell exported : items_of(header.argument(1))) {
    if (name_of(exported) != "op") continue;
    bool is_ground = true;
    wam::for_each_slot(exported, [&](std::uint32_t /*number*/) { is_ground = false; });
    if (is_ground) prove({exported}, place);
  }
}

bool Directives::prove(wam::StoredTerm goal, const wam::Place& place, bool may_fail) {
  const Proof proof = loader_.prover().prove(goal);
  if (proof.result == Proof::Result::Halted && loader_.obeys_halt()) throw Halted(proof.exit_status);
  if (proof.result == Proof::Result::Succeeded || (proof.result == Proof::Result::Failed && may_fail)) {
    return proof.result == Proof::Result::Succeeded;
  }
  loader_.warn(place,
               fmt::format("the directive {} {}", loader_.text(goal.root),
                           proof.result == Proof::Result::Failed ? "failed" : "stopped: " + proof.reason));
  return false;
}

void Directives::finish() {
  if (!conditions_.empty()) throw SourceError(conditions_.back().place, "this if has no endif");
  for (const auto& [goal, place] : initializations_) obey(goal, place);
}

}  // namespace hotpack::runtime
