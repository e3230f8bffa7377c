// Reads the files of a BoostSRL task. It throws SourceError.
#pragma once

#include <filesystem>

#include "hotpack/term.hpp"
#include "runtime/read/boostsrl/statements.hpp"
#include "runtime/read/examples/example_store.hpp"

namespace hotpack::runtime::boostsrl {

// The background may have rules and variables. In the others every word is a name.
enum class Role : std::uint8_t { Background, Facts, Positives, Negatives };

struct Receiver {
  // Asked about each file of clauses. It is read only if the answer is yes.
  std::function<bool(const std::filesystem::path& file)> is_new;
  // It may throw ClauseError.
  std::function<void(wam::StoredTerm clause)> add_clause;
  // Calls of the predicate are to fail if it has no clauses.
  std::function<void(Cell functor)> declare;
  std::function<void()> check_cancellation;
};

struct Task {
  // Those of regression have their value as one more argument, and no label.
  std::vector<Example> examples;
  // Modes become Aleph's mode/2. Parameters are setParam(Name, Value), and other directives
  // boostsrl(Keyword).
  std::vector<SourceTerm> settings;
};

class TaskReader {
 public:
  TaskReader(wam::Database& database, Receiver receiver);

  void read_file(const std::filesystem::path& path, Role role,
                 const std::optional<wam::Place>& asked_at = std::nullopt);
  void read(wam::Source source, Role role);
  Task finish();

 private:
  struct File {
    std::string name;
    Role role;
    Variables variables;
  };

  void obey(const Statement& directive, File& file);
  bool set_notation(std::string_view keyword, std::string_view value, const wam::Place& place, File& file);
  void import(std::string_view name, bool is_needed, const wam::Place& place, File& file);
  void add_mode(std::string_view text, const wam::Place& place);
  void add_parameter(std::string_view text, const wam::Place& place, File& file);
  void declare(std::string_view indicator);
  void add_setting(Term setting, const wam::Place& place);
  void add_clause(const Statement& clause, const File& file);
  void add_example(wam::StoredTerm example, Role role, const wam::Place& place);
  wam::StoredTerm parse(const std::string& prolog, const wam::Place& place, std::vector<std::string>& names);
  void declare_regression(const SourceTerm& target);
  void declare_classes();

  wam::Database& database_;
  Receiver receiver_;
  // The standard operators, whatever other files have declared, and ^ as a conjunction.
  wam::Syntax syntax_;
  wam::Arena arena_;
  // The first notation that any file sets is that of the later ones.
  std::optional<Variables> first_notation_;
  std::vector<std::filesystem::path> being_read_;
  // The first example of regression, without its value.
  std::optional<SourceTerm> regression_target_;
  Task task_;
};

}  // namespace hotpack::runtime::boostsrl
