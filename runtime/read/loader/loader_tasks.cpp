// The part of Loader that loads the tasks of other learners, and finds the examples that they imply.
#include <absl/cleanup/cleanup.h>

#include "runtime/base/files/files.hpp"
#include "runtime/read/loader/example_text.hpp"
#include "runtime/read/loader/folders.hpp"
#include "runtime/read/loader/held_out.hpp"
#include "runtime/read/loader/loader.hpp"
#include "runtime/read/sources/table_sources.hpp"

namespace hotpack::runtime {
namespace {

bool has_name_of_bias(const std::filesystem::path& path) {
  return extension_of(path) == ".pl" && stem_of(path).find("bias") != std::string::npos;
}

bool declares_bias(std::string_view text) { return text.find("head_pred") != std::string_view::npos; }

std::string text_of_bias(const std::filesystem::path& path, const std::string& encoding) {
  wam::Source source = open_source(path, encoding);
  std::string text = whole_text(source);
  for (std::size_t bad = text.find(wam::kBadByte); bad != std::string::npos;
       bad = text.find(wam::kBadByte, bad)) {
    const std::string_view before = std::string_view(text).substr(0, bad);
    if (before.find('%', before.rfind('\n') + 1) == std::string_view::npos)
      throw wam::SourceError({path, {static_cast<std::uint32_t>(std::ranges::count(before, '\n')) + 1}},
                             source.bad_byte_message());
    text[bad] = ' ';
  }
  return text;
}

// A bias is ASP. One of plain facts is Prolog too, and is then also data like any other file.
bool is_only_facts(std::string_view text, const std::string& name) {
  try {
    return std::ranges::none_of(parse_terms(text, name),
                                [](const SourceTerm& clause) { return clause.term.is(":-", 1); });
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void Loader::add_bias(std::string text, const std::string& name) {
  add_setting(Term::compound("popper_bias", {Term::string(std::move(text))}), {name, {}});
}

void Loader::load_text(std::string_view text, const std::string& name) {
  if (has_name_of_bias(name) && declares_bias(text)) {
    add_bias(std::string(text), name);
    if (!is_only_facts(text, name)) return;
  }
  load(wam::Source::text(std::string(text), name));
}

void Loader::load_path(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored) && !is_table_file(path)) return load_folder(path);
  const bool is_new = !files_.contains(identity_of(path));
  if (const std::string text = is_new && has_name_of_bias(path) ? text_of_bias(path, options_.encoding) : "";
      declares_bias(text)) {
    add_bias(text, path);
    if (!is_only_facts(text, path)) return;
  }
  load_file(path);
  const std::vector<ExampleFile> files = aleph_.take_example_files(path);
  if (held_out_ != nullptr) return load_example_files(files);
  if (is_new) implied_.add_files(files);
}

void Loader::load_folder(const std::filesystem::path& folder) {
  const FolderFiles files = files_of_folder(folder, held_out_ != nullptr ? "test" : "train");
  if (!files.of_boostsrl.empty()) return load_boostsrl(files);
  for (const std::filesystem::path& file : files.data) load_file(file);
  try {
    if (files.bias) add_bias(text_of_bias(*files.bias, options_.encoding), *files.bias);
  } catch (const wam::SourceError& error) {
    // Only a search for rules needs it.
    warn(error.place(), error.message());
    add_setting(Term::compound("popper_bias", {Term::atom("unread")}), error.place());
  }
  std::vector<ExampleFile> example_files = aleph_.take_example_files(files.data.front());
  for (const std::filesystem::path& file : files.examples) {
    if (held_out_ != nullptr || files_.add(identity_of(file)))
      add_own_examples(examples_in(file, held_out_ != nullptr));
  }
  // A file that a setting names may be missing, which matters only if no others are given.
  const bool are_named =
      std::ranges::any_of(example_files, [](const ExampleFile& file) { return file.asked_at.has_value(); });
  if (!are_named || held_out_ != nullptr) return load_example_files(example_files);
  implied_.add_files(example_files);
}

void Loader::load_example_files(std::span<const ExampleFile> files) {
  for (const ExampleFile& file : files) {
    if (held_out_ != nullptr || files_.add(identity_of(file.path)))
      add_own_examples(read_examples({&file, 1}, database_));
  }
}

std::vector<Example> Loader::examples_in(wam::Source source) {
  const std::string name = source.name();
  if (label_of_file(name) != Label::None)
    return read_examples(std::move(source), database_, label_of_file(name));
  if (is_of_popper(name)) database_.syntax().set_swi(true);
  prover_.commit();
  ExampleText text(database_, prover_, is_of_popper(name));
  const absl::Cleanup finish = [this, outer = std::exchange(example_text_, &text)] { example_text_ = outer; };
  load(std::move(source));
  try {
    return text.finish(inferences_for_an_example());
  } catch (const wam::ClauseError& error) {
    throw wam::SourceError({name, {}}, error.what());
  }
}

void Loader::add_own_examples(std::span<const Example> examples) {
  held_out_ != nullptr ? held_out_->add(examples) : examples_.add(examples, ExampleStore::Origin::Folder);
}

// In YAP, which most tasks were written for, `not` is an operator. It is one here only within the task, since
// terms would otherwise be written with it.
void Loader::load_aleph_background(wam::Source source) {
  // One below the usual priority, which tells it from one that the task declares.
  constexpr int kPriority = 899;
  aleph_.note_task();
  wam::Syntax& syntax = database_.syntax();
  const Cell name = database_.atoms().intern("not");
  if (syntax.find(name, wam::Fixity::Prefix) != nullptr) return load(std::move(source));
  syntax.define(name, {wam::Fixity::Prefix, kPriority, 0, kPriority});
  const absl::Cleanup restore = [&] {
    const wam::Operator* const now = syntax.find(name, wam::Fixity::Prefix);
    if (now != nullptr && now->priority == kPriority) syntax.define(name, {});
  };
  load(std::move(source));
}

void Loader::load_boostsrl(const FolderFiles& files) {
  const std::filesystem::path positives =
      std::ranges::find(files.of_boostsrl, boostsrl::Role::Positives, [](const auto& file) {
        return file.second;
      })->first;
  if (held_out_ == nullptr && files_.contains(identity_of(positives))) return;
  expect_change();
  boostsrl::TaskReader reader(
      database_,
      {.is_new = [this](const std::filesystem::path& file) { return files_.add(identity_of(file)); },
       .add_clause = [this](wam::StoredTerm clause) { add_clause(clause); },
       .declare = [this](Cell functor) { database_.declare(functor); },
       .check_cancellation = [this] { cancellation_.check(); }});
  for (const auto& [file, role] : files.of_boostsrl) reader.read_file(file, role);
  boostsrl::Task task = reader.finish();
  let_undefined_calls_fail();
  if (held_out_ != nullptr) {
    implied_.keep_target(task.examples);
    return held_out_->add(task.examples);
  }
  files_.add(identity_of(positives));
  std::ranges::move(task.settings, std::back_inserter(settings_));
  implied_.add_of_boostsrl(task.examples, {positives, {}});
}

void Loader::find_implied_examples() {
  if (!examples_settled_ && !examples_.has_any_but_predicted()) {
    implied_.add_files(aleph_.take_example_files({}));
    if (predicting_ && (predicting_->term.is("predict", 1) || implied_.is_empty())) {
      examples_.set_predicted(predicted_examples());
    } else if (!implied_.is_empty()) {
      examples_.set_predicted(implied_.choose(settings_, warn_));
    }
  }
  examples_settled_ = true;
}

// A rule that gives examples may search longer than a query, but not for ever.
Cell Loader::inferences_for_an_example() const {
  constexpr std::uint64_t kBudgets = 10;
  constexpr std::uint64_t kMostInferences = std::uint64_t{1} << 50;
  return Cell::integer(static_cast<std::int64_t>(
      kBudgets * std::min<std::uint64_t>(options_.budget.inferences, kMostInferences)));
}

Cell Loader::predicted_functor() {
  if (!predicting_ || !predicting_->term[0].is_callable()) return {};
  return Cell::functor(database_.atoms().intern(predicting_->term[0].name()), predicting_->term[0].arity());
}

std::vector<Example> Loader::predicted_examples() {
  std::vector<Example> predicted;
  if (!predicting_) return predicted;
  const auto& [setting, place] = *predicting_;
  wam::Arena arena;
  try {
    const Cell goal = wam::make_term(
        arena, database_.atoms().intern("$predicted_examples"),
        {database_.atoms().intern(setting.name()), inferences_for_an_example(), Cell::slot(0)});
    wam::StoredTerm solved;
    if (const Proof proof = prover_.solve({goal, 1}, arena, solved); proof.result != Proof::Result::Succeeded)
      throw wam::ClauseError("the predicate that " + setting.name() +
                             "/1 names stopped while giving the examples: " + proof.reason);
    if (solved.variables > 0)
      throw wam::ClauseError("the examples that " + setting.name() + "/1 names must be ground");
    for (Cell rest = solved.root.argument(2); rest.is_list(); rest = rest.argument(1))
      predicted.push_back({database_.ground_terms().intern(rest.argument(0))});
    prover_.commit();
  } catch (const wam::ClauseError& error) {
    throw InputError(place, error.what());
  }
  return predicted;
}

}  // namespace hotpack::runtime
