// Loads files and folders into the database: clauses, model blocks and tables. It throws SourceError.
#pragma once

#include <filesystem>
#include <map>
#include <set>

#include "runtime/base/values/warn.hpp"
#include "runtime/read/examples/example_store.hpp"
#include "runtime/read/loader/prover.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

class Directives;

class Loader {
 public:
  Loader(wam::Database& database, ExampleStore& examples, Warn warn, const Cancellation& cancellation)
      : database_(database),
        examples_(examples),
        warn_(std::move(warn)),
        cancellation_(cancellation),
        prover_(database, cancellation, [this](wam::StoredTerm directive) { obey_goal(directive); }) {}

  void configure(const Options& options, const wam::MachineOptions& machine,
                 std::shared_ptr<cfjit::CodeCache> code);

  // A file, or a folder that stands for its files.
  void load_path(const std::filesystem::path& path);
  void load_file(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at = std::nullopt);
  // As load_file(); but if an earlier goal or file loaded it, then it replaces the clauses that it gave.
  void consult_file(const std::filesystem::path& path, const wam::Place& asked_at);
  void load(wam::Source source);
  // Adds nothing if it throws.
  void load_examples(wam::Source source);
  // Throws ClauseError.
  void add_clause(const Term& clause);

  const std::vector<SourceTerm>& settings() const { return settings_; }

  // Finds the examples that an ACE settings file predicts, if there are no others and that is not yet done.
  void settle_examples();
  bool examples_are_settled() const { return examples_settled_; }

  // For directives.
  wam::Database& database() { return database_; }
  Prover& prover() { return prover_; }
  void add_setting(Cell setting, const wam::Place& place, std::span<const std::string> names = {});
  bool obeys_halt() const { return options_.console; }
  void warn(const wam::Place& place, std::string_view message) const;
  // Cut short, for messages.
  std::string text(Cell term) const;

 private:
  struct OpenBlock {
    std::size_t model;
    Cell name;
    wam::Place place;
  };

  void read_terms(wam::Reader& reader);
  void obey_goal(wam::StoredTerm directive);
  void expand_and_add(wam::StoredTerm term, const wam::Reader& reader, Directives& directives,
                      bool is_setting);
  bool may_expand(Cell term);
  void look_for_expansions();
  void add(wam::StoredTerm term, const wam::Reader& reader, Directives& directives, bool is_setting,
           bool is_as_read = true);
  void add_attribute_hook(wam::StoredTerm clause, Cell module);
  bool means_matching_rules() const;
  void add_matching_rule(wam::StoredTerm rule, Directives& directives);
  void finish_matching_rules(const Directives& directives);
  void add_clause(wam::StoredTerm clause, const std::string& module);
  void check_capitals(wam::StoredTerm fact, const wam::Reader& reader);
  void claim_for_module(Cell functor, const std::string& module);
  void find_predicted_examples(const wam::Place& asked_at);
  bool mark_block(wam::StoredTerm term, const wam::Reader& reader);
  // Proves name(input, Result) and returns the result. Throws ClauseError if that does not succeed.
  wam::StoredTerm ask(std::string_view name, wam::StoredTerm input, wam::Arena& arena);

  wam::Database& database_;
  ExampleStore& examples_;
  Warn warn_;
  const Cancellation& cancellation_;
  Options options_;
  Prover prover_;
  std::set<std::filesystem::path> loaded_;
  // The predicates that each file has given clauses, and the files that the newest goal has loaded.
  std::map<std::filesystem::path, HashSet<Cell>> defined_by_;
  HashSet<Cell>* defined_here_ = nullptr;
  Cell last_defined_;
  std::set<std::filesystem::path> loaded_by_goal_;
  std::set<std::filesystem::path> being_read_;
  HashSet<Cell> dropped_by_goal_;
  std::size_t goals_loading_ = 0;
  // Of the file that is being read. Names in its goals are relative to it.
  const wam::Reader* reader_ = nullptr;
  // Whether the user may have defined an expansion.
  bool expands_ = false;
  const Cell term_expansion_ = Cell::functor(database_.atoms().intern("term_expansion"), 2);
  const Cell goal_expansion_ = Cell::functor(database_.atoms().intern("goal_expansion"), 2);
  const Cell user_function_ = Cell::functor(database_.atoms().intern("$function"), 1);
  const Cell unify_hook_ = Cell::functor(database_.atoms().intern("attr_unify_hook"), 2);
  std::size_t depth_ = 0;
  std::optional<OpenBlock> block_;
  // The module that defines each predicate of a module file. All share one namespace here.
  HashMap<Cell, std::string> modules_;
  // Each predicate is named once.
  HashSet<Cell> warned_of_capitals_;
  std::vector<SourceTerm> settings_;
  // Of the first predict/1 among them.
  std::optional<wam::Place> predicted_at_;
  bool examples_settled_ = true;
};

}  // namespace hotpack::runtime
