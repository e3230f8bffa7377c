// The examples, and the files that list them.
#pragma once

#include <filesystem>
#include <vector>

#include "hotpack/coverage.hpp"
#include "hotpack/data.hpp"
#include "wam/store/database.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::runtime {

using gc::Cell;
using gc::Word;

struct Example {
  // Interned.
  Cell term;
  std::uint32_t model = wam::kNoModel;
  Label label = Label::None;
  // If it comes from a table: its number among the rows of all such tables, from 1.
  std::uint32_t row = 0;
  // If it was loaded for testing: the number of that file or folder, from 1.
  std::uint32_t test_set = 0;
};

// It may change an example, and returns whether that stays.
using Rewrite = std::function<bool(Example&)>;
void keep_rewritten(std::vector<Example>& examples, const Rewrite& rewrite);

// What a goal runs on that is asked about no example.
inline constexpr Example kNoExample{wam::atoms::kNil};

struct ExampleFile {
  std::filesystem::path path;
  // Of all its examples.
  Label label;
  // Of the directive that named it.
  std::optional<wam::Place> asked_at = std::nullopt;
};

// None unless it is named as Aleph's are.
Label label_of_file(const std::string& name);

// These throw SourceError. The first is for the term that the reader has just read.
Example example_of(wam::StoredTerm term, Label label, const wam::Reader& reader, wam::Database& database);
std::vector<Example> read_examples(wam::Source source, wam::Database& database, Label label);
std::vector<Example> read_examples(std::span<const ExampleFile> files, wam::Database& database);

// Ascending and distinct. Batches often share one.
using Selection = std::shared_ptr<const std::vector<ExampleNumber>>;

class ExampleStore {
 public:
  enum class Origin : std::uint8_t { Listed, Folder };

  // Only the first kind that is there counts: listed, a folder's, model blocks, those that settings imply.
  std::span<const Example> all() const {
    for (const auto& files : from_files_) {
      if (files) return *files;
    }
    return models_.empty() ? predicted_ : models_;
  }
  // The numbers of all().
  const Selection& numbers() const;
  const Selection& numbers(Label label) const;
  // Changes whenever all() may have.
  std::uint64_t version() const { return version_; }
  bool has_any_but_predicted() const { return from_files_[0] || from_files_[1] || !models_.empty(); }

  bool are_models() const { return !all().empty() && all().front().model != wam::kNoModel; }

  // For a new model block. It is no example until it is added.
  Example make_model(Cell term) { return {term, ++blocks_}; }
  void add_model(const Example& model);
  // Keeps the implied examples as they are, whatever is loaded later.
  void fix_kind();
  // After those of all(), whichever kind they are. Call fix_kind() first.
  void append(std::span<const Example> examples);
  void add(std::span<const Example> examples, Origin origin = Origin::Listed);
  // Adds nothing if it throws SourceError.
  // For all but model blocks.
  void rewrite(const Rewrite& rewrite);
  void forget_listed() {
    from_files_[std::size_t(Origin::Listed)].reset();
    ++version_;
  }
  void set_predicted(std::vector<Example> examples) {
    predicted_ = std::move(examples);
    ++version_;
  }

 private:
  // By origin.
  std::array<std::optional<std::vector<Example>>, 2> from_files_;
  std::vector<Example> models_;
  std::vector<Example> predicted_;
  std::uint32_t blocks_ = 0;
  std::uint64_t version_ = 0;
  mutable Selection numbers_;
  // By label, with the version that each is for.
  mutable std::array<std::pair<Selection, std::uint64_t>, 3> labelled_;
};

}  // namespace hotpack::runtime
