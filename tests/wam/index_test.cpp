// A call finds its clauses by whatever it has bound. Inferences show it: without an index each try is one.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

class LargePredicates : public testing::TestWithParam<Configuration> {
 protected:
  static constexpr std::size_t kClauses = 5000;

  // Calls `goal` for each N, within a budget that is linear in the clauses.
  static void expect_found(const std::string& program, const std::string& setup, const std::string& goal) {
    Options options = GetParam().options;
    options.budget.inferences = 25 * kClauses;
    Engine engine = make_engine(options, fmt::format("{} found(N) :- {}.", program, goal), "e.");
    EXPECT_THAT(answers(engine, fmt::format("e :- {0}, forall(between(1, {1}, N), found(N)), \\+ found(0).",
                                            setup, kClauses)),
                ElementsAre("1"))
        << goal;
  }

  static void expect_found_however_stored(const std::string& head, const std::string& goal) {
    const std::string numbered = fmt::format(fmt::runtime(head), "N");
    expect_found(repeat(head + ". ", kClauses), "true", goal);
    expect_found(repeat(head + " :- integer({0}). ", kClauses), "true", goal);
    expect_found("", fmt::format("forall(between(1, {}, N), assertz({}))", kClauses, numbered), goal);
  }
};

TEST_P(LargePredicates, AreSearchedByALateArgument) {
  expect_found_however_stored("p(a, b, c, d, e, {0})", "p(a, b, c, d, _, N)");
}

TEST_P(LargePredicates, AreSearchedByAValueInsideAnArgument) {
  expect_found_however_stored("p(cell({0}, x), {0})", "p(cell(N, _), _)");
  expect_found_however_stored("p(a, [x, f({0})])", "p(_, [_, f(N)])");
  expect_found_however_stored("p(a(b(c(d(e({0}))))))", "p(a(b(c(d(e(N))))))");
}

TEST_P(LargePredicates, AreSearchedByTwoArgumentsThatSayLittleAlone) {
  const std::string setup = "forall((between(1, 5000, N), R is N // 70, C is N mod 70), assertz(at(R, C)))";
  expect_found("", setup, "R is N // 70, C is N mod 70, retract(at(R, C))");
}

TEST_P(LargePredicates, AreSearchedWhileTheyGrow) {
  expect_found(":- dynamic seen/2.", "true",
               "N > 0, \\+ seen(_, N), assertz(seen(k, N)), clause(seen(_, N), true)");
}

INSTANTIATE_TEST_SUITE_P(EveryMode, LargePredicates, testing::ValuesIn(every_mode()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace hotpack::tests
