#include "runtime/read/loader/aleph_task.hpp"

#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/loader/folders.hpp"
#include "runtime/read/loader/loader.hpp"
#include "wam/text/unicode.hpp"

namespace hotpack::runtime {
namespace {

bool is_named(const Term& term, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, term.name()) > 0;
}

const char* extension_for(Label label) { return label == Label::Positive ? ".f" : ".n"; }

// Aleph looks where it was started, which is mostly the folder of the task.
std::filesystem::path find_examples(const std::string& name, Label label, const wam::Place& place) {
  std::filesystem::path beside = std::filesystem::path(place.file).parent_path() / name;
  for (const std::string& start : {beside.string(), name}) {
    for (const char* ending : {"", extension_for(label), ".gz"}) {
      std::error_code ignored;
      if (std::filesystem::is_regular_file(start + ending, ignored)) return start + ending;
    }
  }
  return beside;
}

// One name or a list of them. In double quotes a name may have become codes, and '' is Aleph's word for none.
std::vector<std::string> names_of_files(const Term& value, const wam::Place& place) {
  std::vector<std::string> names;
  std::string of_codes;
  for (const Term& item : value.as_list().value_or(std::vector{value})) {
    if (const std::int64_t code = item.as_integer().value_or(-1); item != value && wam::is_character(code)) {
      wam::append_utf8(of_codes, static_cast<char32_t>(code));
    } else if (item.kind() == Term::Kind::Atom || item.is_string()) {
      names.push_back(item.name());
    } else {
      throw wam::SourceError(place, "expected the name of a file in single quotes, found " + value.text());
    }
  }
  names.push_back(of_codes);
  std::erase(names, "");
  return names;
}

bool is_missing_file(const ExampleFile& file) {
  std::error_code ignored;
  return !std::filesystem::exists(file.path, ignored);
}

}  // namespace

bool AlephTask::obey(wam::StoredTerm directive, const wam::Place& place) {
  if (!directive.root.is_callable()) return false;
  const wam::AtomTable& atoms = loader_.database().atom_table();
  const std::size_t arity = directive.root.arguments().size();
  const Term goal = Term::atom(std::string(atoms.name(wam::functor_of(directive.root).name())));
  if (is_named(goal, {"modeh", "modeb", "mode", "determination"})) {
    is_task_ |= arity == 2;
    if (is_task_ && !std::exchange(has_modes_, true)) loader_.add_setting(Term::atom("aleph_task"), place);
    loader_.add_setting(directive.root, place);
  } else if (is_named(goal, {"set", "aleph_set"})) {
    if (arity == 2)
      set(to_public(directive.root.argument(0), atoms), to_public(directive.root.argument(1), atoms), place);
  } else if (arity == 1 && is_task_ &&
             is_named(goal,
                      {"lazy_evaluate", "positive_only", "commutative", "symmetric", "abducible", "model"})) {
    loader_.add_setting(Term::compound("aleph", {goal}), place);
  } else if (arity == 0 && is_named(goal, {"aleph", "begin_bg", "end_bg", "aleph_read_all"})) {
    is_task_ = true;
  } else if (arity == 1 && is_task_ && is_named(goal, {"noset"})) {
    set(to_public(directive.root.argument(0), atoms), std::nullopt, place);
  } else {
    return arity == 0 && mark_section(goal.name(), place);
  }
  return true;
}

void AlephTask::set(const Term& name, const std::optional<Term>& value, const wam::Place& place) {
  if (!is_named(name, {"train_pos", "train_neg", "test_pos", "test_neg"})) {
    return loader_.add_setting(
        value ? Term::compound("aleph_set", {name, *value}) : Term::compound("aleph_noset", {name}), place);
  }
  const Label label = name.name().ends_with("pos") ? Label::Positive : Label::Negative;
  std::vector<ExampleFile>& files = name.name().starts_with("test") ? tests_ : named_;
  std::erase_if(files, [&](const ExampleFile& earlier) { return earlier.label == label; });
  for (const std::string& file : value ? names_of_files(*value, place) : std::vector<std::string>())
    files.push_back({find_examples(file, label, place), label, place});
}

bool AlephTask::mark_section(std::string_view name, const wam::Place& place) {
  const bool begins = name == "begin_in_pos" || name == "begin_in_neg";
  if (!begins && name != "end_in_pos" && name != "end_in_neg") return false;
  const Label label = name.ends_with("pos") ? Label::Positive : Label::Negative;
  if (begins || (section_ && section_->label != label)) expect_no_section();
  is_task_ = true;
  if (begins) {
    section_ = {label, place};
    return true;
  }
  if (!section_) throw wam::SourceError(place, "this ends a section of examples that was not begun");
  loader_.add_own_examples(section_->examples);
  section_.reset();
  return true;
}

void AlephTask::expect_no_section() const {
  if (section_) {
    throw wam::SourceError(section_->place, fmt::format("this section of examples has no end_in_{}",
                                                        section_->label == Label::Positive ? "pos" : "neg"));
  }
}

bool AlephTask::take_own(wam::StoredTerm clause, const wam::Reader& reader) {
  if (section_) {
    section_->examples.push_back(example_of(clause, section_->label, reader, loader_.database()));
    return true;
  }
  // Ground facts are data, whatever their name.
  if (clause.variables == 0 && !clause.root.has_functor(wam::functors::kRule)) return false;
  const Cell head = wam::split_clause(clause.root).head;
  if (!head.is_callable()) return false;
  const std::string_view name = loader_.database().atom_table().name(wam::functor_of(head).name());
  const std::size_t arity = head.arguments().size();
  const bool is_constraint = arity == 0 && (name == "false" || name == "aleph_false");
  if (is_constraint || (arity == 1 && name == "prune") || (arity == 2 && name == "refine") ||
      (arity == 3 && name == "cost")) {
    loader_.add_setting(Term::compound("aleph", {Term::atom(fmt::format("{}/{}", name, arity))}),
                        reader.place());
  }
  if (is_constraint) {
    const Term body = to_public(wam::split_clause(clause.root).body, loader_.database().atom_table());
    loader_.add_setting(Term::compound("aleph_constraint", {body}), reader.place());
  }
  // The others stay in the program, which may call them. This one would make false/0 succeed.
  return is_constraint && name == "false";
}

std::vector<ExampleFile> AlephTask::take_example_files(const std::filesystem::path& file) {
  std::vector<ExampleFile> files;
  for (const Label label : {Label::Positive, Label::Negative}) {
    const auto companion =
        extension_of(file) == ".b" ? companion_of(file, extension_for(label)) : std::nullopt;
    const std::size_t before = files.size();
    for (const ExampleFile& named : named_) {
      if (named.label != label) continue;
      // Tasks are passed on with the paths of their authors' machines.
      const bool has_moved =
          companion && is_missing_file(named) && stem_of(named.path) == stem_of(*companion);
      files.push_back(has_moved ? ExampleFile{*companion, label} : named);
    }
    if (companion && files.size() == before) files.push_back({*companion, label});
  }
  named_.clear();
  return files;
}

std::vector<ExampleFile> AlephTask::test_files() const {
  if (tests_.empty() || !std::ranges::all_of(tests_, is_missing_file)) return tests_;
  loader_.warn(tests_.front().asked_at.value_or(wam::Place()),
               fmt::format("there is no file {}, so nothing is tested", tests_.front().path.string()));
  return {};
}

}  // namespace hotpack::runtime
