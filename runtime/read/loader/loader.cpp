#include "runtime/read/loader/loader.hpp"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/csv/table.hpp"
#include "runtime/read/loader/directives.hpp"
#include "runtime/read/loader/folders.hpp"

namespace hotpack::runtime {

using wam::SourceError;

namespace {

// By extension. Any other file is Prolog.
constexpr std::pair<std::string_view, TableFormat> kTableFormats[] = {{".csv", csv::read_table},
                                                                      {".tsv", csv::read_table}};

constexpr Cell kMatchingRule = Cell::functor(wam::atoms::kMatchNeck, 2);

// For a part of a stored term.
wam::StoredTerm renumbered(wam::Arena& arena, Cell part) {
  HashMap<std::uint32_t, std::size_t> numbers;
  const Cell root = wam::substitute(arena, part, [&](std::uint32_t number) {
    return Cell::slot(numbers.try_emplace(number, numbers.size()).first->second);
  });
  return {root, static_cast<std::uint32_t>(numbers.size())};
}

TableFormat table_format_of(const std::filesystem::path& path) {
  const auto* const found =
      std::ranges::find(kTableFormats, extension_of(path), [](const auto& entry) { return entry.first; });
  return found != std::end(kTableFormats) ? found->second : nullptr;
}

}  // namespace

void Loader::configure(const Options& options, const wam::MachineOptions& machine,
                       std::shared_ptr<cfjit::CodeCache> code) {
  options_ = options;
  // A budget is for queries; loading may take as long as it needs.
  prover_.configure({.limits = {.memory_bytes = std::max(machine.limits.memory_bytes,
                                                         options.console ? 0 : Budget().memory_bytes)},
                     .gc_stress = options.console ? machine.gc_stress : 0,
                     .access = {.console = options.console, .writes_files = options.allow_writes}},
                    options.mode, std::move(code));
}

void Loader::load_path(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return load_file(path);
  const FolderFiles files = files_of_folder(path);
  for (const std::filesystem::path& file : files.data) load_file(file);
  for (const std::filesystem::path& file : files.examples) {
    if (loaded_.insert(identity_of(file)).second)
      examples_.read(open_source(file), database_, ExampleStore::Origin::Folder);
  }
}

void Loader::load_file(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at) {
  constexpr std::size_t kMaxDepth = 200;
  if (loaded_.contains(identity_of(path))) return;
  if (asked_at && depth_ == kMaxDepth)
    throw SourceError(*asked_at, fmt::format("files may load each other at most {} deep", kMaxDepth));
  wam::Source source = open_source(path, asked_at);
  loaded_.insert(identity_of(path));
  const TableFormat format = table_format_of(path);
  const std::filesystem::path identity = identity_of(path);
  if (goals_loading_ > 0) loaded_by_goal_.insert(identity);
  being_read_.insert(identity);
  const absl::Cleanup restore = [&, outer = std::exchange(defined_here_, &defined_by_[identity])] {
    being_read_.erase(identity);
    defined_here_ = outer;
    last_defined_ = {};
  };
  last_defined_ = {};
  if (format == nullptr) return load(std::move(source));
  examples_settled_ = false;
  prover_.commit();
  const auto add_fact = [&](Cell row, Label /*label*/) {
    cancellation_.check();
    if (std::exchange(last_defined_, wam::functor_of(row)) != wam::functor_of(row))
      defined_here_->insert(last_defined_);
    database_.add_clause({row}, wam::Module::User);
  };
  read_as(format, std::move(source), {database_.atoms(), options_, warn_, false, add_fact});
}

void Loader::consult_file(const std::filesystem::path& path, const wam::Place& asked_at) {
  const std::filesystem::path identity = identity_of(path);
  if (goals_loading_ > 0 && !loaded_by_goal_.contains(identity) && !being_read_.contains(identity) &&
      loaded_.erase(identity) > 0) {
    for (const Cell functor : std::exchange(defined_by_[identity], {})) {
      // Another file of this load may have given it clauses since.
      if (!dropped_by_goal_.insert(functor).second) continue;
      prover_.drop_clauses(functor);
    }
  }
  load_file(path, asked_at);
}

void Loader::obey_goal(wam::StoredTerm directive) {
  if (goals_loading_++ == 0) {
    loaded_by_goal_.clear();
    dropped_by_goal_.clear();
  }
  const absl::Cleanup finish = [this] { --goals_loading_; };
  Directives(*this).obey_goal(directive, reader_ != nullptr ? reader_->place() : wam::Place{"<goal>"});
}

void Loader::load_examples(wam::Source source) {
  const TableFormat format = table_format_of(source.name());
  if (format == nullptr) return examples_.read(std::move(source), database_);
  std::vector<Example> listed;
  const auto add_example = [&](Cell row, Label label) {
    cancellation_.check();
    listed.push_back({.term = database_.ground_terms().intern(row), .label = label});
  };
  read_as(format, std::move(source), {database_.atoms(), options_, warn_, true, add_example});
  examples_.add(listed);
}

void Loader::load(wam::Source source) {
  examples_settled_ = false;
  wam::Reader reader(std::move(source), database_.syntax());
  reader.lexer().allow_shell_line();
  ++depth_;
  const absl::Cleanup leave = [this, exceptions = std::uncaught_exceptions(),
                               outer = std::exchange(reader_, &reader)] {
    reader_ = outer;
    --depth_;
    if (std::uncaught_exceptions() > exceptions) block_.reset();
  };
  try {
    read_terms(reader);
  } catch (const wam::ClauseError& error) {
    throw SourceError(reader.place(), error.what());
  }
}

void Loader::read_terms(wam::Reader& reader) {
  const bool inside_block = block_.has_value();
  const bool has_settings = extension_of(reader.place().file) == ".s";
  Directives directives(*this);
  look_for_expansions();
  for (wam::Arena arena; const std::optional<wam::StoredTerm> term = reader.next(arena, database_.atoms());
       arena.clear()) {
    if (term->root == wam::atoms::kEndOfFile) break;
    cancellation_.check();
    if (expands_ && !directives.is_skipping() && may_expand(term->root)) {
      expand_and_add(*term, reader, directives, has_settings);
    } else {
      add(*term, reader, directives, has_settings);
    }
  }
  if (block_ && !inside_block) throw SourceError(block_->place, "this model block never ends");
  finish_matching_rules(directives);
  directives.finish();
  prover_.commit();
}

void Loader::look_for_expansions() {
  for (const Cell hook : {term_expansion_, goal_expansion_, user_function_})
    expands_ |= database_.find_defined_by_user(hook) != nullptr || prover_.has_changed(hook);
}

// Proving a goal for each of a million facts would be slow, and few expansions can match them.
bool Loader::may_expand(Cell term) {
  const bool has_body = term.has_functor(wam::functors::kRule) ||
                        term.has_functor(wam::functors::kDirective) ||
                        term.has_functor(wam::functors::kGrammarRule) || term.has_functor(kMatchingRule);
  if (term.has_functor(wam::functors::kDirective) && Directives(*this).is_conditional(term.argument(0)))
    return false;
  if (prover_.has_changed(term_expansion_)) return true;
  bool may = has_body && std::ranges::any_of(std::array{goal_expansion_, user_function_}, [&](Cell hook) {
               return database_.find_defined_by_user(hook) != nullptr || prover_.has_changed(hook);
             });
  if (const wam::Predicate* const hook = database_.find_defined_by_user(term_expansion_)) {
    hook->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
      const Cell key = wam::index_key(clause.head.front());
      may |= key.is_none() || key == wam::index_key(term);
    });
  }
  return may;
}

void Loader::expand_and_add(wam::StoredTerm term, const wam::Reader& reader, Directives& directives,
                            bool is_setting) {
  wam::Arena arena;
  const wam::StoredTerm clauses = ask("$expanded_clauses", term, arena);
  if (clauses.root.is_list() && clauses.root.argument(1) == wam::atoms::kNil &&
      wam::same_stored(renumbered(arena, clauses.root.argument(0)).root, term.root))
    return add(term, reader, directives, is_setting);
  for (Cell rest = clauses.root; rest.is_list(); rest = rest.argument(1))
    add(renumbered(arena, rest.argument(0)), reader, directives, is_setting, false);
}

void Loader::add_matching_rule(wam::StoredTerm rule, Directives& directives) {
  wam::Arena arena;
  const wam::StoredTerm clause = ask("$matching_clause", rule, arena);
  add_clause(clause, directives.module());
  const Cell functor = wam::functor_of(clause.root.argument(0));
  if (std::ranges::count(directives.matching, functor) == 0) directives.matching.push_back(functor);
}

// A call that no rule matches is an error.
void Loader::finish_matching_rules(const Directives& directives) {
  for (const Cell functor : directives.matching) {
    wam::Arena arena;
    const auto term = [&](std::string_view name, std::initializer_list<Cell> arguments) {
      return wam::make_term(arena, database_.atoms().intern(name), arguments);
    };
    std::vector<Cell> arguments;
    for (std::size_t number = 0; number < functor.arity(); ++number) arguments.push_back(Cell::slot(number));
    const Cell head = wam::make_term(arena, functor.name(), arguments);
    const Cell error = term(
        "error", {term("existence_error", {term("matching_rule", {}), head}), Cell::slot(functor.arity())});
    add_clause({term(":-", {head, term("throw", {error})}), functor.arity() + 1}, directives.module());
  }
}

void Loader::add(wam::StoredTerm term, const wam::Reader& reader, Directives& directives, bool is_setting,
                 bool is_as_read) {
  if (term.root.has_functor(wam::functors::kDirective) || term.root.has_functor(wam::functors::kQuery)) {
    directives.obey({term.root.argument(0), term.variables}, reader.place());
    return look_for_expansions();
  }
  if (directives.is_skipping() || mark_block(term, reader)) return;
  if (is_setting)
    add_setting(term.root, reader.place(),
                is_as_read ? reader.variable_names() : std::span<const std::string>());
  // A file that has its own use for the operator means facts.
  if (term.root.has_functor(kMatchingRule) && means_matching_rules())
    return add_matching_rule(term, directives);
  if (is_as_read && !is_setting && term.variables > 0) check_capitals(term, reader);
  if (!term.root.has_functor(wam::functors::kGrammarRule)) return add_clause(term, directives.module());
  wam::Arena arena;
  add_clause(ask("$grammar_clause", term, arena), directives.module());
}

// A fact that has some variable twice, as member(X, [X|T]) does, means its variables.
void Loader::check_capitals(wam::StoredTerm fact, const wam::Reader& reader) {
  constexpr std::size_t kMaxWarnings = 20;
  const bool is_rule =
      fact.root.has_functor(wam::functors::kRule) || fact.root.has_functor(wam::functors::kGrammarRule);
  if (is_rule || !fact.root.is_compound() || warned_of_capitals_.size() == kMaxWarnings) return;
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
  settings_.push_back({to_public(setting, database_.atom_table(), names), to_public(place)});
  if (!predicted_at_ && settings_.back().term.is("predict", 1)) predicted_at_ = place;
}

void Loader::add_clause(const Term& clause) {
  if (clause.is(":-", 1) || clause.is("?-", 1) || clause.is("-->", 2))
    throw wam::ClauseError("expected a fact or a rule, found " + clause.text());
  examples_settled_ = false;
  wam::Arena arena;
  std::vector<std::string> names;
  add_clause(to_stored(clause, arena, database_.atoms(), names), "");
}

void Loader::add_clause(wam::StoredTerm clause, const std::string& module) {
  Cell qualifier;
  const auto unqualify = [&](Cell& term) {
    for (; term.has_functor(wam::functors::kQualified); term = term.argument(1)) qualifier = term.argument(0);
  };
  unqualify(clause.root);
  if (clause.root.has_functor(wam::functors::kRule)) unqualify(clause.root.arguments()[0]);
  const Cell head = wam::split_clause(clause.root).head;
  if (head.has_functor(unify_hook_))
    return add_attribute_hook(
        clause, qualifier.is_none() ? database_.atoms().intern(module.empty() ? "user" : module) : qualifier);
  if (qualifier.is_none() && head.is_callable() && (!module.empty() || !modules_.empty()))
    claim_for_module(wam::functor_of(head), module);
  if (head.is_callable() && wam::functor_of(head) != last_defined_) {
    last_defined_ = wam::functor_of(head);
    if (defined_here_ != nullptr) defined_here_->insert(last_defined_);
    if (goals_loading_ > 0) dropped_by_goal_.insert(last_defined_);
    expands_ |= last_defined_ == term_expansion_ || last_defined_ == goal_expansion_;
  }
  prover_.commit();
  if (goals_loading_ > 0 && prover_.add_to_changed(clause)) return;
  database_.add_clause(clause, wam::Module::User, block_ ? block_->model : wam::kNoModel);
}

// Each module has its own attr_unify_hook/2, so the module becomes an argument.
void Loader::add_attribute_hook(wam::StoredTerm clause, Cell module) {
  wam::Arena arena;
  const auto [head, body] = wam::split_clause(clause.root);
  const Cell hook = wam::make_term(arena, database_.atoms().intern("$attribute_hook"),
                                   {module, head.argument(0), head.argument(1)});
  const Cell qualified = wam::make_term(arena, wam::atoms::kColon, {module, hook});
  add_clause({wam::make_term(arena, wam::atoms::kNeck, {qualified, body}), clause.variables}, "");
}

bool Loader::means_matching_rules() const {
  const wam::Operator* const arrow = database_.syntax().find(wam::atoms::kMatchNeck, wam::Fixity::Infix);
  return arrow != nullptr && arrow->priority == wam::Operator::kMaxPriority &&
         database_.find_defined_by_user(kMatchingRule) == nullptr;
}

void Loader::claim_for_module(Cell functor, const std::string& module) {
  // Owners are noted only once there is a module, so any earlier clauses are the user's.
  const wam::Predicate* const known = database_.find_defined_by_user(functor);
  const bool has_clauses = known != nullptr && !known->definition->is_empty();
  const std::string& owner = modules_.try_emplace(functor, has_clauses ? "" : module).first->second;
  if (owner == module) return;
  throw wam::ClauseError(fmt::format("{} is also defined in module {}, and all modules share one namespace",
                                     database_.indicator(functor), owner.empty() ? "user" : owner));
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

wam::StoredTerm Loader::ask(std::string_view name, wam::StoredTerm input, wam::Arena& arena) {
  const Cell goal =
      wam::make_term(arena, database_.atoms().intern(name), {input.root, Cell::slot(input.variables)});
  wam::StoredTerm solved;
  const Proof proof = prover_.solve({goal, input.variables + 1}, arena, solved);
  if (proof.result != Proof::Result::Succeeded)
    throw wam::ClauseError(fmt::format("cannot use {}: {}", text(input.root), proof.reason));
  return {solved.root.argument(1), solved.variables};
}

void Loader::settle_examples() {
  if (!examples_settled_ && predicted_at_ && !examples_.has_any_but_predicted())
    find_predicted_examples(*predicted_at_);
  examples_settled_ = true;
}

void Loader::find_predicted_examples(const wam::Place& asked_at) {
  wam::Arena arena;
  std::vector<Example> predicted;
  try {
    const wam::StoredTerm list = ask("$predicted_examples", {database_.atoms().intern("predict")}, arena);
    if (list.variables > 0) throw wam::ClauseError("the examples that predict/1 names must be ground");
    for (Cell rest = list.root; rest.is_list(); rest = rest.argument(1))
      predicted.push_back({database_.ground_terms().intern(rest.argument(0))});
    prover_.commit();
  } catch (const wam::ClauseError& error) {
    throw SourceError(asked_at, error.what());
  }
  examples_.set_predicted(std::move(predicted));
}

void Loader::warn(const wam::Place& place, std::string_view message) const {
  warn_(place.describe(fmt::format("warning: {}", message)));
}

std::string Loader::text(Cell term) const {
  constexpr std::size_t kShownBytes = 120;
  return database_.text(term, {.max_bytes = kShownBytes});
}

}  // namespace hotpack::runtime
