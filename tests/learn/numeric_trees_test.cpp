// Trees on numbers: missing values, losses, weights, early stopping, and aggregates in modes.
#include <nlohmann/json.hpp>

#include "runtime/base/collections/random.hpp"
#include "runtime/learn/dataset/dataset.hpp"
#include "tests/support/damaged_models.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/saved_models.hpp"
#include "tests/support/shop.hpp"

namespace hotpack::tests {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class NumericTrees : public Shop {
 protected:
  void write(const std::string& file, std::string_view header, int count,
             const std::function<std::string(int)>& line) {
    folder.write(file, rows(header, count, line));
  }
  std::string printed(const std::string& command) {
    const CommandResult result = folder.run(command);
    return result.errors + result.output;
  }
  std::string learnt(const std::string& more) {
    return printed("hotpack learn train.csv --examples train.csv --target y --output m.pl " + more);
  }
  nlohmann::json report(const std::string& more) {
    return nlohmann::json::parse(learnt("--format json " + more));
  }
  // The last field of each line, for values of x.
  std::vector<double> predicted(const std::string& values, const std::string& more = "") {
    folder.write("new.csv", "x,z\n" + values);
    std::istringstream lines(
        printed("hotpack predict new.csv --examples new.csv --model m.pl " + more + " | awk '{print $NF}'"));
    return {std::istream_iterator<double>(lines), {}};
  }
  static auto are_about(const std::vector<double>& values, double error) {
    return testing::Pointwise(testing::DoubleNear(error), values);
  }

  Random dice{3};
};

TEST_F(NumericTrees, PutMissingValuesOnEitherSide) {
  for (const bool goes_with_high : {false, true}) {
    write("train.csv", "x,z,y", 200, [&](int n) {
      return n % 5 == 0 ? fmt::format(",1,{:d}", goes_with_high)
                        : fmt::format("{}.5,1,{:d}", n / 10 * 10, n >= 120);
    });
    for (const char* const method : {"tree", "forest", "boost"}) {
      // One test must do.
      const char* const settings = method == std::string("forest") ? "" : "--set 'max_depth(1)'";
      EXPECT_EQ(report(fmt::format("--method {} {}", method, settings))["correct"], 200) << method;
      EXPECT_THAT(predicted("3,1\n,1\n190,1\n", "--probabilities"),
                  are_about({0, goes_with_high ? 1.0 : 0.0, 1}, 0.1))
          << method;
    }
  }
}

TEST_F(NumericTrees, MinimiseTheAbsoluteErrorByTheMedian) {
  const auto line = [](int n) {
    return fmt::format("{},1,{}", n % 2, (10 * (n % 2)) + (n % 10 < 2 ? 105 : 5));
  };
  write("train.csv", "x,z,y", 200, line);
  write("test.csv", "x,z,y", 10, [&](int n) { return line(n).replace(2, 1, "2"); });
  learnt("--method boost");
  EXPECT_THAT(predicted("0,1\n1,1\n"), are_about({25, 35}, 2));
  const nlohmann::json scores = report("--method boost --set 'loss(absolute)' --test test.csv")["test"];
  EXPECT_THAT(predicted("0,1\n1,1\n"), are_about({5, 15}, 0.01));
  EXPECT_NEAR(scores["mae"], 20, 0.01);
  EXPECT_EQ(scores["mae_of_median"], 23);
  write("train.csv", "x,z,y", 20, [](int n) { return fmt::format("{},1,{}", n, n % 2); });
  EXPECT_THAT(learnt("--method boost --set 'loss(absolute)'"),
              HasSubstr("loss(absolute) is for predicting numbers"));
}

TEST_F(NumericTrees, CountExamplesByTheirWeights) {
  // Of those with x = 1, a third are positive, and weigh six times as much.
  write("train.csv", "x,z,w,y", 240,
        [](int n) { return fmt::format("{},1,{},{:d}", n % 2, n % 6 == 1 ? 3.0 : 0.5, n % 6 == 1); });
  for (const char* const method : {"tree", "forest", "boost"}) {
    const std::string weighted = fmt::format("--method {} --set 'sample_weight(w)'", method);
    learnt(weighted);
    EXPECT_THAT(predicted("0,1\n1,1\n", "--probabilities"), are_about({0, 0.75}, 0.03)) << method;
    learnt(weighted + " --set 'tilde_mode(regression)'");
    EXPECT_THAT(predicted("0,1\n1,1\n"), are_about({0, 0.75}, 0.03)) << method;
  }
  EXPECT_THAT(learnt("--set 'sample_weight(v)'"),
              HasSubstr("the examples have no column v for their weights"));
  write("train.csv", "x,w,y", 9, [](int n) { return fmt::format("{},{},{}", n, 5 - n, n % 2); });
  EXPECT_THAT(learnt("--set 'sample_weight(w)'"),
              HasSubstr("example 6, y(6,-1), needs a weight that is a number from 0 on"));
}

TEST(WeightedMedian, HasHalfOfTheWeightOnEitherSide) {
  const auto median_of = [](std::vector<learn::WeightedValue> values) {
    return learn::weighted_median(values);
  };
  EXPECT_EQ(median_of({{9, 1}, {1, 1}, {4, 1}}), 4);
  EXPECT_EQ(median_of({{9, 1}, {1, 1}, {4, 1}, {2, 1}}), 3);
  EXPECT_EQ(median_of({{9, 5}, {1, 1}, {4, 1}, {2, 1}}), 9);
  EXPECT_EQ(median_of({{9, 1}, {1, 3}, {4, 1}, {2, 1}}), 1.5);
}

TEST_F(NumericTrees, StopByTheValidationExamplesAndThenLearnFromThem) {
  const auto noise = [&](int /*n*/) {
    return fmt::format("{},{},{}", dice.below(9999), dice.below(9999), dice.below(2));
  };
  write("train.csv", "x,z,y", 300, noise);
  write("later.csv", "x,z,y", 200, noise);
  const nlohmann::json stopped = report("--method boost --validation later.csv");
  EXPECT_LT(stopped["trees"], 100);
  EXPECT_EQ(stopped["examples"], 300);
  EXPECT_EQ(stopped["validation"]["examples"], 200);
  EXPECT_NEAR(stopped["validation"]["auc"], 0.5, 0.12);
  EXPECT_EQ(Model::load(folder.path() / "m.pl").ensemble()->training().examples, 500U);
  EXPECT_EQ(report("--method forest --validation later.csv --set 'trees(5)'")["validation"]["examples"], 200);
  EXPECT_EQ(Model::load(folder.path() / "m.pl").ensemble()->training().examples, 300U);
  EXPECT_THAT(learnt("--validation train.csv"), HasSubstr("all are validation examples"));
}

TEST_F(NumericTrees, OfFormatThreeOpen) {
  const std::string formats = HOTPACK_SOURCE_DIR "/tests/formats/";
  folder.write("m.pl", read_file(formats + "tree-3.pl"));
  EXPECT_THAT(predicted("0,1\n1,1\n", "--probabilities"), are_about({0, 0.75}, 0));
  const std::string boosted = read_file(formats + "ensemble-3-boost.pl");
  folder.write("m.pl", boosted);
  EXPECT_THAT(predicted("1,a\n9,b\n,a\n"), are_about({1.157552, 4.299479, 8.219}, 1e-6));
  const auto fails = refusals_of<Model>(boosted);
  fails("hotpack_words(1", "hotpack_words(9", "expected a test from 1 to");
  fails("[none-[", "[none-[1,", "one number for each output");
  fails("hotpack_feature(1, y(A, B), A)", "hotpack_feature(1, y(A, B), Z)",
        "must be a variable of its goals");
  const std::string forest = read_file(formats + "ensemble-3-forest.pl");
  folder.write("m.pl", forest);
  folder.write("d.pl", "has(k, a2). has(l, a4).");
  expect_saved_predictions(folder, "d.pl", "y(k,c0), y(l,c0)", "c2\nc4\n");
  refusals_of<Model>(forest)("[3-1]", "[7-1]", "with the number of a class");
}

TEST(ManyClasses, MakeNoLargerForest) {
  const auto bytes_for = [](std::size_t classes) {
    // The bits of its number tell every example apart, so a leaf has few of the classes.
    Engine engine =
        make_engine({}, "has(K, Bit) :- between(0, 5, Bit), (K >> Bit) mod 2 =:= 1.", repeat("y({0}). ", 60));
    std::vector<Term> targets;
    while (targets.size() < 60)
      targets.push_back(Term::integer(static_cast<std::int64_t>(targets.size() % classes)));
    const Ensemble forest = *engine
                                 .learn({.settings = "rmode(has(+K, #)). trees(20). tilde_mode(classify).",
                                         .targets = targets,
                                         .method = Method::Forest})
                                 .model()
                                 .ensemble();
    const std::string program = forest.program();
    EXPECT_EQ(engine.predict(Model::parse(program)).probabilities, engine.predict(forest).probabilities);
    return program.size() - program.find("hotpack_tree(1");
  };
  EXPECT_LT(bytes_for(60), 2 * bytes_for(6));
}

class AggregateModes : public NumericTrees {
 protected:
  // A train is heavy if its cars weigh over 20 in all. No one car tells.
  AggregateModes() {
    std::string facts;
    std::array<std::string, 2> examples;
    for (int train = 0; train < 60; ++train) {
      std::size_t total = 0;
      for (std::size_t car = 0, cars = 2 + dice.below(5); car < cars; ++car) {
        const std::size_t load = 1 + dice.below(9);
        total += load;
        facts += fmt::format("car(t{}, c{}, {}).\n", train, car, load);
      }
      examples[total > 20 ? 1 : 0] += fmt::format("heavy(t{}).\n", train);
    }
    folder.write("cars.pl", facts);
    folder.write("t.n", examples[0]);
    folder.write("t.f", examples[1]);
  }
  std::string learnt_by(const std::string& declarations, const std::string& method) {
    folder.write("t.s", declarations);
    return printed("hotpack learn cars.pl t.s --examples t.f --examples t.n --output m.pl --method " +
                   method);
  }
};

TEST_F(AggregateModes, ServeTheLanguagesOfAceAndAleph) {
  for (const char* const declarations :
       {"rmode(car(+T, -C, #)). aggcondition([count, avg, sum], car(+T, _, -L), L, [>, =<], [3, 20]).",
        "modeh(1, heavy(+train)). modeb(*, car(+train, -car, #load)). aggcondition([max, sum], car(+train, "
        "_, L), L)."}) {
    for (const char* const method : {"tree", "rules", "boost --set 'trees(100)'"}) {
      EXPECT_THAT(learnt_by(declarations, method),
                  AllOf(HasSubstr("aggregate_all(sum("), HasSubstr("Training: 60 of 60")))
          << declarations << method;
      folder.write("new.pl", "car(u, a, 9). car(u, b, 9). car(u, c, 9). car(v, a, 9).");
      expect_saved_predictions(folder, "new.pl", "heavy(u), heavy(v)", "pos\nneg\n");
    }
  }
}

TEST_F(AggregateModes, AreChecked) {
  EXPECT_THAT(learnt_by("aggcondition([median], car(+T, _, L), L).", "tree"),
              HasSubstr("t.s:1:1: expected one of the aggregates"));
  EXPECT_THAT(learnt_by("aggcondition([sum], car(+T, _, L), M).", "tree"),
              HasSubstr("expected a variable of the goals"));
  EXPECT_THAT(learnt_by("aggcondition([sum], car(+T, _, L), L, [is], [1]).", "tree"),
              HasSubstr("one of the comparisons"));
  EXPECT_THAT(learnt_by("aggcondition([sum], car(+T, _, L), L, [>], [a]).", "tree"),
              HasSubstr("expected the numbers"));
}

}  // namespace
}  // namespace hotpack::tests
