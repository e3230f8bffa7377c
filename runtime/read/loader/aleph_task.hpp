// What is Aleph's own in a file: its declarations, its rules about the search, and where its examples are.
// None of this applies to a predicate that the program defines, so Aleph itself can be such a program.
#pragma once

#include <filesystem>

#include "runtime/read/examples/example_store.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

class Loader;

class AlephTask {
 public:
  explicit AlephTask(Loader& loader) : loader_(loader) {}

  // From now on the files are known to be a task of Aleph's.
  void note_task() { is_task_ = true; }
  bool is_task() const { return is_task_; }
  // These return whether they have dealt with the directive, and with the clause.
  bool obey(wam::StoredTerm directive, const wam::Place& place);
  bool take(wam::StoredTerm clause, const wam::Reader& reader) {
    return is_task_ && take_own(clause, reader);
  }

  bool is_in_section() const { return section_.has_value(); }
  // Throws SourceError if a section of examples is open.
  void expect_no_section() const;
  void forget_section() { section_.reset(); }

  // Those that settings have named since the last call, or else those beside `file` if it is a .b.
  std::vector<ExampleFile> take_example_files(const std::filesystem::path& file);
  // Those of test_pos and test_neg; or none, with a warning, if not one of them is there.
  std::vector<ExampleFile> test_files() const;

 private:
  struct Section {
    Label label;
    wam::Place place;
    std::vector<Example> examples = {};
  };

  bool take_own(wam::StoredTerm clause, const wam::Reader& reader);
  bool mark_section(std::string_view name, const wam::Place& place);
  // Without a value, it restores the default.
  void set(const Term& name, const std::optional<Term>& value, const wam::Place& place);

  Loader& loader_;
  bool is_task_ = false;
  bool has_modes_ = false;
  std::optional<Section> section_;
  // The files that settings name, for training and for testing.
  std::vector<ExampleFile> named_;
  std::vector<ExampleFile> tests_;
};

}  // namespace hotpack::runtime
