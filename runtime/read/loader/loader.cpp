#include "runtime/read/loader/loader.hpp"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/loader/directives.hpp"
#include "runtime/read/loader/example_text.hpp"
#include "runtime/read/loader/folders.hpp"
#include "runtime/read/loader/held_out.hpp"
#include "runtime/read/sources/table_sources.hpp"

namespace hotpack::runtime {

using wam::SourceError;

void Loader::configure(const Options& options, const wam::MachineOptions& machine,
                       std::shared_ptr<cfjit::CodeCache> code) {
  tables_.configure(options);
  options_ = options;
  // A budget is for queries; loading may take as long as it needs.
  prover_.configure({.limits = {.memory_bytes = std::max(machine.limits.memory_bytes,
                                                         options.console ? 0 : Budget().memory_bytes)},
                     .gc_stress = options.console ? machine.gc_stress : 0,
                     .access = {.console = options.console, .writes_files = options.allow_writes}},
                    options.mode, std::move(code));
}

void Loader::check_depth(const wam::Place& asked_at) const {
  constexpr std::size_t kMaxDepth = 200;
  if (depth_ == kMaxDepth)
    throw SourceError(asked_at, fmt::format("files may load each other at most {} deep", kMaxDepth));
}

void Loader::load_file(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at) {
  // Several model blocks may each include the same file.
  if (!block_ && files_.contains(identity_of(path))) return;
  if (asked_at) check_depth(*asked_at);
  if (extension_of(path) == ".toml") return tables_.add_schema_file(path);
  if (is_table_file(path)) return load_tables(path, asked_at);
  if (is_rdf_file(path)) return load_triples(path);
  wam::Source source = open_source(path, options_.encoding, asked_at);
  if (is_of_popper(path)) database_.syntax().set_swi(true);
  files_.start_reading(identity_of(path));
  const absl::Cleanup finish = [this] { files_.finish_reading(); };
  extension_of(path) == ".b" && !files_.is_for_goal() ? load_aleph_background(std::move(source))
                                                      : load(std::move(source));
}

void Loader::consult_file(const std::filesystem::path& path, const wam::Place& asked_at) {
  for (const Cell functor : files_.forget_for_consult(identity_of(path))) prover_.drop_clauses(functor);
  if (!files_.contains(identity_of(path))) tables_.forget(identity_of(path));
  load_file(path, asked_at);
}

void Loader::include_file(const std::filesystem::path& path, const wam::Place& asked_at) {
  if (modules_.current() == wam::atoms::kUser || is_table_file(path)) return consult_file(path, asked_at);
  check_depth(asked_at);
  load(open_source(path, options_.encoding, asked_at));
}

void Loader::obey_goal(wam::StoredTerm directive) {
  const absl::Cleanup finish = [this] { files_.finish_goal(); };
  files_.start_goal();
  Directives(*this).obey_goal(directive, current_place());
  settle_tables(false);
}

void Loader::load(wam::Source source) {
  examples_settled_ = false;
  wam::Reader reader(std::move(source), database_.syntax());
  reader.lexer().allow_shell_line();
  quoted_texts_.watch(reader);
  ++depth_;
  const ModuleFiles::Within within(modules_, modules_.current());
  const absl::Cleanup leave = [this, exceptions = std::uncaught_exceptions(),
                               outer = std::exchange(reader_, &reader)] {
    reader_ = outer;
    --depth_;
    if (std::uncaught_exceptions() == exceptions) return;
    block_.reset();
    aleph_.forget_section();
  };
  try {
    read_terms(reader);
  } catch (const wam::ClauseError& error) {
    throw SourceError(reader.place(), error.what());
  }
  const std::string extension = extension_of(reader.place().file);
  if (depth_ == 1 && !files_.is_for_goal() && (aleph_.is_task() || extension == ".kb" || extension == ".bg"))
    let_undefined_calls_fail();
}

// As they do in ACE, Aleph and BoostSRL, whose files count on it.
void Loader::let_undefined_calls_fail() { database_.set_default_unknown(wam::Unknown::Warning); }

void Loader::read_terms(wam::Reader& reader) {
  const bool inside_block = block_.has_value();
  const bool inside_section = aleph_.is_in_section();
  const bool has_settings = extension_of(reader.place().file) == ".s";
  Directives directives(*this);
  expansions_.look_for_hooks();
  for (wam::Arena arena; const std::optional<wam::StoredTerm> term = reader.next(arena, database_.atoms());
       arena.clear()) {
    if (term->root == wam::atoms::kEndOfFile) break;
    cancellation_.check();
    const bool is_only_data = example_text_ != nullptr && !example_text_->has_background();
    if (is_only_data || !expansions_.may_expand(term->root) ||
        !add_expanded(*term, reader, directives, has_settings))
      add(*term, reader.variable_names(), reader, directives, has_settings);
  }
  if (block_ && !inside_block) throw SourceError(block_->place, "this model block never ends");
  if (!inside_section) aleph_.expect_no_section();
  for (const Cell functor : directives.with_matching_rules) {
    wam::Arena arena;
    add_clause(expansions_.clause_for_no_match(functor, arena));
  }
  carried_.finish_file();
  directives.finish();
  prover_.commit();
}

bool Loader::add_expanded(wam::StoredTerm term, const wam::Reader& reader, Directives& directives,
                          bool is_setting) {
  if (directives.is_skipping() ||
      (term.root.has_functor(wam::functors::kDirective) && directives.is_conditional(term.root.argument(0))))
    return false;
  wam::Arena arena;
  const std::optional<std::vector<wam::StoredTerm>> clauses = expansions_.expand(term, arena);
  if (!clauses) return false;
  for (const wam::StoredTerm clause : *clauses) add(clause, {}, reader, directives, is_setting);
  return true;
}

void Loader::add(wam::StoredTerm term, std::span<const std::string> names, const wam::Reader& reader,
                 Directives& directives, bool is_setting) {
  quoted_texts_.look_at(term.root, reader);
  if (term.root.has_functor(wam::functors::kDirective) || term.root.has_functor(wam::functors::kQuery)) {
    if (example_text_ != nullptr) example_text_->show_examples();
    directives.obey({term.root.argument(0), term.variables}, reader.place());
    return expansions_.look_for_hooks();
  }
  if (directives.is_skipping() || (example_text_ != nullptr && example_text_->take(term, reader)) ||
      mark_block(term, reader) || aleph_.take(term, reader) || carried_.take_mark(term.root))
    return;
  if (is_setting) add_setting(term.root, reader.place(), names);
  const bool matches = expansions_.is_matching_rule(term.root);
  if (!is_setting && !matches && !names.empty()) check_capitals(term, reader);
  if (!matches && !term.root.has_functor(wam::functors::kGrammarRule)) return add_clause(term);
  wam::Arena arena;
  const wam::StoredTerm clause =
      expansions_.ask(matches ? "$matching_clause" : "$grammar_clause", term, arena);
  add_clause(clause);
  const Cell functor = wam::functor_of(clause.root.argument(0));
  if (matches && std::ranges::count(directives.with_matching_rules, functor) == 0)
    directives.with_matching_rules.push_back(functor);
}

// A fact that has some variable twice, as member(X, [X|T]) does, means its variables.
void Loader::check_capitals(wam::StoredTerm fact, const wam::Reader& reader) {
  constexpr std::size_t kMaxWarnings = 20;
  const bool is_rule =
      fact.root.has_functor(wam::functors::kRule) || fact.root.has_functor(wam::functors::kGrammarRule);
  if (is_rule || !fact.root.is_compound() || warned_of_capitals_.size() == kMaxWarnings) return;
  // A saved model's facts mean their variables.
  if (database_.atom_table().name(wam::functor_of(fact.root).name()).starts_with("hotpack_")) return;
  std::size_t occurrences = 0;
  wam::for_each_slot(fact.root, [&](std::uint32_t /*number*/) { ++occurrences; });
  const std::vector<std::string>& names = reader.variable_names();
  const auto name =
      std::ranges::find_if(names, [](const std::string& each) { return !each.starts_with('_'); });
  if (occurrences > fact.variables || name == names.end() ||
      !warned_of_capitals_.insert(wam::functor_of(fact.root)).second)
    return;
  warn(reader.place(), fmt::format("{0} starts with a capital, so this fact of {1} is true of anything "
                                   "there; write '{0}' for a name, or _{0} if that is meant",
                                   *name, database_.indicator(wam::functor_of(fact.root))));
}

void Loader::add_setting(Cell setting, const wam::Place& place, std::span<const std::string> names) {
  add_setting(to_public(setting, database_.atom_table(), names), place);
}

void Loader::add_setting(Term setting, const wam::Place& place) {
  if (held_out_ != nullptr) return;
  const Term& added = settings_.emplace_back(std::move(setting), to_public(place)).term;
  if (added.is("hotpack_schema", 1))
    tables_.set_loaded_schema(Schema::from_fact(settings_.back()).with_all_needed());
  if (added.is("predict", 1) ? !predicting_ || !predicting_->term.is("predict", 1)
                             : added.is("warmode_key", 1) && !predicting_)
    predicting_ = settings_.back();
}

void Loader::add_clause(const Term& clause) {
  if (clause.is(":-", 1) || clause.is("?-", 1) || clause.is("-->", 2))
    throw wam::ClauseError("expected a fact or a rule, found " + clause.text());
  examples_settled_ = false;
  wam::Arena arena;
  std::vector<std::string> names;
  add_clause(to_stored(clause, arena, database_.atoms(), names));
}

void Loader::add_clause(wam::StoredTerm clause) {
  prover_.commit();
  if (modules_.is_in_place(clause.root)) return add_placed(clause);
  wam::Arena arena;
  add_placed(modules_.place(clause, arena));
}

void Loader::add_placed(wam::StoredTerm clause) {
  const Cell head = wam::split_clause(clause.root).head;
  if (head.has_functor(schema_fact_))
    tables_.set_loaded_schema(Schema::from_fact({to_public(head, database_.atom_table()), {"<model>"}}));
  // The rows of a table that was loaded before come first.
  if (head.is_callable() && tables_.has_waiting(wam::functor_of(head).name())) settle_tables(false);
  if (head.is_callable()) carried_.give_way_to(wam::functor_of(head));
  if (held_out_ != nullptr && !block_ && !held_out_->is_new(clause)) return;
  if (!database_.is_suspended() || block_ || !prover_.add_to_changed(clause))
    database_.add_clause(clause, wam::Module::User, block_ ? block_->model : wam::kNoModel);
  if (files_.note_clause(wam::functor_of(head))) expansions_.look_for_hooks();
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
  block_.reset();
  if (!begins) return true;
  const Example model = examples_.make_model(name);
  held_out_ != nullptr ? held_out_->add({&model, 1}) : examples_.add_model(model);
  block_ = {model.model, name, reader.place()};
  return true;
}

void Loader::warn(const wam::Place& place, std::string_view message) const {
  warn_(place.describe(fmt::format("warning: {}", message)));
}

std::string Loader::text(Cell term) const {
  constexpr std::size_t kShownBytes = 120;
  return database_.text(term, {.max_bytes = kShownBytes});
}

}  // namespace hotpack::runtime
