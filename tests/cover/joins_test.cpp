// Join plans: what they decide, when they are chosen, and how they keep to the budget.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

// The examples are the graphs. Only a node of the first is red.
std::string complete_graphs(int graphs, int nodes) {
  std::string text = ":- set_prolog_flag(unknown, warning). red(1, 1). :- dynamic blue/2.\n";
  for (int graph = 1; graph <= graphs; ++graph) {
    for (int edge = 0; edge < nodes * nodes; ++edge) {
      if (edge / nodes != edge % nodes)
        text += fmt::format("edge({}, {}, {}).\n", graph, edge / nodes, edge % nodes);
    }
  }
  return text;
}

// From V1 on.
std::string chain(std::size_t goals) { return "e(G) :- " + repeat("edge(G, V{0}, V{1}), ", goals); }

std::string clique(int nodes) {
  std::string text = "e(G) :- true";
  for (int to = 2; to <= nodes; ++to) {
    for (int from = 1; from < to; ++from) text += fmt::format(", edge(G, V{}, V{})", from, to);
  }
  return text + '.';
}

Engine graph_engine(const Options& options, int graphs = 20, int nodes = 30) {
  return make_engine(options, complete_graphs(graphs, nodes),
                     numbered_examples(static_cast<std::size_t>(graphs)));
}

TEST(Joins, DecideLongChainsAndTreesOnDenseGraphs) {
  const std::string tree =
      "e(G) :- edge(G, A, B), edge(G, B, C), edge(G, B, D), edge(G, C, E), edge(G, D, F), edge(G, F, H), "
      "edge(G, H, I), edge(G, E, J), edge(G, I, K), red(G, K), J > 28.";
  for (const Mode mode : {Mode::Lazy, Mode::Native, Mode::Auto}) {
    Engine engine = graph_engine({.mode = mode});
    EXPECT_THAT(answers(engine, chain(7) + "red(G, V8). :- flush. " + chain(9) + "red(G, V10). " + tree),
                Each("1"));
    for (const char* end :
         {"V10 > 29", "\\+ edge(G, V10, _)", "blue(G, V10)", "absent(V10)", "edge(G, V10, V10)", "fail"})
      EXPECT_THAT(answers(engine, chain(9) + end + '.'), ElementsAre("")) << end;
    EXPECT_EQ(engine.statistics().plans.packed, 0U);
  }
}

TEST(Joins, AreChosenWhenEachGraphHasNodesOfItsOwn) {
  std::string edges;
  for (int edge = 0; edge < 20 * 30 * 30; ++edge)
    edges += fmt::format("edge({0}, n{0}_{1}, n{0}_{2}).\n", 1 + (edge / 900), edge / 30 % 30, edge % 30);
  Engine engine = make_engine({}, edges + "red(1, n1_1).", numbered_examples(20));
  EXPECT_THAT(answers(engine, chain(4) + "red(G, V5). :- flush. " + chain(8) + "red(G, V9)."), Each("1"));
  EXPECT_EQ(engine.statistics().plans.packed, 0U);
}

TEST(Joins, DecideALongCycleByMerging) {
  Engine engine = graph_engine({}, 4);
  EXPECT_THAT(answers(engine, chain(9) + "edge(G, V10, V1), edge(G, V5, X), red(G, X), V9 > 29."),
              ElementsAre(""));
  // No closed walk of odd length stays within two sides.
  std::string sides;
  for (int edge = 0; edge < 400; ++edge)
    sides += fmt::format("link(l{0}, r{1}). link(r{1}, l{0}). at(1, l{0}).\n", edge / 20, edge % 20);
  engine.load_text(sides);
  const auto walk = [](std::size_t length) {
    return "e(G) :- at(G, V1), " + repeat("link(V{0}, V{1}), ", length - 1) +
           fmt::format("link(V{}, V1).", length);
  };
  EXPECT_THAT(answers(engine, walk(9) + ' ' + walk(10)), ElementsAre("", "1"));
  EXPECT_GT(engine.statistics().plans.merged, 0U);
}

TEST(Joins, TakeWorkInProportionToTheDataAndTheLength) {
  const auto rows = [](int graphs, std::size_t goals) {
    Engine engine = graph_engine({}, graphs, 10);
    EXPECT_THAT(answers(engine, chain(goals) + fmt::format("red(G, V{}).", goals + 1)), ElementsAre("1"));
    return engine.statistics().plans.join_rows;
  };
  const std::uint64_t base = rows(20, 20);
  EXPECT_LE(rows(200, 20), 12 * base);
  EXPECT_LE(rows(20, 200), 12 * base);
}

TEST(Joins, TakeOverFromAPackThatRunsOut) {
  // The longest query and the sampled ones are no joins, so the batch starts as a pack.
  Engine engine = graph_engine({.budget = {.inferences = 100'000}}, 3, 10);
  const std::string other = "e(G) :- " + repeat("succ({0}, _), ", 20) + "G < 3. ";
  EXPECT_THAT(answers(engine, other + other + chain(9) + "red(G, V10)."), ElementsAre("1 2", "1 2", "1"));
  EXPECT_EQ(engine.statistics().plans.packed, 3U);
  EXPECT_EQ(engine.statistics().plans.eliminated, 1U);
}

TEST(Joins, AreOffWhenDisabled) {
  Engine engine = graph_engine({.optimizations = {.joins = false}, .budget = {.inferences = 100'000}}, 2, 10);
  EXPECT_THAT(answers(engine, chain(9) + "red(G, V10)."), ElementsAre("1 ?2"));
  EXPECT_EQ(engine.statistics().plans.join_rows, 0U);
}

TEST(Joins, JoinAbandonedToAPackWithinEachBudget) {
  const auto cause_of = [](const Budget& budget) {
    // No graph has a clique of one node more.
    Engine engine = graph_engine({.budget = budget, .plan = Plan::Elimination}, 2, 13);
    Batch batch = engine.batch();
    batch.add(clique(14));
    const Coverage coverage = engine.cover(batch);
    EXPECT_GT(engine.statistics().plans.gave_way, 0U);
    EXPECT_EQ(describe(coverage), Lines{"?1 ?2"});
    return coverage.undecided(0).front().cause;
  };
  EXPECT_EQ(cause_of({.inferences = 200'000}), Undecided::Cause::Inferences);
  EXPECT_EQ(cause_of({.inferences = UINT64_MAX, .seconds = 0.05}), Undecided::Cause::Timeout);

  // The vectors of a search take more than this.
  Engine engine = graph_engine({.budget = {.memory_bytes = 64 << 10}, .plan = Plan::Lanes}, 1, 4);
  EXPECT_THAT(answers(engine, clique(4)), ElementsAre("1"));
  EXPECT_EQ(engine.statistics().plans.gave_way, 1U);
}

TEST(Joins, TakeTablesThatAreLargerThanTheMemoryBudget) {
  Engine engine = graph_engine({.budget = {.memory_bytes = 64 << 10}});
  // Its values all differ.
  engine.load_text(repeat("serial({0}, {0}000000). ", 20'000));
  EXPECT_THAT(answers(engine, chain(9) + "red(G, V10), serial(V5, S), \\+ serial(S, _)."), ElementsAre("1"));
  EXPECT_EQ(engine.cover_one(chain(9) + "red(G, V10).").covered_count(0), 1U);
  EXPECT_EQ(engine.statistics().plans.packed, 0U);
}

// Links between two sides of twelve nodes, where a closed walk has an even length. A node is `width` columns,
// of which only the last tells it from the others of its side, and `padding` columns come before the nodes.
class WideWalks {
 public:
  WideWalks(std::size_t width, std::size_t padding) : width_(width), padding_(padding) {}

  Engine engine(Plan plan) const {
    const auto node = [&](char side, int number) {
      return repeat("0, ", width_ - 1) + side + std::to_string(number);
    };
    std::string text = fmt::format("at(1, {}).\n", node('l', 0));
    for (int edge = 0; edge < 144; ++edge)
      text += fmt::format("link({0}{1}, {2}). link({0}{2}, {1}).\n", repeat("{0}, ", padding_),
                          node('l', edge / 12), node('r', edge % 12));
    return make_engine({.plan = plan}, text, numbered_examples(2));
  }

  std::string closed(std::size_t length) const {
    const auto node = [&](std::size_t number) {
      return repeat(fmt::format("V{}_{{0}}, ", number), width_ - 1) + fmt::format("V{}", number);
    };
    std::string text = fmt::format("e(G) :- at(G, {})", node(0));
    for (std::size_t step = 0; step < length; ++step)
      text += fmt::format(", link({}{}, {})", repeat("_, ", padding_), node(step), node((step + 1) % length));
    return text + ". ";
  }

 private:
  std::size_t width_;
  std::size_t padding_;
};

TEST(Joins, TakeAnyNumberOfColumnsInATableOrAKey) {
  for (const WideWalks walks : {WideWalks(1, 62), WideWalks(1, 1022), WideWalks(3, 0), WideWalks(70, 200)}) {
    Engine engine = walks.engine(Plan::Auto);
    EXPECT_THAT(answers(engine, walks.closed(11) + walks.closed(12)), ElementsAre("", "1"));
    EXPECT_EQ(engine.cover_one(walks.closed(2)).covered_count(0), 1U);
    EXPECT_EQ(engine.statistics().plans.packed, 0U);
    Engine of_lanes = walks.engine(Plan::Lanes);
    EXPECT_THAT(answers(of_lanes, walks.closed(3) + walks.closed(4)), ElementsAre("", "1"));
    EXPECT_EQ(of_lanes.statistics().plans.packed, 0U);
  }
}

TEST(Joins, SearchFewerExamplesAtOnceIfTogetherTheyExceedOneBudget) {
  // No graph has a clique of one node more, which takes some tens of thousands of rows to see.
  Engine engine = graph_engine({.budget = {.inferences = 1'000'000}, .plan = Plan::Lanes}, 100, 7);
  EXPECT_THAT(answers(engine, clique(8)), ElementsAre(""));
  EXPECT_GT(engine.statistics().plans.join_rows, 2'000'000U);
  EXPECT_EQ(engine.statistics().plans.packed, 0U);
}

TEST(Joins, TakeLongChainsAndCycles) {
  Engine engine = graph_engine({}, 2, 5);
  EXPECT_THAT(answers(engine, chain(5000) + "red(G, V5001)."), ElementsAre("1"));
  EXPECT_EQ(engine.statistics().plans.packed, 0U);
  const WideWalks walks(1, 0);
  Engine of_walks = walks.engine(Plan::Auto);
  EXPECT_THAT(answers(of_walks, walks.closed(201) + walks.closed(202)), ElementsAre("", "1"));
}

TEST(Joins, AreSplitIntoPartsHoweverManyVariablesTheyHave) {
  const std::string blanks = repeat(", _", 70);
  Engine engine = make_engine({.optimizations = {.joins = false}, .budget = {.inferences = 10'000}},
                              repeat("w(1, {0}" + repeat(", 0", 70) + "). ", 50), numbered_examples(1));
  const std::string goals = repeat("w(G, V{0}" + blanks + "), ", 4);
  EXPECT_THAT(answers(engine, "e(G) :- " + goals + "V1 > 49, V2 > 49, V3 > 49, V4 > 50. e(G) :- " + goals +
                                  "V1 > 49, V2 > 49, V3 > 49, V4 > 49."),
              ElementsAre("", "1"));
}

TEST(Joins, CanBeCancelled) {
  Engine engine = graph_engine({.budget = {.inferences = UINT64_MAX}, .plan = Plan::Lanes}, 2, 13);
  engine.on_poll([&, polls = 0]() mutable {
    if (++polls == 2) engine.cancel();
  });
  EXPECT_THROW(answers(engine, clique(14)), Cancelled);
  engine.on_poll({});
  EXPECT_THAT(answers(engine, clique(4)), ElementsAre("1 2"));
  EXPECT_EQ(engine.statistics().plans.packed, 0U);
}

TEST(Joins, LeaveAGoalThatCanErrOrActInItsPlace) {
  Engine engine = make_engine({.plan = Plan::Elimination}, "p(1, a). p(2, 5). n(5). :- dynamic seen/1.",
                              numbered_examples(2));
  EXPECT_THAT(answers(engine,
                      "e(E) :- p(E, X), X > 1, n(X). e(E) :- X > 1, n(X). e(E) :- \\+ n(X), p(E, X). "
                      "e(E) :- p(E, X), assertz(seen(X)), seen(a). e(E) :- p(E, X), n(X), X > 1."),
              ElementsAre("2 ?1", "?1 ?2", "", "1", "2"));
}

TEST(Joins, NoticeNewDataAndExamples) {
  Engine engine = make_engine({.plan = Plan::Elimination}, "p(1, a). q(a).", numbered_examples(2));
  const char* const query = "e(E) :- p(E, X), q(X).";
  EXPECT_THAT(answers(engine, query), ElementsAre("1"));
  engine.load_text("p(2, b). q(b).");
  EXPECT_THAT(answers(engine, query), ElementsAre("1 2"));
  engine.load_example_text("f(1). e(2).");
  EXPECT_THAT(answers(engine, query), ElementsAre("1 2 4"));
  EXPECT_EQ(engine.statistics().plans.eliminated, 3U);
}

TEST(Joins, ShareSubQueriesAcrossBatchesUnlessReuseIsOff) {
  for (const bool reuses : {true, false}) {
    Engine engine = graph_engine({.optimizations = {.answer_reuse = reuses}}, 5, 10);
    answers(engine, chain(20) + "red(G, V21).");
    const std::uint64_t first = engine.statistics().plans.join_rows;
    answers(engine, chain(21) + "red(G, V22).");
    EXPECT_EQ(engine.statistics().plans.join_rows - first < first / 4, reuses);
  }
}

TEST(Joins, NameAnUndefinedPredicate) {
  Engine engine = graph_engine({.plan = Plan::Elimination}, 1, 3);
  Lines warnings;
  engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
  answers(engine, chain(1) + "absent(V2).");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("absent/1 is not defined")));
}

TEST(Joins, RunTheirLanesAsMachineCodeOnlyWhereTheModeAllows) {
  for (const Mode mode : {Mode::Lazy, Mode::Native}) {
    Engine engine = graph_engine({.mode = mode, .plan = Plan::Lanes}, 2, 5);
    EXPECT_THAT(answers(engine, clique(5) + ' ' + clique(6)), ElementsAre("1 2", ""));
    EXPECT_EQ(engine.statistics().native.entries > 0, mode == Mode::Native);
    EXPECT_EQ(engine.statistics().plans.packed, 0U);
  }
}

TEST(Joins, AreExplained) {
  const auto plan_of = [](const std::string& queries, const Options& options = {}) {
    Engine engine = graph_engine(options, 2, 10);
    engine.load_text("far(G, X) :- edge(G, X, Y), Y > 5.");
    Batch batch = engine.batch();
    batch.add(queries);
    return engine.explain(batch, {.tree = false,
                                  .wam = false,
                                  .control_flow = false,
                                  .llvm_ir = false,
                                  .machine_code = false,
                                  .plan = true});
  };
  EXPECT_THAT(plan_of(chain(9) + "red(G, V10). e(G) :- far(G, 1)."),
              AllOf(HasSubstr("joins: a pack might run out of inferences\n"),
                    HasSubstr("  red(A, K) filters edge(A, J, K), by A and K\n"),
                    HasSubstr("  edge(A, B, C) filters the examples, by A\n"),
                    HasSubstr("  runs in a pack, since far(A, 1) cannot be joined\n"),
                    HasSubstr("remembered: far(A, 1)\n")));
  EXPECT_THAT(plan_of(clique(3), {.plan = Plan::Elimination}),
              HasSubstr("  lanes search edge(A, B, C), then "));
  EXPECT_THAT(plan_of("e(G) :- red(G, _)."), HasSubstr("one pack: joins would not yet repay their start\n"));
}

}  // namespace
}  // namespace hotpack::tests
