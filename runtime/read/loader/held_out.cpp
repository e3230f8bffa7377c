#include "runtime/read/loader/held_out.hpp"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/files/files.hpp"
#include "runtime/read/loader/folders.hpp"
#include "runtime/read/loader/loader.hpp"
#include "runtime/read/sources/table_sources.hpp"

namespace hotpack::runtime {

HeldOut::HeldOut(Loader& loader, ExampleStore& examples)
    : loader_(loader), examples_(examples), set_(loader.test_facts().start_set()) {}

std::vector<ExampleNumber> HeldOut::load(const std::filesystem::path& path) {
  const wam::Place place{path, {}};
  loader_.find_implied_examples();
  examples_.fix_kind();
  {
    loader_.hold_out(this);
    const absl::Cleanup finish = [this] { loader_.hold_out(nullptr); };
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored) && !is_table_file(path)) {
      const FolderFiles files = files_of_folder(path, "test");
      const bool is_ace = !files.data.empty() && extension_of(files.data.front()) == ".kb";
      is_ace ? load_knowledge(path, files.data.front()) : load_with_facts(path);
    } else {
      load_file(path);
    }
  }
  if (found_.empty()) throw wam::SourceError(place, "there are no examples here to test on");
  return append(place);
}

std::vector<ExampleNumber> HeldOut::load_tests_of_task() {
  const std::vector<ExampleFile> files = loader_.aleph().test_files();
  add(read_examples(files, loader_.database()));
  if (found_.empty()) return {};
  const wam::Place place = files.front().asked_at.value_or(wam::Place());
  loader_.settle_examples();
  const HashSet<Cell> tested = terms_of(found_);
  if (std::ranges::all_of(examples_.all(), [&](const Example& one) { return tested.contains(one.term); })) {
    loader_.warn(place, "these test examples include all the training examples, so they are not scored");
    return {};
  }
  examples_.fix_kind();
  return append(place);
}

std::vector<ExampleNumber> HeldOut::append(const wam::Place& place) {
  for (Example& example : found_) example.test_set = set_;
  loader_.tables().settle_headers();
  // Only these two need the terms of the examples, which learning may read from a table in its own way.
  if (examples_.are_models() || has_new_facts_) loader_.tables().settle_examples(&found_);
  find_blocks(place);
  warn_of_shared_keys(place);
  const std::size_t before = examples_.all().size();
  examples_.append(found_);
  return indices<ExampleNumber>(found_.size(), before + 1);
}

void HeldOut::load_with_facts(const std::filesystem::path& path) {
  note_facts_of([&] { loader_.load_path(path); });
}

void HeldOut::note_facts_of(const std::function<void()>& load) {
  loader_.settle_tables(false);
  const TestFacts::ClauseCounts before = loader_.test_facts().count_clauses();
  load();
  loader_.settle_tables(false);
  loader_.test_facts().note_since(before);
}

void HeldOut::load_file(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  if (extension == ".b") return load_with_facts(file);
  std::error_code ignored;
  // A pipe can be read only once.
  const bool is_regular = std::filesystem::is_regular_file(file, ignored);
  const Survey found = is_regular && extension != ".kb" && !is_table_file(file) ? survey(file) : Survey();
  if (extension == ".kb" || !found.models.empty()) return load_knowledge(file, file);
  if (found.has_sections) return load_with_facts(file);
  const auto add_examples = [&] { add(loader_.examples_in(file, true)); };
  is_table_file(file) ? add_examples() : note_facts_of(add_examples);
}

HeldOut::Survey HeldOut::survey(const std::filesystem::path& file) const {
  wam::Database& database = loader_.database();
  const Cell predicted = loader_.predicted_functor();
  Survey found;
  wam::Reader reader(open_source(file, database.syntax().encoding()), database.syntax());
  reader.lexer().allow_shell_line();
  for (wam::Arena arena; const std::optional<wam::StoredTerm> read = reader.next(arena, database.atoms());
       arena.clear()) {
    const Cell term = read->root;
    loader_.check_cancellation();
    if (read->variables > 0 || !term.is_callable()) continue;
    if (term.has_functor(wam::functors::kDirective)) {
      found.has_sections |= term.argument(0) == database.atoms().intern("begin_in_pos") ||
                            term.argument(0) == database.atoms().intern("begin_in_neg");
    } else if (term.has_functor(Cell::functor(wam::atoms::kBegin, 1)) &&
               term.argument(0).has_functor(Cell::functor(wam::atoms::kModel, 1))) {
      found.models.push_back(database.ground_terms().intern(term.argument(0)));
    } else if (wam::functor_of(term) == predicted) {
      found.facts.push_back({database.ground_terms().intern(term)});
    }
  }
  return found;
}

// The file is surveyed besides, since one that was loaded before adds nothing now.
void HeldOut::load_knowledge(const std::filesystem::path& path, const std::filesystem::path& main) {
  HashSet<Cell> seen;
  const bool is_keyed = !examples_.are_models() && !loader_.predicted_functor().is_none();
  for (const Example& earlier : is_keyed ? loader_.predicted_examples() : std::vector<Example>())
    seen.insert(earlier.term);
  load_with_facts(path);
  if (!found_.empty() && found_.front().model != wam::kNoModel) return;
  const Survey in_file = survey(main);
  for (const Cell name : in_file.models) found_.push_back({name});
  if (!is_keyed || !found_.empty()) return;
  if (!in_file.facts.empty()) seen.clear();
  for (const Example& example : in_file.facts.empty() ? loader_.predicted_examples() : in_file.facts) {
    if (seen.insert(example.term).second) found_.push_back(example);
  }
}

// Among model blocks, an example may also be the name of one that there is.
void HeldOut::find_blocks(const wam::Place& place) {
  HashMap<Cell, std::uint32_t> blocks;
  for (const Example& example : examples_.are_models() ? examples_.all() : std::span<const Example>())
    blocks[example.term] = example.model;
  for (Example& example : found_) {
    if (example.model != wam::kNoModel && blocks.empty() && !examples_.all().empty())
      throw wam::SourceError(place, "these examples are model blocks, but the others are not");
    if (example.model != wam::kNoModel || blocks.empty()) continue;
    const auto block = blocks.find(example.term);
    if (block == blocks.end()) {
      throw wam::SourceError(place, fmt::format("the other examples are model blocks, but {} is not one",
                                                loader_.text(example.term)));
    }
    example.model = block->second;
  }
}

HashSet<Cell> HeldOut::terms_of(std::span<const Example> examples) {
  HashSet<Cell> terms;
  for (const Example& example : examples) terms.insert(example.term);
  return terms;
}

void HeldOut::warn_of_shared_keys(const wam::Place& place) const {
  if (!has_new_facts_ || examples_.are_models()) return;
  const HashSet<Cell> earlier = terms_of(examples_.all());
  const auto shared =
      std::ranges::find_if(found_, [&](const Example& example) { return earlier.contains(example.term); });
  if (shared == found_.end()) return;
  loader_.warn(place,
               fmt::format("{} is among the other examples too, and now has the facts of both; if they "
                           "are different things, give them different names",
                           loader_.text(shared->term)));
}

bool HeldOut::is_new(wam::StoredTerm clause) {
  const wam::Database& database = loader_.database();
  const auto [head, body] = wam::split_clause(clause.root);
  if (!head.is_callable()) return true;
  const auto text_of = [&](const wam::ClauseSource& source) {
    std::string text = database.text(source.body);
    for (const Cell argument : source.head) text += '\n' + database.text(argument);
    return text;
  };
  const auto [known, is_first] = known_.try_emplace(wam::functor_of(head));
  if (const wam::Predicate* const predicate =
          is_first ? database.find_defined_by_user(known->first) : nullptr) {
    predicate->definition->for_each_clause(
        wam::kNoModel,
        [&, &texts = known->second](const wam::ClauseSource& source) { texts.insert(text_of(source)); });
  }
  if (!known->second.empty() && known->second.contains(text_of({head.arguments(), body}))) return false;
  has_new_facts_ = true;
  return true;
}

}  // namespace hotpack::runtime
