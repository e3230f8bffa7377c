#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

constexpr const char* kProgram = R"(
  car(1, a).  car(1, b).  car(2, c).  car(3, d).  car(3, e).
  load(b, 2).  load(c, 1).  load(d, 1).  load(e, 5).
  long(b).  long(e).
  boxed(C, box(C, _)).
)";

class OpenEnds : public testing::TestWithParam<std::tuple<Configuration, bool>> {
 protected:
  static Options options() {
    Options options = std::get<0>(GetParam()).options;
    options.gc_stress = std::get<1>(GetParam()) ? 1 : 0;
    return options;
  }

  // Also checks them against the same queries built afresh.
  Lines cover() {
    const std::uint64_t before = engine.statistics().goals.compiled;
    const Lines given = describe(engine.cover(batch));
    newly_compiled = engine.statistics().goals.compiled - before;
    std::string whole;
    for (std::size_t query = 0; query < batch.size(); ++query) whole += batch.text(query) + "\n";
    EXPECT_EQ(given, answers(reference, whole));
    return given;
  }
  void expect_compiled(std::uint64_t goals) const {
    if (options().mode > Mode::Wam) {
      EXPECT_EQ(newly_compiled, goals);
    }
  }

  Engine engine = make_engine(options(), kProgram, numbered_examples(4));
  Engine reference = make_engine({.mode = Mode::Meta}, kProgram, numbered_examples(4));
  Batch batch = engine.batch();
  std::uint64_t newly_compiled = 0;
};

TEST_P(OpenEnds, OnlyTheNewGoalsOfAQueryAreCompiled) {
  OpenEnd end = batch.add_open("e(T) :- car(T, C)");
  EXPECT_THAT(cover(), ElementsAre("1 2 3"));
  expect_compiled(1);
  const Statistics before = engine.statistics();
  EXPECT_EQ(before.native.entries > 0, options().mode == Mode::Native);

  end.extend("load(C, N), long(C)");
  EXPECT_THAT(cover(), ElementsAre("1 3"));
  expect_compiled(2);
  EXPECT_EQ(engine.statistics().gc.collections > before.gc.collections, options().gc_stress > 0);
  end.extend("N > 2.");
  EXPECT_THAT(cover(), ElementsAre("3"));
  expect_compiled(1);
  EXPECT_THAT(cover(), ElementsAre("3"));
  expect_compiled(0);
}

TEST_P(OpenEnds, APackGrowsByRefinementsAndNewQueries) {
  batch.add("e(T) :- car(T, C), long(C).");
  const OpenEnd car = batch.add_open("e(T) :- car(T, C)");
  EXPECT_THAT(cover(), ElementsAre("1 3", "1 2 3"));
  const OpenEnd loaded = car.refine("load(C, N)");
  loaded.refine("N =:= 1");
  EXPECT_EQ(car.refine("\\+ load(C, _)").query(), 4U);
  EXPECT_THAT(cover(), ElementsAre("1 3", "1 2 3", "1 2 3", "2 3", "1"));
  expect_compiled(3);
  loaded.refine("car(T, D), load(D, M), M > N");
  car.refine("C == c");
  batch.add("e(4).");
  EXPECT_THAT(cover(), ElementsAre("1 3", "1 2 3", "1 2 3", "2 3", "1", "3", "2", "4"));
  expect_compiled(4);
}

TEST_P(OpenEnds, NewGoalsSeeAndBindTheUnknownVariablesOfThePrefix) {
  OpenEnd end = batch.add_open("e(T) :- car(T, C), boxed(C, B), B = box(_, X)");
  cover();
  end.refine("var(X), load(C, X), B = box(_, 1)");
  end.extend("var(X), boxed(B, box(box(e, _), _))");
  EXPECT_THAT(cover(), ElementsAre("3", "2 3"));
}

TEST_P(OpenEnds, ANewCutPrunesThePrefixAndANewErrorSparesIt) {
  const OpenEnd end = batch.add_open("e(T) :- car(T, C)");
  cover();
  end.refine("!, load(C, _)");
  end.refine("C == c, C > 0");
  EXPECT_THAT(cover(), ElementsAre("1 2 3", "2 3", "?2"));
}

TEST_P(OpenEnds, AFaultyExtensionChangesNothing) {
  OpenEnd end = batch.add_open("e(T) :- car(T, c)");
  EXPECT_THROW(end.extend("long("), InputError);
  EXPECT_THROW(end.extend("fail. fail."), InputError);
  EXPECT_THROW(end.refine(""), InputError);
  EXPECT_THAT(cover(), ElementsAre("2"));
}

INSTANTIATE_TEST_SUITE_P(EveryMode, OpenEnds,
                         testing::Combine(testing::ValuesIn(every_mode()), testing::Bool()),
                         [](const auto& test) {
                           return std::get<0>(test.param).name + (std::get<1>(test.param) ? "_stressed" : "");
                         });

TEST(OpenEnd, CanBeExtendedWithoutLimit) {
  Engine engine = make_engine({.mode = Mode::Lazy}, "p(1).", numbered_examples(2));
  Batch batch = engine.batch();
  OpenEnd end = batch.add_open("e(E)");
  for (int round = 0; round < 1200; ++round) {
    end.extend("p(E)");
    ASSERT_THAT(describe(engine.cover(batch)), ElementsAre("1"));
  }
}

}  // namespace
}  // namespace hotpack::tests
