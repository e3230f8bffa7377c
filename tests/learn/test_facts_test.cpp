// What comes with test examples changes no model.
#include <gmock/gmock.h>

#include "tests/support/loading.hpp"

namespace hotpack::tests {
namespace {

class TestFactsStayOut : public Loading {
 protected:
  void write(std::initializer_list<std::pair<const char*, std::string>> files) {
    for (const auto& [name, text] : files) folder.write(name, text);
  }

  // The one test example is right only with its own facts.
  void expect_no_influence(const char* training, const char* test) {
    for (const Method method : {Method::Tree, Method::Boost, Method::Rules}) {
      restart({});
      engine.load(folder.path() / training);
      LearnOptions options{.settings = "for_method(boost, trees(10)).", .folds = 2, .method = method};
      const Learned alone = engine.learn(options);
      options.test_examples = engine.load_test_examples(folder.path() / test);
      const Learned tested = engine.learn(options);
      EXPECT_EQ(tested.model().program(), alone.model().program());
      EXPECT_EQ(tested.training.correct, 8U);
      EXPECT_EQ(tested.cross_validation.value_or(Score()).confusion,
                alone.cross_validation.value_or(Score()).confusion);
      EXPECT_EQ(tested.test.value_or(Score()).correct, 1U);
      EXPECT_TRUE(holds("ripe(b1), ripe(new)"));
    }
  }

  const std::string ripe = repeat("ripe(a{0}).\n", 4);
  const std::string positives = repeat("t(a{0}).\n", 4);
  const std::string negatives = repeat("t(b{0}).\n", 4);
  const std::string later = "ripe(a1).\nripe(new).\n" + repeat("ripe(b{0}).\n", 4);
};

TEST_F(TestFactsStayOut, OfPoppersFolders) {
  write({{"one/bk.pl", ":- dynamic(ripe/1).\n" + ripe},
         {"one/exs.pl", repeat("pos(t(a{0})). neg(t(b{0})).\n", 4)},
         {"two/bk.pl", "ripe(new). ripe(X) :- member(X, [b1, b2]). :- assertz(ripe(b3))."},
         {"two/exs.pl", "pos(t(new))."}});
  expect_no_influence("one", "two");
}

TEST_F(TestFactsStayOut, OfAlephsAndBoostSrlsFiles) {
  write({{"one.b", ":- modeh(1, t(+k)). :- modeb(1, ripe(+k)).\n" + ripe},
         {"one.f", positives},
         {"one.n", negatives},
         {"two.b", later},
         {"two.f", "t(new)."},
         {"train/train_bk.txt", "mode: t(+k).\nmode: ripe(+k)."},
         {"train/train_facts.txt", ripe},
         {"train/train_pos.txt", positives},
         {"train/train_neg.txt", negatives},
         {"test/test_facts.txt", later},
         {"test/test_pos.txt", "t(new)."}});
  expect_no_influence("one.b", "two.b");
  expect_no_influence("train", "test");
}

TEST_F(TestFactsStayOut, OfAcesFilesWhoseClassesAreFacts) {
  write({{"one/t.kb", ripe + positives + negatives + repeat("up(a{0}). down(b{0}).\n", 4)},
         {"one/t.s", "predict(t(+k)). classes([down, up]). rmode(ripe(+K))."},
         {"two.kb", later + "t(new). up(new)."}});
  expect_no_influence("one", "two.kb");
}

TEST_F(TestFactsStayOut, UnlessTheirExamplesAreLearntFrom) {
  write({{"one.b", ":- modeh(1, t(+k)). :- modeb(1, ripe(+k))."},
         {"one.f", ""},
         {"one.n", negatives},
         {"two.b", ripe},
         {"two.f", positives}});
  engine.load(folder.path() / "one.b");
  engine.load_test_examples(folder.path() / "two.b");
  EXPECT_EQ(engine.learn().training.correct, 8U);
  EXPECT_TRUE(engine.features({.examples = std::vector<ExampleNumber>{1, 2, 3, 4}}).queries.empty());
}

TEST_F(TestFactsStayOut, OfTheSchemaOfTables) {
  write({{"crate.csv", "crate,wood\n" + repeat("a{0},oak\nb{0},oak\n", 8)},
         {"train.csv", "crate,kg,sold\n" + repeat("a{0},1{0}.5,yes\nb{0},{0}.5,no\n", 8)},
         {"test.csv", "crate,kg,sold\nc1,,no\n" + repeat("d{0},20.5,yes\n", 40)}});
  const std::string learn = "hotpack learn crate.csv --examples train.csv --output ";
  ASSERT_EQ(folder.run(learn + "alone.pl && " + learn + "tested.pl --test test.csv").status, 0);
  EXPECT_EQ(read_file(folder.path() / "tested.pl"), read_file(folder.path() / "alone.pl"));
}

}  // namespace
}  // namespace hotpack::tests
