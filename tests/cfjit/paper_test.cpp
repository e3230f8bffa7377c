// Holds the listings to the paper's figures. Only registers, frame sizes, the order of one goal's
// loads and the arity suffix of cf_call differ.
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/engines.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;

// Every goal is reached: a and c succeed, and the last goal of each branch fails.
constexpr const char* kFigureProgram = "a(1, 2). b(0, 0). c(_, _). d(0, f) :- fail. e(b, b).";
constexpr const char* kFigureQuery = "?- a(X,Y), ( b(Y,Z) ; c(Y,Z), d(Z,U) ; e(a,Y) ).";

// Each section's instructions on one line, with " | " between them.
Lines listings(Options options, std::string_view query, Explanation what,
               std::string_view program = kFigureProgram) {
  options.packs = false;
  options.optimizations = Optimizations::none();
  what.tree = what.llvm_ir = what.machine_code = false;
  Engine engine = make_engine(options, program, "e.");
  Batch batch = engine.batch();
  batch.add(query);
  Lines sections;
  std::istringstream text(engine.explain(batch, what));
  for (std::string line; std::getline(text, line);) {
    if (line.starts_with("==")) {
      sections.emplace_back();
      continue;
    }
    std::istringstream words(line);
    std::string separator = sections.back().empty() ? "" : " | ";
    for (std::string word; words >> word; separator = " ")
      sections.back() += separator + (word.starts_with("cf_call") ? "cf_call" : word);
  }
  return sections;
}

Lines steps(Granularity granularity, std::string_view query, std::string_view program = kFigureProgram) {
  Lines sections = listings({.mode = Mode::Lazy, .granularity = granularity}, query,
                            {.wam = false, .steps = true}, program);
  sections.pop_back();
  return sections;
}

constexpr const char* kControlFlowColumn =
    "allocate 0 | cf_call &a(X,Y) | trymeorelse L1 | cf_deallex &b(Y,Z) | L1: retrymeorelse L2 | cf_call "
    "&c(Y,Z) | "
    "cf_deallex &d(Z,U) | L2: trustmeorelsefail | cf_deallex &e(a,Y)";

TEST(Paper, ControlFlowCodeAgainstClassicalCode) {
  EXPECT_THAT(listings({.mode = Mode::ControlFlow}, kFigureQuery, {}),
              ElementsAre("allocate 2 | bldtvar A1 | putpvar Y1 A2 | call a/2 | trymeorelse L1 | putpval Y1 "
                          "A1 | bldtvar A2 | deallex b/2 | "
                          "L1: retrymeorelse L2 | putpval Y1 A1 | putpvar Y2 A2 | call c/2 | putpval Y2 A1 | "
                          "bldtvar A2 | deallex d/2 | "
                          "L2: trustmeorelsefail | put_atom A1 a | putpval Y1 A2 | deallex e/2",
                          kControlFlowColumn));
}

TEST(Paper, TheFourTreatmentsOfBuiltIns) {
  const auto code = [](Inlining inlining) {
    return listings({.mode = Mode::ControlFlow, .inlining = inlining}, "?- a(X,Y), X < Y, z.", {},
                    "a(1, 2). z.");
  };
  EXPECT_EQ(code(Inlining::None)[0],
            "allocate 2 | putpvar Y1 A1 | putpvar Y2 A2 | call a/2 | putpval Y1 A3 | putpval Y2 A4 | "
            "b_smaller A3 A4 | deallex z/0");
  EXPECT_EQ(code(Inlining::None)[1], "allocate 0 | cf_call &a(X,Y) | cf_call &(X<Y) | cf_deallex &z");
  EXPECT_EQ(code(Inlining::Builtins)[1],
            "allocate 0 | cf_call &a(X,Y) | putarg &X A1 | putarg &Y A2 | b_smaller A1 A2 | cf_deallex &z");
  EXPECT_EQ(code(Inlining::Special)[1], "allocate 0 | cf_call &a(X,Y) | cf_smaller &X &Y | cf_deallex &z");
}

TEST(Paper, EveryInlinedBuiltInHasItsInstruction) {
  EXPECT_THAT(listings({.mode = Mode::ControlFlow},
                       "?- X = 1, X \\= 2, X == 1, X \\== 2, Y is X, X >= Y, integer(Y).", {.wam = false}),
              ElementsAre("allocate 0 | cf_unify &X &1 | cf_not_unify &X &2 | cf_identical &X &1 | "
                          "cf_not_identical &X &2 | cf_is &Y &X | "
                          "cf_greater_equal &X &Y | cf_type integer &Y | deallocate | proceed"));
}

TEST(Paper, LazyConjunctionStepByStep) {
  EXPECT_THAT(steps(Granularity::Goal, "?- a(X,Y), b(Y,Z)."),
              ElementsAre("allocate 0 | lazy_compile &(a(X,Y),b(Y,Z))",
                          "allocate 0 | cf_call &a(X,Y) | lazy_compile &b(Y,Z)",
                          "allocate 0 | cf_call &a(X,Y) | cf_deallex &b(Y,Z)"));
}

TEST(Paper, LazyDisjunctionStepByStep) {
  const std::string start = "allocate 0 | cf_call &a(X,Y) | ";
  const std::string first = start + "trymeorelse L1 | cf_deallex &b(Y,Z) | ";
  EXPECT_THAT(steps(Granularity::Goal, kFigureQuery),
              ElementsAre("allocate 0 | lazy_compile &(a(X,Y),(b(Y,Z);c(Y,Z),d(Z,U);e(a,Y)))",
                          start + "lazy_compile &(b(Y,Z);c(Y,Z),d(Z,U);e(a,Y))",
                          start + "lazy_trymeorelse &(c(Y,Z),d(Z,U);e(a,Y)) | lazy_compile &b(Y,Z)",
                          start + "lazy_trymeorelse &(c(Y,Z),d(Z,U);e(a,Y)) | cf_deallex &b(Y,Z)",
                          first + "L1: lazy_retrymeorelse &e(a,Y) | lazy_compile &(c(Y,Z),d(Z,U))",
                          first + "L1: lazy_retrymeorelse &e(a,Y) | cf_call &c(Y,Z) | lazy_compile &d(Z,U)",
                          first + "L1: lazy_retrymeorelse &e(a,Y) | cf_call &c(Y,Z) | cf_deallex &d(Z,U)",
                          first + "L1: retrymeorelse L2 | cf_call &c(Y,Z) | cf_deallex &d(Z,U) | L2: "
                                  "trustmeorelsefail | lazy_compile &e(a,Y)",
                          kControlFlowColumn));
}

TEST(Paper, PerConjunctionCompilesOneBranchAtATime) {
  EXPECT_THAT(
      steps(Granularity::Conjunction, "?- t, t, ( t, f ; t, t ; u ).", "t. f :- fail. u."),
      ElementsAre(
          "allocate 0 | lazy_compile &(t,t,(t,f;t,t;u))",
          "allocate 0 | cf_call &t | cf_call &t | lazy_compile &(t,f;t,t;u)",
          "allocate 0 | cf_call &t | cf_call &t | lazy_trymeorelse &(t,t;u) | cf_call &t | cf_deallex &f",
          "allocate 0 | cf_call &t | cf_call &t | trymeorelse L1 | cf_call &t | cf_deallex &f | "
          "L1: lazy_retrymeorelse &u | cf_call &t | cf_deallex &t"));
}

TEST(Paper, PerDisjunctionCompilesAllBranchesUpToTheNextDisjunction) {
  EXPECT_THAT(steps(Granularity::Disjunction, "?- ( t, ( t ; u ) ; u, ( u ; t ) ).", "t. u."),
              ElementsAre("allocate 0 | lazy_compile &(t,(t;u);u,(u;t))",
                          "allocate 0 | trymeorelse L1 | cf_call &t | lazy_compile &(t;u) | L1: "
                          "trustmeorelsefail | cf_call &u | lazy_compile &(u;t)",
                          "allocate 0 | trymeorelse L1 | cf_call &t | jump L2 | L1: trustmeorelsefail | "
                          "cf_call &u | lazy_compile &(u;t) | "
                          "L2: trymeorelse L3 | cf_deallex &t | L3: trustmeorelsefail | cf_deallex &u"));
}

TEST(Paper, CodeThatIsReachedLaterIsJumpedTo) {
  EXPECT_EQ(steps(Granularity::Goal, "?- n(X), ( X > 1, t, t ; f ).", "n(1). n(2). t. f :- fail.").back(),
            "allocate 0 | cf_call &n(X) | trymeorelse L1 | cf_greater &X &1 | jump L2 | L1: "
            "trustmeorelsefail | cf_deallex &f | "
            "L2: cf_call &t | cf_deallex &t");
}

}  // namespace
}  // namespace hotpack::tests
