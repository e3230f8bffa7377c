#include "runtime/read/loader/directives.hpp"

#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/files/files.hpp"
#include "runtime/base/machines/reasons.hpp"
#include "wam/code/body.hpp"

namespace hotpack::runtime {
namespace {

using wam::SourceError;

// None unless the indicator has a name and an arity.
Cell functor_named_by(Cell name, Cell indicator) {
  const bool is_grammar = indicator.has_functor(Cell::functor(wam::atoms::kIntDivide, 2));
  if (!name.is_atom() || !indicator.argument(1).is_int() ||
      Word(indicator.argument(1).as_int()) > wam::kMaxPredicateArity)
    return {};
  return Cell::functor(name, static_cast<std::size_t>(indicator.argument(1).as_int() + (is_grammar ? 2 : 0)));
}

bool is_indicator(Cell term) {
  return term.has_functor(wam::functors::kIndicator) ||
         term.has_functor(Cell::functor(wam::atoms::kIntDivide, 2));
}

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return contains(names, name);
}

}  // namespace

std::string_view Directives::name_of(Cell term) const {
  return term.is_callable() ? loader_.database().atom_table().name(wam::functor_of(term).name()) : "";
}

std::vector<wam::Qualified> Directives::items_of(Cell term) {
  wam::StoredGoalResolver resolver(loader_.database(), arena_);
  std::vector<wam::Qualified> items;
  wam::Qualified rest = resolver.strip(loader_.modules().current(), term);
  for (; rest.term.is_list() || rest.term.has_functor(wam::functors::kAnd);
       rest = resolver.strip(rest.module, rest.term.argument(1)))
    items.push_back(resolver.strip(rest.module, rest.term.argument(0)));
  if (rest.term != wam::atoms::kNil) items.push_back(rest);
  return items;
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

void Directives::obey_goal(wam::StoredTerm directive, const wam::Place& place) {
  is_for_goal_ = true;
  if (!obey_known(directive, place))
    throw SourceError(place, "there is no directive " + loader_.text(directive.root));
}

bool Directives::is_conditional(Cell directive) const {
  return directive.arguments().size() == 1
             ? is_one_of(name_of(directive), {"if", "elif"})
             : directive.is_atom() && is_one_of(name_of(directive), {"else", "endif"});
}

bool Directives::obey_conditional(wam::StoredTerm directive, const wam::Place& place) {
  const std::string_view name = name_of(directive.root);
  if (!is_conditional(directive.root)) return false;
  const bool has_test = !directive.root.is_atom();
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
  const Cell goal = directive.root;
  if (goal.has_functor(wam::functors::kQualified)) {
    const auto [module, inner] =
        wam::StoredGoalResolver(loader_.database(), arena_).strip(loader_.modules().current(), goal);
    const ModuleFiles::Within within(loader_.modules(), module);
    return obey_known({inner, directive.variables}, place);
  }
  const std::string_view name = name_of(goal);
  const std::size_t arity = goal.arguments().size();
  if (goal.is_list()) {
    load_files(goal, place, "consult");
  } else if (arity > 0 && is_one_of(name, {"consult", "reconsult", "ensure_loaded", "include", "use_module",
                                           "load_files", "reexport"})) {
    load_files(goal.argument(0), place, name);
  } else if (arity > 0 && is_one_of(name, {"dynamic", "thread_local"})) {
    declare_dynamic(goal.argument(0), place);
  } else if (arity == 2 && name == "module") {
    declare_module(goal, place);
  } else if (arity > 0 && name == "initialization") {
    initializations_.emplace_back(
        wam::StoredTerm{loader_.database().adopt(arena_, goal.argument(0)), directive.variables}, place);
  } else if (arity > 0 && name == "table") {
    declare_tabled(goal.argument(0), place);
  } else if (loader_.database().find_defined_by_user(goal.is_callable() ? wam::functor_of(goal) : Cell()) !=
             nullptr) {
    return false;
  } else if (arity == 1 && is_one_of(name, {"discontiguous", "multifile"})) {
    declare_known(goal.argument(0));
  } else if (arity == 1 && name == "export") {
    declare_exports(goal.argument(0), place);
  } else if (arity == 1 && name == "meta_predicate") {
    for (const wam::Qualified head : items_of(goal.argument(0)))
      loader_.modules().declare_meta_predicate(head);
  } else {
    return is_one_of(name, {"public", "style_check", "encoding"}) ||
           loader_.aleph().obey({goal, directive.variables}, place);
  }
  return true;
}

void Directives::load_files(Cell files, const wam::Place& place, std::string_view how) {
  for (auto [module, file] : items_of(files)) {
    const ModuleFiles::Within within(loader_.modules(), module);
    if (name_of(file) == "library" && file.arguments().size() == 1) {
      import_library(file.argument(0), place);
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
    path = find_file(path.empty() ? std::filesystem::path(name_of(file)) : name_of(file) / path, place);
    std::error_code ignored;
    if (is_for_goal_ && !std::filesystem::exists(path, ignored)) throw Prover::NoSuchFile(path.string());
    if (is_one_of(how, {"ensure_loaded", "use_module", "reexport"})) {
      loader_.load_file(path, place);
    } else {
      how == "include" ? loader_.include_file(path, place) : loader_.consult_file(path, place);
    }
  }
}

void Directives::import_library(Cell name, const wam::Place& place) {
  const std::string text = loader_.text(name);
  // A task needs nothing of it, but a goal that is run may.
  if (text == "aleph" && !loader_.obeys_halt()) return loader_.aleph().note_task();
  if (const Cell module = loader_.modules().current(); module != wam::atoms::kUser)
    loader_.database().import_into(module, text);
  if (!loader_.database().import_library(text))
    loader_.warn(
        place,
        fmt::format("there is no library({}); a call of an undefined predicate will be an error", text));
}

Cell Directives::functor_indicated(wam::Qualified indicator) {
  if (!is_indicator(indicator.term)) return {};
  const auto [module, name] =
      wam::StoredGoalResolver(loader_.database(), arena_).strip(indicator.module, indicator.term.argument(0));
  const Cell functor = functor_named_by(name, indicator.term);
  return functor.is_none() ? functor : loader_.modules().functor_in(module, functor);
}

// Scattered clauses always count. So all that is left to do is to make calls fail where there are no clauses.
void Directives::declare_known(Cell indicators) {
  loader_.prover().commit();
  for (const wam::Qualified indicator : items_of(indicators)) {
    const Cell functor = functor_indicated(indicator);
    if (!functor.is_none() && functor.arity() <= wam::kMaxPredicateArity) loader_.database().declare(functor);
  }
}

void Directives::declare_tabled(Cell specifications, const wam::Place& place) {
  loader_.prover().commit();
  for (const auto [module, head] : items_of(specifications)) {
    if (name_of(head) == "as" && head.arguments().size() == 2) {
      for (const auto [unused, option] : items_of(head.argument(1))) {
        if (!is_one_of(name_of(option), {"variant", "subsumptive", "shared", "private"}))
          throw SourceError(place, fmt::format("tables cannot be {} here", loader_.text(option)));
      }
      declare_tabled(wam::make_term(arena_, wam::atoms::kColon, {module, head.argument(0)}), place);
    } else if (const Cell functor = functor_indicated({module, head}); !functor.is_none()) {
      loader_.database().declare_tabled(functor, wam::AnswerModes(functor.arity(), wam::AnswerMode::Index));
    } else if (!head.is_callable() || head.has_functor(wam::functors::kIndicator)) {
      throw SourceError(place, "expected Name/Arity or a head with modes, found " + loader_.text(head));
    } else {
      wam::AnswerModes modes;
      for (const Cell mode : head.arguments()) modes.push_back(answer_mode(mode, place));
      loader_.database().declare_tabled(loader_.modules().functor_in(module, wam::functor_of(head)), modes);
    }
  }
}

wam::AnswerMode Directives::answer_mode(Cell mode, const wam::Place& place) const {
  if (mode.is_slot() || mode == wam::atoms::kPlus) return wam::AnswerMode::Index;
  if (mode == wam::atoms::kMinus) return wam::AnswerMode::First;
  const auto* const found = std::ranges::find(wam::kAnswerModeNames, mode.is_atom() ? name_of(mode) : "");
  if (found == std::end(wam::kAnswerModeNames))
    throw SourceError(
        place, "the mode of a tabled argument must be _, min, max, first or last, not " + loader_.text(mode));
  return wam::AnswerMode(found - std::begin(wam::kAnswerModeNames));
}

void Directives::declare_dynamic(Cell indicators, const wam::Place& place) {
  for (auto [module, indicator] : items_of(indicators)) {
    if (name_of(indicator) == "as" && indicator.arguments().size() == 2) indicator = indicator.argument(0);
    const Cell functor = functor_indicated({module, indicator});
    if (functor.is_none()) throw SourceError(place, "expected Name/Arity, found " + loader_.text(indicator));
    loader_.prover().commit();
    loader_.modules().declare_dynamic(functor);
  }
}

void Directives::declare_module(Cell header, const wam::Place& place) {
  const Cell name = header.argument(0);
  if (!name.is_atom()) throw SourceError(place, "expected the name of a module, found " + loader_.text(name));
  loader_.database().modules().declare(name);
  loader_.modules().set_current(name);
  declare_exports(header.argument(1), place);
}

void Directives::declare_exports(Cell exports, const wam::Place& place) {
  for (const auto [module, exported] : items_of(exports)) {
    const Cell functor = is_indicator(exported) ? functor_named_by(exported.argument(0), exported) : Cell();
    if (!functor.is_none()) loader_.modules().add_export(functor);
    if (name_of(exported) != "op") continue;
    bool is_ground = true;
    wam::for_each_slot(exported, [&](std::uint32_t /*number*/) { is_ground = false; });
    if (is_ground) prove({exported}, place);
  }
}

bool Directives::shapes_data(Cell goal, std::string_view reason_for_stop) const {
  if (tells_of_spent_budget(reason_for_stop) ||
      reason_for_stop.starts_with("error: permission_error(modify,flag,"))
    return true;
  HashSet<const wam::Predicate*> met;
  for (wam::TermStack pending{goal}; !pending.empty();) {
    const Cell term = pending.back();
    pending.pop_back();
    if (!term.is_callable()) continue;
    const wam::Predicate* const called =
        loader_.database().find_in_module(loader_.modules().current(), wam::functor_of(term));
    if (called != nullptr && called->module == wam::Module::User && called->definition &&
        met.insert(called).second)
      called->definition->for_each_rule([&](const wam::ClauseSource& rule) { pending.push_back(rule.body); });
    if (is_one_of(name_of(term), {"assert", "asserta", "assertz", "retract", "retractall"})) return true;
    append(pending, term.arguments());
  }
  return false;
}

bool Directives::prove(wam::StoredTerm goal, const wam::Place& place, bool may_fail) {
  const std::int64_t changes = loader_.prover().change_count();
  const Proof proof = loader_.prover().prove(goal, loader_.modules().current());
  if (proof.result == Proof::Result::Halted && loader_.obeys_halt()) throw Halted(proof.exit_status);
  if (proof.result == Proof::Result::Succeeded || (proof.result == Proof::Result::Failed && may_fail)) {
    return proof.result == Proof::Result::Succeeded;
  }
  const std::string message =
      fmt::format("the directive {} {}", loader_.text(goal.root),
                  proof.result == Proof::Result::Failed ? "failed" : "stopped: " + proof.reason);
  // `run` is an ordinary Prolog. Any other command would go on to report answers about the wrong data.
  if (proof.result == Proof::Result::Stopped && !loader_.obeys_halt() &&
      (changes != loader_.prover().change_count() || shapes_data(goal.root, proof.reason)))
    throw SourceError(place, message + "; the data would not be what this file says");
  loader_.warn(place, message);
  return false;
}

void Directives::finish() {
  if (!conditions_.empty()) throw SourceError(conditions_.back().place, "this if has no endif");
  for (const auto& [goal, place] : initializations_) obey(goal, place);
}

}  // namespace hotpack::runtime
