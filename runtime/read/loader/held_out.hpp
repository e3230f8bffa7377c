// Loads examples for testing, after those that there are. Their facts join the database, as TestFacts; their
// settings do not count.
#pragma once

#include <filesystem>
#include <unordered_set>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/read/examples/example_store.hpp"

namespace hotpack::runtime {

class Loader;

// For one file or folder.
class HeldOut {
 public:
  HeldOut(Loader& loader, ExampleStore& examples);

  // Returns their numbers. Throws SourceError, and then has added none.
  std::vector<ExampleNumber> load(const std::filesystem::path& path);
  // Likewise, for those that Aleph's settings name. There may be none.
  std::vector<ExampleNumber> load_tests_of_task();

  // The loader calls these meanwhile. Test data often repeats the background, whose clauses must not double.
  bool is_new(wam::StoredTerm clause);
  void add(std::span<const Example> examples) { hotpack::append(found_, examples); }

 private:
  // What a Prolog file holds.
  struct Survey {
    std::vector<Cell> models;
    // Of the predicate that the settings predict.
    std::vector<Example> facts;
    bool has_sections = false;
  };

  std::vector<ExampleNumber> append(const wam::Place& place);
  // Runs the load, and marks the clauses that it adds as those of this test set.
  void note_facts_of(const std::function<void()>& load);
  void load_with_facts(const std::filesystem::path& path);
  Survey survey(const std::filesystem::path& file) const;
  void load_file(const std::filesystem::path& file);
  void load_knowledge(const std::filesystem::path& path, const std::filesystem::path& main);
  void find_blocks(const wam::Place& place);
  static HashSet<Cell> terms_of(std::span<const Example> examples);
  void warn_of_shared_keys(const wam::Place& place) const;

  Loader& loader_;
  ExampleStore& examples_;
  std::uint32_t set_;
  std::vector<Example> found_;
  // By predicate, the text of the clauses that it had before.
  HashMap<Cell, std::unordered_set<std::string>> known_;
  bool has_new_facts_ = false;
};

}  // namespace hotpack::runtime
