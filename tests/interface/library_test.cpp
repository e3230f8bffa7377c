// What a learner that links the library relies on.
#include <gmock/gmock.h>

#include <thread>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Terms, AreBuiltComparedAndWritten) {
  const Term x = Term::variable("X");
  const Term goal =
      Term::compound("p", {x, Term::atom("It's"), Term::list(std::array{Term::floating(1), x})});
  EXPECT_EQ(goal.text(), R"(p(X, 'It\'s', [1.0, X]))");
  EXPECT_EQ(Term::parse(goal.text()), goal);
  EXPECT_EQ(Term::parse(goal.text()).hash(), goal.hash());
  EXPECT_NE(Term::integer(1), Term::floating(1));
  EXPECT_THAT(goal.variables(), ElementsAre(x));
  EXPECT_EQ(Term::clause(goal[1], std::array{x, x}).clause_text(), R"('It\'s' :- X, X.)");
  EXPECT_EQ(Term::integer("-123456789012345678901234567890").digits(), "-123456789012345678901234567890");
  EXPECT_THROW(Term::variable("x"), Error);
  EXPECT_THROW(Term::integer("1e3"), Error);
  EXPECT_THROW(goal[3], Error);
  EXPECT_THAT([] { Term::parse("a. b"); },
              ThrowsMessage<InputError>(HasSubstr("<term>:1:4: expected only one")));
}

TEST(Terms, WithTheLearnersMarksReadBackHereAndElsewhere) {
  EXPECT_EQ(Term::compound("-", {Term::atom("#"), Term::integer(0)}).text(), "(#)-0");
  EXPECT_EQ(Term::parse("p(#a, +-b)").text(), "p(#(a), +-(b))");
}

TEST(Terms, MayBeOfAnyDepth) {
  const Term list = Term::list(std::vector(300'000, Term::variable("X")));
  const Term ground = list.replace(
      [](const Term& part) { return part.is_variable() ? std::optional(Term()) : std::nullopt; });
  EXPECT_TRUE(ground.is_ground());
  EXPECT_EQ(Term::parse(ground.text()), ground);
}

TEST(Library, TakesFactsExamplesAndQueriesAsTerms) {
  Engine engine;
  const auto car = [](const Term& train) { return Term::compound("car", {train, Term::atom("a")}); };
  const auto east = [](const Term& train) { return Term::compound("east", {train}); };
  engine.add_clause(car(Term::integer(1)));
  EXPECT_EQ(engine.add_example(east(Term::integer(1)), Label::Positive), 1U);
  EXPECT_EQ(engine.add_example(east(Term::integer(2))), 2U);
  EXPECT_THROW(engine.add_example(east(Term::variable())), Error);
  Batch batch = engine.batch();
  batch.add(Term::clause(east(Term::variable("T")), std::array{car(Term::variable("T"))}));
  EXPECT_THAT(describe(engine.cover(batch)), ElementsAre("1"));
  engine.add_clause(car(Term::integer(2)));
  EXPECT_THAT(describe(engine.cover(batch)), ElementsAre("1 2"));
  EXPECT_THROW(Engine().cover(batch), Error);
}

TEST(Library, FindsAllSolutions) {
  Engine engine = make_engine({}, "p(1, a). p(1, b). p(1, a). p(2, c).", numbered_examples(2));
  const auto find = [&](const char* query, std::size_t limit) {
    const auto [found, reason] = engine.find_all(Term::variable("X"), Term::parse(query), 1, limit);
    return Term::list(found).text() + reason;
  };
  EXPECT_EQ(find("e(E) :- p(E, X)", 9), "[a, b]");
  EXPECT_EQ(find("?- between(1, inf, X)", 3), "[1, 2, 3]");
  EXPECT_EQ(find("?- p(2, X) ; throw(late)", 9), "[c]uncaught exception: late");
}

TEST(Library, StopsAtTheKthCoveredExampleForAnyThreads) {
  for (auto [name, options] : every_mode()) {
    for (const unsigned threads : {1U, 3U}) {
      options.threads = threads;
      Engine engine = make_engine(options, "", numbered_examples(9000));
      Batch batch = engine.batch();
      batch.add("e(E) :- 0 =:= E mod 2500. e(7). e(E) :- 6 / (E - 2) > 0, E \\= 4 ; E == 9, throw(unseen).");
      const Coverage coverage = engine.cover(batch, {.stop_after = 2});
      EXPECT_THAT(describe(coverage), ElementsAre("2500 5000", "7", "3 5 ?2")) << name;
      EXPECT_EQ(coverage.stopped_at(1), std::nullopt);
      EXPECT_EQ(coverage.answer(0, 4999), Answer::NotCovered);
      EXPECT_EQ(coverage.answer(0, 7500), Answer::Skipped);
    }
  }
}

class Cancelling : public testing::TestWithParam<Configuration> {
 protected:
  Cancelling() {
    Options options = GetParam().options;
    options.threads = 2;
    options.budget.inferences = UINT64_MAX;
    engine.set_options(options);
    endless.add("e(E) :- loop(E). e(E) :- E > 1.");
  }

  Engine engine = make_engine({}, "loop(E) :- loop(E).", numbered_examples(5000));
  Batch endless = engine.batch();
};

TEST_P(Cancelling, FromAnotherThreadEndsTheCallAndLeavesTheEngineUsable) {
  {
    // A request that comes before the call does nothing, so it is repeated.
    const std::jthread canceller([&](const std::stop_token& done) {
      for (; !done.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(5)))
        engine.cancel();
    });
    EXPECT_THROW(engine.cover(endless), Cancelled);
  }
  engine.cancel();
  EXPECT_THAT(answers(engine, "e(E) :- E < 3."), ElementsAre("1 2"));
}

TEST_P(Cancelling, ByAProgressHandlerThatThrows) {
  const auto give_up = [](double /*done*/) {
    // By then the other worker is in the loop.
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    throw std::range_error("enough");
  };
  EXPECT_THROW(engine.cover(endless, {.on_progress = give_up}), std::range_error);
  EXPECT_THAT(answers(engine, "e(E) :- E < 3."), ElementsAre("1 2"));
}

INSTANTIATE_TEST_SUITE_P(EveryMode, Cancelling, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

TEST(Library, ReportsProgressThatNeverFallsAndRefusesWorkFromTheHandler) {
  Engine engine = make_engine({.threads = 1}, "", numbered_examples(256));
  Batch batch = engine.batch();
  batch.add("e(E) :- E > 1.");
  std::vector<double> shares;
  engine.cover(batch, {.on_progress = [&](double done) {
                 shares.push_back(done);
                 EXPECT_THAT([&] { engine.cover(batch); }, ThrowsMessage<Error>(HasSubstr("busy")));
               }});
  ASSERT_FALSE(shares.empty());
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_LE(shares.back(), 1);
}

TEST(Library, SetsOptionsByName) {
  Options options;
  set_option(options, "mode", "cf");
  set_option(options, "timeout", "0.5");
  set_option(options, "optimize", "false");
  EXPECT_EQ(options.mode, Mode::ControlFlow);
  EXPECT_EQ(options.budget.seconds, 0.5);
  EXPECT_FALSE(options.optimizations.sibling_fusion);
  EXPECT_THAT([&] { set_option(options, "threads", "-1"); }, ThrowsMessage<Error>(HasSubstr("found '-1'")));
  EXPECT_THAT([&] { set_option(options, "speed", "1"); },
              ThrowsMessage<Error>(HasSubstr("no option 'speed'")));
}

}  // namespace
}  // namespace hotpack::tests
