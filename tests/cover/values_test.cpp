// The values of queries, and the folds that give them.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Values values_of(Engine& engine, std::string_view queries, const ValueOptions& options = {}) {
  Batch batch = engine.batch();
  batch.add(queries);
  return engine.values(batch, options);
}

// For each query, its cells as "1|?||a".
Lines columns_of(const Values& values) {
  Lines lines(values.query_count());
  for (std::size_t query = 0; query < lines.size(); ++query) {
    for (std::size_t row = 0; row < values.examples().size(); ++row)
      lines[query] +=
          (row > 0 ? "|" : "") + (values.is_undecided(row, query) ? "?" : values.text(row, query));
  }
  return lines;
}

constexpr const char* kSales = R"(
  sale(ann, tea, 2, 1). sale(ann, jam, 5, 3). sale(ann, tea, 2, 3). sale(ann, tea, 2, 3). sale(ann, pan, 30, 9).
  sale(bob, jam, 4, 2). sale(bob, pan, '', 8).
  food(tea). food(jam).
  cheap(P) :- sale(_, P, X, _), number(X), X < 5.)";
constexpr const char* kSaleMoments = "e(ann, 3). e(ann, 9). e(bob, 2). e(bob, 9). e(eve, 9).";

class ValuesInEveryConfiguration : public testing::TestWithParam<Configuration> {
 protected:
  static Lines on_sales(std::string_view queries) {
    Engine engine = make_engine(GetParam().options, kSales, kSaleMoments);
    return columns_of(values_of(engine, queries));
  }
};

TEST_P(ValuesInEveryConfiguration, AreThoseOfTheFirstSolution) {
  EXPECT_THAT(
      on_sales(R"(
    value(e(C, _), P) :- sale(C, P, _, _).
    value(e(C, _), P) :- sale(C, P, X, _), X > 4.
    value(e(ann, At), f(At, "a", 1.5)).
    value(e(C, At), V) :- atom_concat(C, At, V), \+ sale(C, _, _, At).
    value(e(_, At), V) :- V is 2 ** (At * 8), At > 3, !.
    program([(value(e(C, _), V) :- size(C, V)), (size(C, V) :- atom_length(C, V))]).)"),
      ElementsAre("tea|tea|jam|jam|", "jam|jam|?|?|", "f(3,[97],1.5)|f(9,[97],1.5)|||", "|||bob9|eve9",
                  "|4722366482869645213696||4722366482869645213696|4722366482869645213696", "3|3|3|3|3"));
}

TEST_P(ValuesInEveryConfiguration, CountEachSolutionInTheWindow) {
  EXPECT_THAT(on_sales(R"(
    value(e(C, At), V) :- aggregate_all(count, (sale(C, _, _, T), T =< At, T > At - 6), V).
    value(e(C, At), V) :- aggregate_all(count, (sale(C, _, _, T), T < At, T >= At - 6), V).
    value(e(C, At), V) :- aggregate_all(sum(X), (sale(C, _, X, T), T =< At), V).
    value(e(C, At), V) :- aggregate_all(sum(X), (sale(C, P, X, T), T =< At, food(P)), V).
    value(e(C, At), V) :- aggregate_all(max(X), (sale(C, _, X, T), T =< At, number(X)), V).
    value(e(C, At), V) :- aggregate_all(max(T, P), (sale(C, P, _, T), T =< At), max(_, V)).
    value(e(C, At), V) :- aggregate_all(count, distinct(P, (sale(C, P, _, T), T =< At)), V).
    value(e(C, At), V) :- aggregate_all(count, (sale(C, P, _, T), T =< At, cheap(P)), V).
    value(e(C, At), V) :- aggregate_all(r(sum(T), count), (sale(C, _, _, T), T =< At), r(S, N)), N > 0, V is S / N.)"),
              ElementsAre("4|1|1|1|0", "1|3|0|1|0", "11|41|4|?|0", "11|11|4|4|0", "5|30|4|4|",
                          "jam|pan|jam|pan|", "2|3|1|2|0", "10|10|1|1|0", "2.5|3.8|2|5|"));
}

TEST_P(ValuesInEveryConfiguration, AreGivenForModelBlocks) {
  Engine engine =
      make_engine(GetParam().options,
                  "p(9). begin(model(a)). p(1). p(2). end(model(a)). begin(model(b)). end(model(b)).");
  EXPECT_THAT(columns_of(values_of(engine, "value(_, V) :- aggregate_all(sum(X), p(X), V).")),
              ElementsAre("12|9"));
}

INSTANTIATE_TEST_SUITE_P(All, ValuesInEveryConfiguration, testing::ValuesIn(every_configuration()),
                         testing::PrintToStringParamName());

TEST(Folds, LeaveToPrologOnlyTheWindowsWithARareRow) {
  Engine engine =
      make_engine({}, "x(1.0e300, 0). x(0.1, 1). x(0.2, 2). x(36893488147419103232, 3). x(1, 4). x(2, 5).",
                  "e(2). e(4). e(5).");
  EXPECT_THAT(columns_of(values_of(
                  engine, "value(e(At), V) :- aggregate_all(sum(X), (x(X, T), T =< At, T > At - 2), V).")),
              ElementsAre("0.30000000000000004|36893488147419103233|3"));
  EXPECT_EQ(engine.statistics().folds.queries, 1U);
  EXPECT_EQ(engine.statistics().folds.irregular, 1U);
}

TEST(Folds, LetPrologsOrderDecideACloseComparison) {
  // In the order of the rows the sum is 0.6000000000000001, and in that of time 0.6.
  Engine engine = make_engine({}, "x(0.1, 3). x(0.2, 2). x(0.3, 1).", "e(3). e(2).");
  EXPECT_THAT(answers(engine, "e(At) :- aggregate_all(sum(X), (x(X, T), T =< At), S), S > 0.6."),
              ElementsAre("1"));
  EXPECT_EQ(engine.statistics().folds.queries, 1U);
}

TEST(Folds, StopAtTheBudgetWithoutHarmToOtherQueries) {
  Engine engine = make_engine({}, std::string(kSales) + " loop :- loop.", kSaleMoments);
  const Values values = values_of(engine, R"(
    value(e(C, At), V) :- aggregate_all(count, (sale(C, P, _, T), T =< At, (P == pan -> loop ; true)), V).
    value(e(C, At), V) :- aggregate_all(count, (sale(C, _, _, T), T =< At), V).)",
                                  {.max_inferences = 5000});
  EXPECT_THAT(columns_of(values), ElementsAre("4|?|1|?|0", "4|5|1|2|0"));
  EXPECT_EQ(values.undecided(0).front().cause, Undecided::Cause::Inferences);
}

TEST(Folds, FollowChangesOfTheData) {
  Engine engine = make_engine({}, "x(a, 1).", "e(a, 5).");
  const auto count = [&] {
    return columns_of(values_of(engine, "value(e(K, At), V) :- aggregate_all(count, (x(K, T), T < At), V)."));
  };
  EXPECT_THAT(count(), ElementsAre("1"));
  engine.load_text("x(a, 2).");
  EXPECT_THAT(count(), ElementsAre("2"));
  engine.load_text("aggregate_all(_, _, mine).");
  EXPECT_THAT(count(), ElementsAre("mine"));
}

TEST(Folds, GiveTheSameBitsOnAnyNumberOfThreadsWhenOneEntityHasMostRows) {
  const std::string rows = repeat("x(big, {0}.1, {0}). ", 40'000) + "x(small, 0.1, 1).";
  const std::string examples = "e(small, 1). " + repeat("e(big, {0}00). ", 400);
  const auto columns = [&](const Options& options) {
    Engine engine = make_engine(options, rows, examples);
    const Values values = values_of(engine, R"(
      value(e(K, At), V) :- aggregate_all(sum(X), (x(K, X, T), T =< At, T > At - 3000), V).
      value(e(K, At), V) :- aggregate_all(count, distinct(X, (x(K, X, T), T =< At, T > At - 777)), V).)");
    std::vector<double> last(2);
    values.copy_numbers(last, 400);
    EXPECT_THAT(last, ElementsAre(testing::DoubleNear(3000 * 38'500.6, 1e-3), 777));
    EXPECT_EQ(engine.statistics().folds.irregular, 0U);
    return columns_of(values);
  };
  const Lines alone = columns({.mode = Mode::Lazy, .threads = 1});
  EXPECT_EQ(columns({.mode = Mode::Lazy, .threads = 3}), alone);
  EXPECT_EQ(columns({.mode = Mode::Native, .threads = 2}), alone);
}

TEST(Values, NameWhatTheyCannotGive) {
  Engine engine = make_engine({}, kSales, kSaleMoments);
  const auto throws = [](const char* message) { return testing::ThrowsMessage<Error>(HasSubstr(message)); };
  EXPECT_THAT([&] { values_of(engine, "value(_, 1). e(_, _)."); }, throws("query 2 asks for no value"));
  const Values values = values_of(engine, "value(e(C, _), C).");
  std::vector<double> numbers(5);
  EXPECT_THAT([&] { values.copy_numbers(numbers); }, throws("query 1 on example 1 is no number: ann"));
  EXPECT_THAT([&] { values.at(5, 0); }, throws("no row 5"));
  EXPECT_THAT([&] { values.at(0, 1); }, throws("no query 1"));
}

}  // namespace
}  // namespace hotpack::tests
