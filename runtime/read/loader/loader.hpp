// Loads files and folders into the database: clauses, model blocks and tables. It throws SourceError.
#pragma once

#include <filesystem>
#include <set>

#include "hotpack/graphs.hpp"
#include "runtime/base/values/warn.hpp"
#include "runtime/read/examples/example_store.hpp"
#include "runtime/read/facts/table_store.hpp"
#include "runtime/read/loader/aleph_task.hpp"
#include "runtime/read/loader/carried_rules.hpp"
#include "runtime/read/loader/expansions.hpp"
#include "runtime/read/loader/implied_examples.hpp"
#include "runtime/read/loader/loaded_files.hpp"
#include "runtime/read/loader/module_files.hpp"
#include "runtime/read/loader/quoted_texts.hpp"
#include "runtime/read/loader/test_facts.hpp"
#include "runtime/read/triples/triple_file.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

class Directives;
class ExampleText;
class HeldOut;
class TripleFacts;
struct FolderFiles;

class Loader {
 public:
  Loader(wam::Database& database, ExampleStore& examples, Warn warn, const Cancellation& cancellation)
      : database_(database),
        examples_(examples),
        warn_(std::move(warn)),
        cancellation_(cancellation),
        prover_(
            database, cancellation, [this](wam::StoredTerm directive) { obey_goal(directive); },
            [this] { settle_tables(false); }) {}

  void configure(const Options& options, const wam::MachineOptions& machine,
                 std::shared_ptr<cfjit::CodeCache> code);

  // A file, or a folder that stands for its files.
  void load_path(const std::filesystem::path& path);
  void load_file(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at = std::nullopt);
  // Likewise, but a goal may have it loaded again.
  void consult_file(const std::filesystem::path& path, const wam::Place& asked_at);
  // Likewise, but each module that includes it gets its clauses.
  void include_file(const std::filesystem::path& path, const wam::Place& asked_at);
  void load(wam::Source source);
  // Likewise, but its name may say that it is Popper's bias.
  void load_text(std::string_view text, const std::string& name);
  // Those of a table have no terms until they are settled. Their number is final if they are `held_out`.
  std::vector<Example> examples_in(const std::filesystem::path& path, bool held_out);
  // Of Prolog text. Its name may say that it is Aleph's or Popper's.
  std::vector<Example> examples_in(wam::Source source);
  void add_table(const TableData& data);
  void load_triples(const std::filesystem::path& path);
  void add_triples(std::span<const Triple> triples);
  // With the names that loaded triples have.
  void read_triples(const std::filesystem::path& path, const TripleSink& sink);
  // In place of those that are listed.
  void set_examples(const TableData& data, const std::string& label);
  // Throws ClauseError.
  void add_clause(const Term& clause);
  // To be called before anything else changes the clauses.
  void expect_change() {
    prover_.commit();
    examples_settled_ = false;
  }

  const std::vector<SourceTerm>& settings() const { return settings_; }

  TableStore& tables() { return tables_; }
  CarriedRules& carried_rules() { return carried_; }
  TestFacts& test_facts() { return test_facts_; }
  const QuotedTexts& quoted_texts() const { return quoted_texts_; }
  // Makes facts of the tables. See TableStore::settle.
  void settle_tables(bool has_all_tables = true);
  // Finds the examples that settings or a task's layout imply, if there are no others and that is not yet
  // done. The second also gives those of tables their terms.
  void find_implied_examples();
  void settle_examples() {
    find_implied_examples();
    tables_.settle_examples();
  }
  bool examples_are_settled() const { return examples_settled_ && tables_.are_examples_settled(); }

  // While there is one, it gets the examples that are met, and settings are passed over.
  void hold_out(HeldOut* receiver) { held_out_ = receiver; }
  // Of the predicate whose solutions ACE's settings name as the examples. None if they name none.
  Cell predicted_functor();
  // Its distinct solutions, with the clauses as they are now.
  std::vector<Example> predicted_examples();
  void check_cancellation() const { cancellation_.check(); }

  // For directives.
  AlephTask& aleph() { return aleph_; }
  // Those that come with a folder, or in a section of a file.
  void add_own_examples(std::span<const Example> examples);
  void add_setting(Term setting, const wam::Place& place);
  wam::Database& database() { return database_; }
  ModuleFiles& modules() { return modules_; }
  Prover& prover() { return prover_; }
  void add_setting(Cell setting, const wam::Place& place, std::span<const std::string> names = {});
  bool obeys_halt() const { return options_.console; }
  void warn(const wam::Place& place, std::string_view message) const;
  // Cut short, for messages.
  std::string text(Cell term) const;
  const LoadedFiles& files() const { return files_; }

 private:
  struct OpenBlock {
    std::size_t model;
    Cell name;
    wam::Place place;
  };

  void load_folder(const std::filesystem::path& folder);
  void load_tables(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at);
  void add_table(Table table, const std::filesystem::path& identity);
  void commit(TripleFacts& facts);
  void add_bias(std::string text, const std::string& name);
  void load_boostsrl(const FolderFiles& files);
  void load_example_files(std::span<const ExampleFile> files);
  void load_aleph_background(wam::Source source);
  void let_undefined_calls_fail();
  void check_depth(const wam::Place& asked_at) const;
  Cell inferences_for_an_example() const;
  void read_terms(wam::Reader& reader);
  wam::Place current_place() const {
    return reader_ != nullptr ? reader_->place() : wam::Place{"<goal>", {}};
  }
  void obey_goal(wam::StoredTerm directive);
  // Returns whether the term has become others.
  bool add_expanded(wam::StoredTerm term, const wam::Reader& reader, Directives& directives, bool is_setting);
  // `names` is empty unless the term is as it was read.
  void add(wam::StoredTerm term, std::span<const std::string> names, const wam::Reader& reader,
           Directives& directives, bool is_setting);
  void add_clause(wam::StoredTerm clause);
  void add_placed(wam::StoredTerm clause);
  void check_capitals(wam::StoredTerm fact, const wam::Reader& reader);
  bool mark_block(wam::StoredTerm term, const wam::Reader& reader);

  wam::Database& database_;
  ExampleStore& examples_;
  Warn warn_;
  const Cancellation& cancellation_;
  Options options_;
  Prover prover_;
  Expansions expansions_{database_, prover_};
  Reading reading_{warn_, [this] { cancellation_.check(); }};
  TableStore tables_{database_, examples_, reading_};
  CarriedRules carried_{database_, prover_};
  TestFacts test_facts_{database_, prover_};
  QuotedTexts quoted_texts_{database_};
  LoadedFiles files_;
  RdfNames rdf_names_;
  AlephTask aleph_{*this};
  ImpliedExamples implied_{database_};
  HeldOut* held_out_ = nullptr;
  // Null unless a file of examples is being read.
  ExampleText* example_text_ = nullptr;
  // Of the file that is being read. The names of files in its goals are relative to it.
  const wam::Reader* reader_ = nullptr;
  Cell schema_fact_ = Cell::functor(database_.atoms().intern("hotpack_schema"), 1);
  std::size_t depth_ = 0;
  std::optional<OpenBlock> block_;
  ModuleFiles modules_{database_, [this](std::string_view message) { warn(current_place(), message); }};
  // Each predicate is named once.
  HashSet<Cell> warned_of_capitals_;
  std::vector<SourceTerm> settings_;
  // The first predict/1 of a settings file, or else its warmode_key/1.
  std::optional<SourceTerm> predicting_;
  bool examples_settled_ = true;
};

}  // namespace hotpack::runtime
