// A search keeps to its time and its memory, whatever the background and the lookahead.
#include <gmock/gmock.h>

#include "tests/support/engines.hpp"
#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::ThrowsMessage;

class SearchLimits : public Loading {
 protected:
  // With this budget, only the clock ends a call of spin/1.
  void open(const std::string& modes) {
    Options options;
    options.budget.inferences = std::uint64_t{1} << 50;
    restart(options);
    load("d.pl", "spin(N) :- between(1, inf, M), M < -N. low(N) :- N =< 20. odd(N, M) :- M is N mod 2.");
    load("d.s", modes);
    engine.load_example_text(repeat("pos(t({0})). neg(t(10{0})).\n", 20) + "neg(t(0)). neg(t(0.5)).");
  }
};

TEST_F(SearchLimits, ATreeKeepsTheNodesThatItHas) {
  open("typed_language(yes). warmode((low(+k), odd(+k, -bit))). warmode(spin(+bit)). modeh(1, t(+k)).");
  const Learned learned = engine.learn({.settings = "minimal_cases(1). pruning(none).", .time_limit = 0.5});
  EXPECT_EQ(tree_of(learned).test_count(), 1U);
  EXPECT_FALSE(learned.is_partial);
  EXPECT_THAT(warnings, Contains(HasSubstr("stopped at its time limit of 0.5 s")));
}

TEST_F(SearchLimits, EveryMethodEndsInAQueryThatDoesNot) {
  for (const char* modes :
       {"rmode(spin(+K)).", "rmode((spin(+K), odd(+K, #))).", "modeh(1, t(+k)). modeb(1, spin(+k))."}) {
    open(modes + std::string(" time_limit(0.05)."));
    for (const Method method : {Method::Tree, Method::Rules}) {
      warnings.clear();
      EXPECT_EQ(engine.learn({.folds = 2, .method = method}).training.correct, 22U) << modes;
      EXPECT_THAT(warnings, Contains(HasSubstr("stopped at its time limit")));
    }
    EXPECT_THAT([&] { engine.learn({.method = Method::Forest}); },
                ThrowsMessage<Error>(HasSubstr("passed before any test was found")));
    EXPECT_THAT([&] { engine.features(); },
                ThrowsMessage<Error>(HasSubstr("passed before all the frequent queries")));
  }
}

TEST_F(SearchLimits, AnEnsembleIsMadeOfTheTestsFound) {
  open("warmode((low(+k), odd(+k, -bit))). warmode(spin(+bit)). modeh(1, t(+k)).");
  for (const Method method : {Method::Forest, Method::Boost}) {
    const Learned learned = engine.learn({.method = method, .time_limit = 0.5});
    EXPECT_GE(learned.training.correct, 40U);
    EXPECT_FALSE(learned.is_partial);
  }
}

TEST_F(SearchLimits, ScoringEndsToo) {
  open("rmode(slow(+K)).");
  load("slow.pl", "slow(N) :- ( N > 5000 -> spin(N) ; low(N) ).");
  const std::vector<ExampleNumber> test =
      engine.load_test_examples(folder.write("test.pl", "pos(t(9000)). neg(t(900))."));
  EXPECT_EQ(engine.learn({.test_examples = test, .time_limit = 1}).test.value_or(Score()).correct, 1U);
  EXPECT_THAT(warnings, Contains(HasSubstr("1 undecided answer")));
}

TEST_F(SearchLimits, LookaheadWithoutEndIsRefused) {
  open("max_lookahead(1000000).\nrmode(odd(+A, -B)).\nlookahead(odd(_, B), odd(B, -C)).");
  EXPECT_THAT([&] { engine.learn(); },
              ThrowsMessage<InputError>(
                  HasSubstr("d.s:3:1: with this mode a candidate looks ahead more than 100 times")));
  open("max_lookahead(90).\nrmode(odd(+A, -B)).\nlookahead(odd(_, B), (odd(B, -C), C > #[0, 1])).");
  EXPECT_THAT([&] { engine.learn(); }, ThrowsMessage<InputError>(HasSubstr("have more than 5000000 goals")));
}

}  // namespace
}  // namespace hotpack::tests
