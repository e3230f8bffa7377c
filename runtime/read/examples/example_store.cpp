#include "runtime/read/examples/example_store.hpp"

#include <numeric>

#include "runtime/base/files/files.hpp"

namespace hotpack::runtime {

Label label_of_file(const std::string& name) {
  if (extension_of(name) == ".f") return Label::Positive;
  return extension_of(name) == ".n" ? Label::Negative : Label::None;
}

const Selection& ExampleStore::numbers() const {
  if (!numbers_ || numbers_->size() != all().size()) {
    std::vector<ExampleNumber> numbers(all().size());
    std::iota(numbers.begin(), numbers.end(), 1);
    numbers_ = std::make_shared<const std::vector<ExampleNumber>>(std::move(numbers));
  }
  return numbers_;
}

const Selection& ExampleStore::numbers(Label label) const {
  auto& [known, version] = labelled_.at(std::size_t(label));
  if (known && version == version_) return known;
  std::vector<ExampleNumber> numbers;
  for (ExampleNumber number = 1; const Example& example : all()) {
    if (example.label == label) numbers.push_back(number);
    ++number;
  }
  known = std::make_shared<const std::vector<ExampleNumber>>(std::move(numbers));
  version = version_;
  return known;
}

void ExampleStore::add_model(const Example& model) {
  models_.push_back(model);
  ++version_;
}

void ExampleStore::fix_kind() {
  if (!has_any_but_predicted() && !predicted_.empty()) add(predicted_, Origin::Folder);
}

void ExampleStore::append(std::span<const Example> examples) {
  if (from_files_[0] || from_files_[1] || models_.empty())
    return add(examples, from_files_[std::size_t(Origin::Listed)] ? Origin::Listed : Origin::Folder);
  for (const Example& model : examples) add_model(model);
}

void ExampleStore::add(std::span<const Example> examples, Origin origin) {
  std::optional<std::vector<Example>>& kept = from_files_[std::size_t(origin)];
  ++version_;
  if (!kept) kept.emplace();
  kept->insert(kept->end(), examples.begin(), examples.end());
}

void keep_rewritten(std::vector<Example>& examples, const Rewrite& rewrite) {
  std::vector<Example> kept;
  for (Example example : examples) {
    if (rewrite(example)) kept.push_back(example);
  }
  examples = std::move(kept);
}

void ExampleStore::rewrite(const Rewrite& rewrite) {
  const auto noting_changes = [&](Example& example) {
    const Example before = example;
    const bool stays = rewrite(example);
    version_ += !stays || example.term != before.term || example.label != before.label ? 1 : 0;
    return stays;
  };
  for (std::optional<std::vector<Example>>& examples : from_files_) {
    if (examples) keep_rewritten(*examples, noting_changes);
  }
  keep_rewritten(predicted_, noting_changes);
}

Example example_of(wam::StoredTerm term, Label label, const wam::Reader& reader, wam::Database& database) {
  if (term.variables > 0) {
    const std::vector<std::string>& names = reader.variable_names();
    throw wam::SourceError(reader.place(), "an example must be ground, but this has the variable " +
                                               (names.empty() ? "_" : names.front()));
  }
  return {.term = database.ground_terms().intern(term.root), .label = label};
}

std::vector<Example> read_examples(wam::Source source, wam::Database& database, Label label) {
  wam::Reader reader(std::move(source), database.syntax());
  reader.lexer().allow_shell_line();
  std::vector<Example> examples;
  for (wam::Arena arena; const std::optional<wam::StoredTerm> read = reader.next(arena, database.atoms());
       arena.clear()) {
    const bool is_directive = read->root.has_functor(wam::functors::kDirective);
    // That is how a negative example may be written; among the positive ones it is meant for a Prolog loader.
    if (is_directive && label != Label::Negative) continue;
    examples.push_back(example_of({is_directive ? read->root.argument(0) : read->root, read->variables},
                                  label, reader, database));
  }
  return examples;
}

std::vector<Example> read_examples(std::span<const ExampleFile> files, wam::Database& database) {
  std::vector<Example> examples;
  for (const auto& [path, label, asked_at] : files)
    std::ranges::copy(
        read_examples(open_source(path, database.syntax().encoding(), asked_at), database, label),
        std::back_inserter(examples));
  return examples;
}

}  // namespace hotpack::runtime
