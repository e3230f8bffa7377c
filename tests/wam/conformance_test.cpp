// Runs the files of tests/wam/conformance, and keeps the library, its tests and its manual in step.
#include <gmock/gmock.h>

#include "tests/support/files.hpp"
#include "wam/builtins/library.hpp"

namespace hotpack::tests {
namespace {

const std::filesystem::path kRoot = HOTPACK_SOURCE_DIR;
constexpr const char* kSubjects[] = {"control", "terms", "arithmetic", "text", "lists", "database", "io", "errors", "strings", "files",
 "more_lists", "containers", "solutions", "lambdas", "term_libraries", "effect_libraries", "nonterminals", "coroutines", "clpfd", "tabling", "attributes", "limits", "expansion"};

std::string file_of(const std::string& subject) {
  return kRoot / "tests/wam/conformance" / (subject + ".pl");
}

class Conformance : public testing::TestWithParam<const char*> {};

TEST_P(Conformance, EveryCaseHolds) {
  for (const char* options :
       {" --mode lazy", " --mode lazy --gc-stress 7", " --mode native", " --mode native --gc-stress 7"}) {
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
  const std::string manual = read_file(kRoot / "docs/prolog.md") + read_file(kRoot / "docs/text.md");
  for (const wam::Predicate* predicate : database.predicates(wam::Module::Library)) {
    const std::string name(database.atom_table().name(predicate->functor.name()));
    EXPECT_NE(predicate->procedure.kind, wam::Procedure::Kind::Undefined)
        << database.indicator(predicate->functor);
    if (!predicate->visible || name.starts_with('$')) continue;
    EXPECT_TRUE(cases.find(name) != std::string::npos) << name << " has no test";
    EXPECT_TRUE(manual.find('`' + name + '/') != std::string::npos) << name << " is not in docs/prolog.md";
  }
}

}  // namespace
}  // namespace hotpack::tests
