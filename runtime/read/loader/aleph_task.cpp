#include "runtime/read/loader/aleph_task.hpp"

#include <fmt/core.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/loader/folders.hpp"
#include "runtime/read/loader/loader.hpp"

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

}  // namespace

bool AlephTask::obey(wam::StoredTerm directive, const wam::Place& place) {
  if (!directive.root.is_callable()) return false;
  const wam::AtomTable& atoms = loader_.database().atom_table();
  const std::size_t arity = directive.root.arguments().size();
  const Term goal = Term::atom(std::string(atoms.name(wam::functor_of(directive.root).name())));
  if (is_named(goal, {"modeh", "modeb", "mode", "determination"})) {
    is_task_ |= arity == 2;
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
  } else {
    return (arity == 0 && mark_section(goal.name(), place)) ||
           (arity == 1 && is_task_ && is_named(goal, {"noset"}));
  }
  return true;
}

void AlephTask::set(const Term& name, const Term& value, const wam::Place& place) {
  if (!name.is("train_pos", 0) && !name.is("train_neg", 0))
    return loader_.add_setting(Term::compound("aleph_set", {name, value}), place);
  const Label label = name.is("train_pos", 0) ? Label::Positive : Label::Negative;
  std::erase_if(named_, [&](const ExampleFile& earlier) { return earlier.label == label; });
  for (const Term& file : value.as_list().value_or(std::vector{value})) {
    if (file.kind() != Term::Kind::Atom && !file.is_string())
      return loader_.warn(place, "expected the name of a file in single quotes, found " + value.text());
    named_.push_back({find_examples(file.name(), label, place), label, place});
  }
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
      if (std::error_code ignored;
          companion && named.asked_at && !std::filesystem::exists(named.path, ignored)) {
        loader_.warn(*named.asked_at, fmt::format("there is no file {}", named.path.string()));
      } else {
        files.push_back(named);
      }
    }
    if (companion && files.size() == before) files.push_back({*companion, label});
  }
  named_.clear();
  return files;
}

}  // namespace hotpack::runtime
