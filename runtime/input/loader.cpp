#include "runtime/input/loader.hpp"

#include <fmt/core.h>

#include "runtime/cover/reasons.hpp"
#include "runtime/input/files.hpp"
#include "wam/text/writer.hpp"

namespace hotpack::runtime {
namespace {

using wam::SourceError;

// The items of a list or a conjunction, or the term itself.
std::vector<Cell> items_of(Cell term) {
  std::vector<Cell> items;
  for (; term.is_list() || term.has_functor(wam::functors::kAnd); term = term.argument(1))
    items.push_back(term.argument(0));
  if (term != wam::atoms::kNil) items.push_back(term);
  return items;
}

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

void Loader::load_file(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at) {
  if (loaded_.contains(identity_of(path))) return;
  wam::Source source = open_source(path, asked_at);
  loaded_.insert(identity_of(path));
  load(std::move(source));
}

void Loader::load(wam::Source source) {
  const bool inside_block = block_.has_value();
  wam::Reader reader(std::move(source), database_.syntax());
  try {
    for (wam::Arena arena; const std::optional<wam::StoredTerm> term = reader.next(arena, database_.atoms());
         arena.clear()) {
      if (term->root == wam::atoms::kEndOfFile) break;
      add(*term, reader);
    }
    if (block_ && !inside_block) throw SourceError(block_->place, "this model block never ends");
  } catch (...) {
    block_.reset();
    throw;
  }
}

void Loader::add(wam::StoredTerm term, const wam::Reader& reader) {
  try {
    if (term.root.has_functor(wam::functors::kDirective) || term.root.has_functor(wam::functors::kQuery)) {
      obey(term.root.argument(0), term.variables, reader.place());
    } else if (!mark_block(term, reader)) {
      database_.add_clause(term, wam::Module::User, block_ ? block_->model : wam::kNoModel);
    }
  } catch (const wam::ClauseError& error) {
    throw SourceError(reader.place(), error.what());
  }
}

bool Loader::mark_block(wam::StoredTerm term, const wam::Reader& reader) {
  const bool begins = term.root.has_functor(Cell::functor(wam::atoms::kBegin, 1));
  if (!begins && !term.root.has_functor(Cell::functor(wam::atoms::kEnd, 1))) return false;
  if (!term.root.argument(0).has_functor(Cell::functor(wam::atoms::kModel, 1))) return false;
  if (term.variables > 0) throw SourceError(reader.place(), "the name of a model must be ground");
  const Cell name = database_.ground_terms().intern(term.root.argument(0));
  if (block_ && (begins || name != block_->name)) {
    throw SourceError(reader.place(), fmt::format("expected end({}), for the block begun on line {}",
                                                  text(block_->name), block_->place.position.line));
  }
  if (!begins && !block_) throw SourceError(reader.place(), "this ends a model block that was not begun");
  block_ = begins ? std::optional(OpenBlock{examples_.add_model(name), name, reader.place()}) : std::nullopt;
  return true;
}

void Loader::obey(Cell goal, std::uint32_t variables, const wam::Place& place) {
  if (!goal.is_callable() || !obey_known(goal, place)) run({goal, variables}, place);
}

bool Loader::obey_known(Cell goal, const wam::Place& place) {
  const std::string_view name = database_.atom_table().name(wam::functor_of(goal).name());
  const std::size_t arity = goal.arguments().size();
  if (goal.is_list()) {
    consult(goal, place);
  } else if (arity == 1 && is_one_of(name, {"consult", "ensure_loaded", "include"})) {
    consult(goal.argument(0), place);
  } else if (arity == 1 && name == "dynamic") {
    declare(goal.argument(0), place);
  } else if (arity == 3 && name == "op") {
    define_operators(goal, place);
  } else if (name == "table") {
    throw SourceError(place, "the directive table is not supported");
  } else {
    // Scattered clauses always count, and a learner's bias means nothing to coverage.
    return is_one_of(name, {"discontiguous", "multifile", "style_check", "set_prolog_flag", "modeh", "modeb",
                            "mode", "determination", "set"});
  }
  return true;
}

void Loader::consult(Cell files, const wam::Place& place) {
  for (const Cell file : items_of(files)) {
    if (!file.is_atom()) throw SourceError(place, "expected the name of a file, found " + text(file));
    load_file(find_file(database_.atom_table().name(file), place), place);
  }
}

void Loader::declare(Cell indicators, const wam::Place& place) {
  for (const Cell indicator : items_of(indicators)) {
    if (!indicator.has_functor(wam::functors::kIndicator) || !indicator.argument(0).is_atom() ||
        !indicator.argument(1).is_int() || Word(indicator.argument(1).as_int()) > wam::kMaxPredicateArity) {
      throw SourceError(place, "expected Name/Arity, found " + text(indicator));
    }
    database_.declare(
        Cell::functor(indicator.argument(0), static_cast<std::size_t>(indicator.argument(1).as_int())));
  }
}

void Loader::define_operators(Cell goal, const wam::Place& place) {
  const Cell priority = goal.argument(0);
  const Cell type = goal.argument(1);
  const std::vector<Cell> names = items_of(goal.argument(2));
  std::optional<wam::Operator> definition;
  if (priority.is_int() && Word(priority.as_int()) <= wam::Operator::kMaxPriority && type.is_atom()) {
    definition =
        wam::Operator::of_type(database_.atom_table().name(type), static_cast<int>(priority.as_int()));
  }
  if (!definition ||
      !std::ranges::all_of(names, [](Cell name) { return name.is_atom() && name != wam::atoms::kComma; })) {
    throw SourceError(place, "expected op(Priority, Type, Name), found " + text(goal));
  }
  for (const Cell name : names) database_.syntax().define(name, *definition);
}

void Loader::run(wam::StoredTerm goal, const wam::Place& place) {
  database_.prepare();
  wam::Machine machine(database_, {.limits = {}, .undefined_fails = false});
  machine.start_example(wam::atoms::kNil, wam::kNoModel);
  const wam::Outcome outcome =
      machine.interpret(wam::make_term(machine.heap, wam::atoms::kCall, {machine.build(goal)}));
  if (outcome == wam::Outcome::Success) return;
  warn_(place.describe(
      fmt::format("warning: the directive {} {}", text(goal.root),
                  outcome == wam::Outcome::Failure ? "failed" : "stopped: " + reason_for_stop(machine))));
}

std::string Loader::text(Cell term) const {
  constexpr std::size_t kShownBytes = 120;
  return wam::write_term(term, database_.atom_table(), database_.syntax(), {.max_bytes = kShownBytes});
}

}  // namespace hotpack::runtime
