// Strings and the dialect, through the library and the command line.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;

constexpr const char* kColours =
    R"(colour("a", "red"). colour("b", "red"). colour("c", red). colour("d", red).)";
constexpr const char* kColourExamples = R"(pos(t("a")). pos(t("b")). neg(t("c")). neg(t("d")).)";

TEST(Strings, AreTermsOfTheirOwnKind) {
  const Term text = Term::string("a \"b\"\n");
  EXPECT_EQ(text.kind(), Term::Kind::String);
  EXPECT_EQ(text.name(), "a \"b\"\n");
  EXPECT_NE(text, Term::atom(text.name()));
  EXPECT_EQ(text.text(), R"("a \"b\"\n")");
  EXPECT_EQ(Term::parse(text.text(), Dialect::Swi), text);
  EXPECT_EQ(Term::parse("\"a\""), Term::parse("[97]"));
  EXPECT_EQ(parse_terms(":- set_prolog_flag(double_quotes, string). \"a\".").back().term, Term::string("a"));
}

TEST(Strings, PassIntoAnEngineAndOutOfIt) {
  Engine engine;
  const Term with_zero = Term::string(std::string("a\0", 2));
  for (const Term& value : {Term::string("a"), with_zero}) engine.add_clause(Term::compound("word", {value}));
  const Term query = Term::parse("?- word(W), string_length(W, 2)");
  const auto [found, reason] = engine.find_all(Term::variable("W"), query, std::nullopt, 5);
  EXPECT_EQ(found, std::vector{with_zero});
}

TEST(Dialect, DecidesHowAllTextIsRead) {
  const std::string queries =
      R"(t(X) :- colour(X, "red").  t([_]).  t(_) :- current_prolog_flag(dialect, swi).)";
  Options options;
  Engine usual = make_engine(options, kColours, kColourExamples);
  EXPECT_EQ(answers(usual, queries), (Lines{"1 2", "1 2 3 4", ""}));
  set_option(options, "dialect", "swi");
  Engine swi = make_engine(options, kColours, kColourExamples);
  EXPECT_EQ(answers(swi, queries), (Lines{"1 2", "", "1 2 3 4"}));
  EXPECT_THROW(set_option(options, "dialect", "yap"), Error);
}

TEST(Dialect, OfSwiLetsAnUnknownFlagFail) {
  EXPECT_EQ(
      TemporaryFolder().run(R"x(hotpack run --dialect swi -g '\+ current_prolog_flag(colour, _)')x").status,
      0);
}

TEST(Strings, SurviveInASavedTree) {
  Engine engine = make_engine({.dialect = Dialect::Swi}, kColours, kColourExamples);
  const Tree learned = tree_of(engine.learn({.settings = R"(minimal_cases(1). rmode(colour(+X, "red")).)"}));
  const Tree loaded = Tree::parse(learned.program());
  ASSERT_THAT(loaded.nodes().front().test, testing::SizeIs(1));
  EXPECT_EQ(loaded.nodes().front().test.front()[1], Term::string("red"));
  EXPECT_EQ(loaded.program(), learned.program());
}

TEST(Strings, SurviveInShardsThoughTheFlagWasSetBack) {
  const TemporaryFolder folder;
  const std::string data = R"(:- set_prolog_flag(double_quotes, string). name(a, "x").
                              :- set_prolog_flag(double_quotes, codes). name(b, "x").)";
  Engine engine = make_engine({}, data, "t(a). t(b).");
  engine.write_shards(folder.path() / "out", {.count = 1});
  const std::string goal = R"x(-g 'forall(name(_, N), print(N)), print("x")')x";
  EXPECT_EQ(folder.run("hotpack run out/common.pl out/shard-1.pl " + goal).output, "\"x\"[120][120]");
  engine.add_example(Term::compound("t", {Term::string("c")}));
  EXPECT_THAT([&] { engine.write_shards(folder.path() / "other", {.count = 1}); },
              testing::ThrowsMessage<Error>(HasSubstr("the examples hold strings")));
}

TEST(Strings, CountAgainstTheBudget) {
  Engine engine = make_engine({.budget = {.inferences = 200'000, .memory_bytes = std::size_t{1} << 20}},
                              "grow(S) :- string_concat(S, S, T), grow(T). "
                              "spin(N) :- number_string(N, _), M is N + 1, spin(M).",
                              "t(a).");
  Batch batch = engine.batch();
  batch.add("t(X) :- grow(X).  t(_) :- spin(0).");
  const Coverage coverage = engine.cover(batch);
  ASSERT_EQ(describe(coverage), (Lines{"?1", "?1"}));
  EXPECT_EQ(coverage.undecided(0).front().cause, Undecided::Cause::Memory);
  // Strings that are no longer needed are collected.
  EXPECT_EQ(coverage.undecided(1).front().cause, Undecided::Cause::Inferences);
}

TEST(Messages, OnlyErrorsAndWarningsArePrinted) {
  const CommandResult result = TemporaryFolder().run(
      "hotpack run -g \"print_message(warning, format('~w left', [2])), print_message(informational, a), "
      "print_message(error, error(oops('A'), _))\"");
  EXPECT_EQ(result.output, "");
  EXPECT_EQ(result.errors, "warning: 2 left\nerror: oops('A')\n");
}

}  // namespace
}  // namespace hotpack::tests
