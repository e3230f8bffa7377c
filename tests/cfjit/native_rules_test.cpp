// Rules as native code must do what their bytecode does, down to the inferences that they charge.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "tests/support/effort.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_programs.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Key;

Options native_options() { return {.mode = Mode::Native, .threads = 1}; }

// All that can be seen of a query: its solutions, why it stopped, and what it cost.
// An unbound variable's name would show its address.
std::string observe(Engine& engine, const std::string& body, ExampleNumber example = 1) {
  const std::uint64_t before = engine.statistics().inferences.total;
  const Solutions solutions =
      engine.find_all(Term::parse("s(A, B)"), Term::parse("e(E) :- " + body), example, 50);
  std::string text;
  for (const Term& solution : solutions.found) text += solution.text() + ' ';
  const std::string reason =
      solutions.reason.substr(0, solutions.reason.find('_', solutions.reason.find('(')));
  const bool ran_out = !reason.empty() && !reason.starts_with("error") && !reason.starts_with("uncaught");
  return ran_out ? text + reason
                 : fmt::format("{}{} in {}", text, reason, engine.statistics().inferences.total - before);
}

TEST(NativeRules, RandomOnesGiveTheSolutionsOfBytecodeForTheSameInferences) {
  std::size_t with_solutions = 0;
  for (std::uint32_t seed = 1; seed <= repetitions(12) && !HasFailure(); ++seed) {
    const RandomCase test = (seed % 4 == 0 ? random_case : random_rules)(seed, 4);
    Options options{.mode = Mode::Lazy, .budget = {.inferences = 3000, .memory_bytes = 1 << 20}};
    Engine bytecode = make_engine(options, test.program_text(), test.example_text());
    options.mode = Mode::Native;
    options.gc_stress = seed % 3 == 0 ? 1 + (seed % 2 * 4) : 0;
    Engine native = make_engine(options, test.program_text(), test.example_text());
    for (const RandomCase::Query& query : test.queries) {
      for (ExampleNumber example = 1; example <= test.examples && !HasFailure(); ++example) {
        const std::string expected = observe(bytecode, query.conjunction(0), example);
        EXPECT_EQ(observe(native, query.conjunction(0), example), expected)
            << "seed " << seed << ", example " << example << ": " << query.conjunction(0) << '\n'
            << test.program_text();
        with_solutions += expected.starts_with("s(") ? 1 : 0;
      }
    }
    EXPECT_GT(native.statistics().native.rules, 0U);
    for (const auto& [refusal, count] : native.statistics().refusals)
      EXPECT_THAT(refusal, HasSubstr("model block"));
  }
  EXPECT_GT(with_solutions, 100U);
}

// A program's clauses are unfolded and prechecked, and the background's are not.
TEST(NativeRules, RandomOnesGiveTheSameAnswersAsAProgram) {
  for (std::uint32_t seed = 1; seed <= repetitions(6) && !HasFailure(); ++seed) {
    const RandomCase test = random_rules(seed, 8);
    Lines rules;
    std::string facts;
    for (const RandomCase::Clause& clause : test.clauses) {
      const bool is_rule = clause.text[0] == 'r' && std::isdigit(clause.text[1]) != 0;
      if (is_rule) rules.push_back("(" + clause.text + ")");
      if (!is_rule) facts += clause.text + ".\n";
    }
    RandomCase few = test;
    few.queries.resize(8);
    std::string programs;
    for (const RandomCase::Query& query : few.queries)
      programs += fmt::format("program([(e(E) :- {}), {}]).\n", query.conjunction(0), fmt::join(rules, ", "));
    Engine reference = make_engine({.mode = Mode::Meta, .budget = {.memory_bytes = 1 << 20}},
                                   test.program_text(), test.example_text());
    const Lines expected = answers(reference, few.query_text());
    std::vector<std::uint64_t> inferences;
    for (const Mode mode : {Mode::Lazy, Mode::Native}) {
      Engine engine = make_engine(
          {.mode = mode, .budget = {.memory_bytes = 1 << 20}, .gc_stress = seed % 3 == 0 ? 3U : 0U}, facts,
          test.example_text());
      EXPECT_EQ(answers(engine, programs), expected) << "seed " << seed << '\n' << test.program_text();
      EXPECT_EQ(engine.statistics().native.rules > 0, mode == Mode::Native);
      inferences.push_back(engine.statistics().inferences.total);
    }
    EXPECT_EQ(inferences[0], inferences[1]) << "seed " << seed;
  }
}

TEST(NativeRules, EveryBudgetEndsWhereItDoesInBytecode) {
  constexpr const char* kGraph = R"(
    edge(1, 2). edge(1, 3). edge(2, 3). edge(3, 1). edge(3, 4).
    path(A, A, _).
    path(A, B, Seen) :- edge(A, C), \+ memberchk(C, Seen), path(C, B, [C|Seen]).
    fan(A, N) :- findall(B, edge(A, B), Bs), length(Bs, N), catch(_ is 1 // (N - 1), _, true).)";
  std::set<std::string> endings;
  for (std::uint64_t inferences = 1; inferences <= 250; ++inferences) {
    Engine bytecode = make_engine({.mode = Mode::Lazy, .budget = {inferences}}, kGraph, "e(1).");
    Engine native = make_engine({.mode = Mode::Native, .budget = {inferences}}, kGraph, "e(1).");
    const std::string expected = observe(bytecode, "path(E, A, [E]), fan(A, B)");
    ASSERT_EQ(observe(native, "path(E, A, [E]), fan(A, B)"), expected) << inferences;
    endings.insert(expected.substr(0, expected.rfind(')') + 1));
    const char* const queries = "e(E) :- path(E, 4, [E]), fan(E, 2). e(E) :- path(E, A, [E]), fan(A, 3).";
    ASSERT_EQ(answers(native, queries), answers(bytecode, queries)) << inferences;
  }
  // Each of the four solutions was the last under some budget, and some budgets gave none.
  EXPECT_EQ(endings.size(), 5U);
}

TEST(NativeRules, ARecursionTenMillionDeepEndsAsInBytecode) {
  const TemporaryFolder folder;
  folder.write("deep.pl", R"(
    depth(0, 0) :- !.
    depth(N, D) :- M is N - 1, depth(M, E), D is E + 1.
    open_choices(0) :- !.
    open_choices(N) :- M is N - 1, ( true ; true ), open_choices(M).
    garbage(0) :- !.
    garbage(N) :- X = f(N, [N, N]), X = f(M, _), L is M - 1, garbage(L).
    once_deep(N) :- garbage(N), true.)");
  const std::uint32_t millions = usual_or_brief(10, 1);
  const std::uint32_t depth = millions * 1'000'000;
  for (const auto& [goal, ending] : std::vector<std::pair<std::string, std::string>>{
           {fmt::format("'depth({}, D), print(D)' --max-memory 1GB", depth), std::to_string(depth)},
           {fmt::format("'depth({}, _)' --max-memory {}MB", depth, 20 * millions), "memory"},
           {fmt::format("'open_choices({})' --max-memory {}MB", depth, 20 * millions), "memory"},
           {fmt::format("'once_deep({}), print(done)' --max-memory 8MB", depth), "done"}}) {
    for (const char* mode : {"lazy", "native"})
      EXPECT_THAT(folder.run(fmt::format("hotpack run deep.pl --mode {} -g {} 2>&1", mode, goal)).output,
                  HasSubstr(ending))
          << mode << goal;
  }
}

TEST(NativeRules, SeeClausesAddedToWhatTheyInlined) {
  Engine engine = make_engine(
      native_options(), "small(X) :- X < 2. known(1). p(X) :- small(X). q(X) :- known(X). r(X) :- later(X).",
      numbered_examples(3));
  const char* const queries = "e(X) :- once(p(X)). e(X) :- once(q(X)). e(X) :- once(r(X)).";
  EXPECT_THAT(answers(engine, queries), ElementsAre("1", "1", "?1 ?2 ?3"));
  Batch batch = engine.batch();
  batch.add(queries);
  ASSERT_THAT(engine.explain(batch), HasSubstr("% inlines small/1"));
  engine.load_text("small(X) :- X > 2. known(2). later(X) :- X > 1.");
  EXPECT_THAT(answers(engine, queries), ElementsAre("1 3", "1 2", "2 3"));
}

TEST(NativeRules, SeeWhatGoalsAssertOverWhatTheyInlined) {
  Engine engine = make_engine(native_options(), R"(
    :- dynamic seen/1, rule/1.
    seen(1).  rule(X) :- X =:= 1.
    fact(X) :- assertz(seen(2)), seen(X).
    by_rule(X) :- retract((rule(_) :- _)), assertz(rule(3)), rule(X).
    library(X) :- ( X = 1 ; X = 2 ; X = 3 ), last([1], X).
    in_place(X) :- assertz(last(_, 2)), findall(Y, last([1], Y), [X]).)",
                              numbered_examples(3));
  EXPECT_THAT(answers(engine, R"(
    e(X) :- fact(X).  e(X) :- by_rule(X).  e(X) :- in_place(X).
    e(E) :- library(X), assertz(last(_, 3)), X = E.)"),
              ElementsAre("1 2", "3", "2", "1 3"));
}

TEST(NativeRules, JoinAbandonedToAProgramThatReplacesWhatTheyInlined) {
  Engine engine = make_engine(native_options(), "small(X) :- X < 2. p(X) :- small(X), !. q(X) :- call(p, X).",
                              numbered_examples(3));
  EXPECT_THAT(
      answers(engine,
              "e(X) :- q(X). :- flush. program([(e(X) :- q(X)), small(3)]). :- flush. e(X) :- q(X), q(X)."),
      ElementsAre("1", "3", "1"));
}

TEST(NativeRules, TakeManyArgumentsAndLargeTerms) {
  const std::string numbers = repeat("{0}, ", 300);
  Engine engine = make_engine(native_options(),
                              fmt::format(R"(
    turn(0, A, _, _, _, _, _, _, _, A) :- !.
    turn(N, A, B, C, D, E, F, G, H, R) :- M is N - 1, again(M, B, C, D, E, F, G, H, A, R).
    again(N, A, B, C, D, E, F, G, H, R) :- turn(N, A, B, C, D, E, F, G, H, S), R = S.
    long([{0} 0], _).  open([{0} X], X).  big(X, Y) :- Y is X * 100000000000000000000 // 3.0e0.)",
                                          numbers),
                              "e(1).");
  EXPECT_THAT(observe(engine, "turn(10, a, b, c, d, e, f, g, h, A), long(L, _), open(L, B)"),
              testing::StartsWith("s(c, 0) "));
  EXPECT_THAT(observe(engine, "big(1, A)"), HasSubstr("type_error"));
  EXPECT_THAT(engine.statistics().refusals, testing::IsEmpty());
}

TEST(NativeRules, OneThatIsTooLargeStaysBytecodeAndSaysSo) {
  Engine engine =
      make_engine(native_options(), repeat("wide({0}, X) :- X > {0}. ", 500), numbered_examples(3));
  EXPECT_THAT(answers(engine, "e(X) :- wide(2, X)."), ElementsAre("3"));
  EXPECT_THAT(engine.statistics().refusals, ElementsAre(Key("wide/2: it is too large")));
  Batch batch = engine.batch();
  batch.add("e(X) :- wide(2, X).");
  EXPECT_THAT(engine.explain(batch), HasSubstr("== No native code for wide/2\nit is too large"));
}

constexpr const char* kCounting =
    "count(0) :- !. count(N) :- M is N - 1, count(M). even(E) :- count(100000), E mod 2 =:= 0.";

TEST(NativeRules, GetHotUnderCoverLearnAndProve) {
  const ScopedVariable cold("HOTPACK_CACHE", "off");
  const std::vector<std::function<void(Engine&)>> jobs{
      [](Engine& engine) { EXPECT_THAT(answers(engine, "e(E) :- even(E)."), ElementsAre("2 4")); },
      [](Engine& engine) { engine.learn(); },
      [](Engine& engine) { EXPECT_EQ(engine.prove("even(2)").result, Proof::Result::Succeeded); }};
  for (const auto& job : jobs) {
    Engine engine = make_engine({.optimizations = {.answer_reuse = false}}, kCounting,
                                "neg(e(1)). pos(e(2)). neg(e(3)). pos(e(4)).");
    engine.load_text(
        ":- modeh(1, e(+key)). :- modeb(1, even(+key)). :- determination(e/1, even/1). :- set(depth, inf).");
    for (int round = 0; round < 3000 && engine.statistics().native.rules == 0 && !HasFailure(); ++round) {
      job(engine);
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    job(engine);
    EXPECT_GT(engine.statistics().native.rules, 0U);
    EXPECT_GT(engine.statistics().inferences.native, 0U);
  }
}

TEST(NativeRules, RunTakesAModeAndWritesStatistics) {
  const TemporaryFolder folder;
  folder.write("count.pl", kCounting);
  const auto figures = [&](const std::string& options) {
    return nlohmann::json::parse(folder.run("hotpack run count.pl --stats /dev/stdout " + options).output);
  };
  const nlohmann::json native = figures("--mode native -g 'even(2)'");
  const nlohmann::json lazy = figures("--mode lazy -g 'even(2)'");
  EXPECT_EQ(native["native"]["rules"], 2);
  EXPECT_EQ(lazy["native"]["rules"], 0);
  EXPECT_EQ(native["inferences"]["total"], lazy["inferences"]["total"]);
  EXPECT_GE(native["inferences"]["native"], 100'000);
  EXPECT_GT(figures("-g 'even(1)'")["seconds"]["eval"], 0);
  EXPECT_THAT(folder.run("hotpack run count.pl -g true --stats count.pl").errors,
              HasSubstr("this file is an input"));
}

TEST(NativeRules, AreShownByExplainAndCountedByCompare) {
  const TemporaryFolder folder;
  folder.write("count.pl", kCounting);
  folder.write("examples.pl", "e(1). e(2).");
  folder.write("queries.pl", "e(E) :- even(E). program([(e(E) :- E > 1, !), (e(E) :- F is E + 1, e(F))]).");
  const std::string inputs = " count.pl --examples examples.pl --queries queries.pl";
  EXPECT_THAT(
      folder.run("hotpack explain" + inputs).output,
      AllOf(HasSubstr("== Cluster of even/1\n% inlines count/1\n"), HasSubstr("== LLVM IR of count/1\n"),
            HasSubstr("musttail call ghccc"), HasSubstr("== Machine code of e/1 of query 2\n")));
  const auto modes = nlohmann::json::parse(
      folder.run("hotpack compare --modes lazy,native --format json" + inputs).output)["modes"];
  EXPECT_EQ(modes[0]["native_share"], 0);
  EXPECT_GT(modes[1]["native_share"], 0.99);
}

}  // namespace
}  // namespace hotpack::tests
