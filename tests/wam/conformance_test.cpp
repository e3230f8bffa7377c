// Runs the files of tests/wam/conformance, and keeps the library, its tests and its manual in step.
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "tests/support/effort.hpp"
#include "tests/support/files.hpp"
#include "wam/builtins/library.hpp"
#include "wam/code/body.hpp"
#include "wam/text/reader.hpp"

namespace hotpack::tests {
namespace {

const std::filesystem::path kRoot = HOTPACK_SOURCE_DIR;
constexpr const char* kSubjects[] = {
    "control",          "terms",        "arithmetic", "text",    "lists",
    "database",         "io",           "errors",     "strings", "files",
    "more_lists",       "containers",   "solutions",  "lambdas", "term_libraries",
    "effect_libraries", "nonterminals", "coroutines", "clpfd",   "tabling",
    "attributes",       "limits",       "expansion"};

std::string file_of(const std::string& subject) {
  return kRoot / "tests/wam/conformance" / (subject + ".pl");
}

class Conformance : public testing::TestWithParam<const char*> {};

TEST_P(Conformance, EveryCaseHolds) {
  const std::string stress = " --gc-stress " + std::to_string(usual_or_brief(7, 97));
  for (const std::string& options : std::vector<std::string>{" --mode lazy", " --mode lazy" + stress,
                                                             " --mode native", " --mode native" + stress}) {
    const CommandResult result = TemporaryFolder().run("hotpack run '" + file_of("harness") + "' '" +
                                                       file_of(GetParam()) + "' -g check_all" + options);
    EXPECT_THAT(result.output, testing::MatchesRegex("[1-9][0-9]+ cases, 0 broken\n"));
    EXPECT_EQ(result.errors, "");
  }
}

INSTANTIATE_TEST_SUITE_P(Subjects, Conformance, testing::ValuesIn(kSubjects),
                         [](const auto& test) { return test.param; });

TEST(Harness, ReportsEachKindOfBrokenCase) {
  const TemporaryFolder folder;
  folder.write("wrong.pl",
               "yes(fail). no(true). all(X, X = 1, [2]). raises(true, _). raises(_ is a, "
               "instantiation_error). prints(write(a), b).");
  EXPECT_THAT(folder.run("hotpack run '" + file_of("harness") + "' wrong.pl -g check_all").output,
              testing::EndsWith("6 cases, 6 broken\n"));
}

TEST(Library, EveryPredicateIsDefinedTestedAndDocumented) {
  wam::Database database;
  wam::install_library(database);
  std::string cases;
  for (const char* subject : kSubjects) cases += read_file(file_of(subject));
  std::string manual;
  for (const char* page : {"prolog.md", "libraries.md"}) manual += read_file(kRoot / "docs" / page);
  for (const wam::Predicate* predicate : database.predicates(wam::Module::Library)) {
    const std::string name(database.atom_table().name(predicate->functor.name()));
    if (name.starts_with('$') || (!predicate->visible && !predicate->waits_for_file)) continue;
    EXPECT_TRUE(cases.find(name) != std::string::npos) << name << " has no test";
    EXPECT_TRUE(manual.find('`' + name + '/') != std::string::npos) << name << " is not in the manual";
  }
  for (const wam::Predicate* predicate : database.predicates(wam::Module::Library))
    database.load_library_for(*predicate);
  for (const auto* predicates :
       {&database.predicates(wam::Module::Library), &database.predicates_loaded_later()}) {
    for (const wam::Predicate* predicate : *predicates)
      EXPECT_NE(predicate->procedure.kind, wam::Procedure::Kind::Undefined)
          << database.indicator(predicate->functor);
  }
}

// Adds the predicates that a library's rule passes to another to be called, and that a user may replace.
void add_replaceable_arguments(const wam::Database& database, gc::Cell body, std::set<std::string>& found) {
  struct Part {
    gc::Cell goal;
    std::size_t extra;
    bool is_passed;
  };
  for (std::vector<Part> pending{{body, 0, false}}; !pending.empty();) {
    const auto [goal, extra, is_passed] = pending.back();
    pending.pop_back();
    if (wam::has_subgoals(wam::control_of(goal))) {
      for (const gc::Cell part : goal.arguments()) pending.push_back({part, 0, is_passed});
    }
    if (wam::control_of(goal) != wam::Control::Goal || goal.has_functor(wam::functors::kQualified)) continue;
    const gc::Cell functor = gc::Cell::functor(wam::functor_of(goal).name(), goal.arguments().size() + extra);
    const wam::Predicate* const callee = database.find_in_library(functor);
    if (callee == nullptr) continue;
    // bagof/3 takes a quantifier off, and does not call it.
    if (is_passed && !callee->core && database.indicator(functor) != "^/2" &&
        !database.atom_table().name(functor.name()).starts_with('$'))
      found.insert(database.indicator(functor));
    for (const auto [position, more] : callee->goal_arguments) {
      if (position < goal.arguments().size()) pending.push_back({goal.argument(position), more, true});
    }
  }
}

TEST(Library, PassesNoGoalThatAUserMayReplace) {
  wam::Database database;
  wam::install_library(database);
  for (const wam::Predicate* predicate : std::vector(database.predicates(wam::Module::Library)))
    database.load_library_for(*predicate);
  std::set<std::string> found;
  for (const auto* predicates :
       {&database.predicates(wam::Module::Library), &database.predicates_loaded_later()}) {
    for (const wam::Predicate* predicate : *predicates) {
      if (predicate->definition)
        predicate->definition->for_each_rule(
            [&](const wam::ClauseSource& rule) { add_replaceable_arguments(database, rule.body, found); });
    }
  }
  EXPECT_THAT(found, testing::IsEmpty());
}

// All files share one namespace, and any of them may be loaded without the others.
TEST(Library, NoFileDefinesOrNeedsAnothersPrivatePredicates) {
  wam::Database database;
  wam::install_library(database);
  std::map<std::string, std::filesystem::path> homes;
  for (const auto& file : std::filesystem::directory_iterator(kRoot / "wam/library")) {
    if (file.path().filename().string().starts_with("clpfd")) database.import_library("clpfd");
    wam::Reader reader(wam::Source::file(file.path()), database.syntax());
    for (wam::Arena arena; const std::optional<wam::StoredTerm> clause = reader.next(arena, database.atoms());
         arena.clear()) {
      if (clause->root.has_functor(wam::functors::kDirective)) continue;
      const std::string name = database.indicator(wam::functor_of(wam::split_clause(clause->root).head));
      EXPECT_EQ(homes.try_emplace(name, file.path()).first->second, file.path()) << name;
    }
  }
  std::set<std::size_t> files;
  for (const wam::Predicate* predicate : database.predicates(wam::Module::Library)) {
    if (!predicate->waits_for_file || !files.insert(*predicate->waits_for_file).second) continue;
    wam::Database alone;
    wam::install_library(alone);
    alone.load_library_for(*alone.predicates(wam::Module::Library)[static_cast<std::size_t>(
        std::ranges::find(database.predicates(wam::Module::Library), predicate) -
        database.predicates(wam::Module::Library).begin())]);
    for (const wam::Predicate* own : alone.predicates_loaded_later())
      EXPECT_TRUE(own->definition) << alone.indicator(own->functor);
  }
}

}  // namespace
}  // namespace hotpack::tests
