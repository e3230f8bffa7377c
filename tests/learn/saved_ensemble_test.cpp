// Saving ensembles, and what the command line does with models and features.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/damaged_models.hpp"
#include "tests/support/files.hpp"
#include "tests/support/trains.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(SavedEnsemble, PredictsExactlyAsBefore) {
  Engine engine = with_trains({}, 200, 5);
  std::vector<Term> numbers;
  while (numbers.size() < 200)
    numbers.push_back(Term::floating(1e-7 * static_cast<double>(numbers.size() % 7)));
  for (const Method method : {Method::Forest, Method::Boost}) {
    for (const bool is_regression : {false, true}) {
      const Model model = engine
                              .learn({.settings = fmt::format("trees(40). max_queries(1000). tilde_mode({}).",
                                                              is_regression ? "regression" : "classify"),
                                      .targets = is_regression ? std::optional(numbers) : std::nullopt,
                                      .method = method})
                              .model();
      const Model opened = Model::parse(model.program());
      EXPECT_EQ(opened.program(), model.program());
      EXPECT_EQ(opened.json(), model.json());
      EXPECT_EQ(engine.predict(opened).values, engine.predict(model).values);
      EXPECT_EQ(engine.predict(opened).probabilities, engine.predict(model).probabilities);
    }
  }
}

TEST(SavedEnsemble, OfFormatOneOpens) {
  const auto predictions = [](const std::string& name) {
    return make_engine({}, "part(m, p). kind(p, belt). part(n, q). kind(q, gear).")
        .predict(Model::load(HOTPACK_SOURCE_DIR "/tests/formats/" + name));
  };
  EXPECT_THAT(predictions("ensemble-1-forest.pl").probabilities, ElementsAre(0, 0, 1, 1, 0, 0));
  // As SWI-Prolog works them out from the file.
  EXPECT_THAT(predictions("ensemble-1-boost.pl").probabilities,
              testing::Pointwise(testing::DoubleNear(1e-9), {0.245916442, 0.187180785, 0.566902773,
                                                             0.520362890, 0.237742186, 0.241894924}));
  EXPECT_EQ(predictions("tree-1.pl").values.at(0).text(), "scrap");
}

TEST(SavedEnsemble, ThatIsDamagedOrNewerIsRefused) {
  const std::string whole = read_file(HOTPACK_SOURCE_DIR "/tests/formats/ensemble-1-forest.pl");
  const auto fails = refusals_of<Model>(whole);
  fails("format(ensemble, 1)", "format(ensemble, 4)", "m.pl:8:1: this ensemble has format 4");
  fails("hotpack_tree(2", "% ", "expected 2 trees, found 1");
  fails("hotpack_tree(1", "% ", "expected tree 1");
  fails("hotpack_test(1, job(A", "hotpack_test(1, job(Z", "expected hotpack_test(1, job(A, _))");
  fails("hotpack_tree(1, if(", "hotpack_tree(1, if(9", "expected a test from 1 to");
  fails("[1,0,0]", "[1,0]", "one value for each output");
  fails("[1,0,0]", "[0,0,0]", "the shares of the classes");
  fails("hotpack_ensemble(forest", "hotpack_ensemble(bush", "expected forest or boost");
  EXPECT_THAT([&] { Tree::parse(whole); }, ThrowsMessage<InputError>(HasSubstr("is not one tree")));
}

class ModelCommands : public testing::Test {
 protected:
  ModelCommands() {
    folder.write("trains.kb", random_trains(120, 8));
    folder.write(
        "trains.s",
        std::string(kTrainModes) +
            "for_method([forest, boost], trees(24)). for_method([forest, boost], max_queries(500)).");
  }

  TemporaryFolder folder;
};

TEST_F(ModelCommands, SaveAProgramThatSwiPrologAgreesWith) {
  const std::string goal =
      "'forall(heads(T, _), (hotpack_predict(heads(T, _), C), hotpack_probabilities(heads(T, _), [_-P|_]), "
      "format(\"~q ~5f~n\", [C, P])))'";
  folder.run("sed 's/\\. /.\\n/' trains.kb | sort -s -k1.1,1.3 > data.pl");
  for (const std::string method : {"forest", "boost"}) {
    ASSERT_EQ(folder.run("hotpack learn . --output model.pl --method " + method).status, 0);
    const std::string ours =
        folder
            .run(
                R"(hotpack predict . --model model.pl --probabilities | awk -F'\t' '{printf "%s %.5f\n", $3, $4}')")
            .output;
    EXPECT_EQ(std::ranges::count(ours, '\n'), 120);
    EXPECT_EQ(folder.run("hotpack run trains.kb model.pl -g " + goal).output, ours);
    const CommandResult theirs = folder.run("LC_ALL=C.UTF-8 swipl -g " + goal + " -t halt data.pl model.pl");
    EXPECT_EQ(theirs.output, ours);
    EXPECT_EQ(theirs.errors, "");
  }
}

TEST_F(ModelCommands, ScoreOnTestFilesAndLeaveThoseOut) {
  folder.write("t.pl", "red(1). red(2). red(5). red(6). red(9).");
  folder.write("t.s", "rmode(red(+K)).");
  folder.write("all.pl", "pos(e(1)). pos(e(2)). neg(e(3)). neg(e(4)). pos(e(5)).");
  folder.write("a.pl", "pos(e(5)). pos(e(6)). neg(e(7)).");
  folder.write("b.n", "e(8). e(9).");
  for (const std::string method : {"tree", "forest", "boost"}) {
    const CommandResult result = folder.run(
        "hotpack learn t.pl t.s --examples all.pl --test a.pl --test b.n --format json --output m.pl "
        "--method " +
        method);
    const auto json = nlohmann::json::parse(result.output);
    EXPECT_EQ(json["examples"], 4);
    EXPECT_EQ(json["test"]["examples"], 5);
    EXPECT_EQ(json["test"]["correct"], 4);
    EXPECT_DOUBLE_EQ(json["test"]["auc"].get<double>(), 5.0 / 6);
    EXPECT_THAT(result.errors, HasSubstr("1 of the examples is among the test examples too"));
    EXPECT_THAT(
        folder.run("hotpack predict t.pl --examples a.pl --model m.pl --probabilities | tail -1").output,
        testing::MatchesRegex("3\te.7.\tneg\t(1|0\\.[5-9][0-9]*)\t[0-9.e-]+\n"));
  }
  EXPECT_THAT(folder.run("hotpack learn t.pl --examples all.pl --test a.pl --output a.pl").errors,
              HasSubstr("is an input"));
  EXPECT_THAT(folder.run("hotpack learn t.pl --examples all.pl --test all.pl").errors,
              HasSubstr("all are test examples"));
}

TEST_F(ModelCommands, LeaveOutATestedBlockAndNotAnotherOfItsName) {
  const std::string blocks = repeat(
      "begin(model(a{0})). pos. big. end(model(a{0})).\n"
      "begin(model(b{0})). neg. end(model(b{0})).\n",
      3);
  folder.write("blocks.kb", blocks);
  folder.write("others.kb", blocks);
  folder.write("names.pl", "model(a1). model(b1).");
  for (const auto& [file, learnt, tested] : {std::tuple("names.pl", 4, 2), std::tuple("others.kb", 6, 6)}) {
    const auto json = nlohmann::json::parse(
        folder.run(fmt::format("hotpack learn blocks.kb --format json --test {}", file)).output);
    EXPECT_EQ(json["examples"], learnt) << file;
    EXPECT_EQ(json["test"]["examples"], tested) << file;
  }
}

TEST_F(ModelCommands, KeepAtomsTextInThePicturesOfAnEnsemble) {
  EXPECT_THAT(folder.run("hotpack learn . --method forest --format svg").output,
              HasSubstr(R"(shape(B, '&lt;&amp;"é\\&gt;'))"));
  const CommandResult drawn = folder.run("hotpack learn . --method forest --format dot | dot -Tplain");
  EXPECT_EQ(drawn.errors, "");
  EXPECT_THAT(drawn.output, HasSubstr("shape(B, oval)"));
}

TEST_F(ModelCommands, WriteFeaturesAsAQueryFileAndAsMatrices) {
  folder.write("t.pl", R"(has(1, a). has(2, a). has(2, 'x,"y'). has(3, 'x,"y'). has(4, z).)");
  folder.write("e.pl", "pos(e(1)). pos(e(2)). neg(e(3)). neg(e(4)).");
  folder.write("unlabelled.pl", "e(1). e(2). e(3). e(4).");
  const auto features = [&](const std::string& more) {
    return folder.run("hotpack features t.pl --set 'rmode(has(+K, #))' --max-length 2 " + more);
  };
  EXPECT_EQ(features("--examples e.pl --min-support 0.5 --matrix m.csv | tee q.pl").output,
            "e(A) :- has(A, a).  % covers 2 of 4\ne(A) :- has(A, 'x,\"y').  % covers 2 of 4\n");
  EXPECT_EQ(folder.run("hotpack cover t.pl --examples e.pl --queries q.pl --format digest | cut -f1").output,
            "2\n2\n");
  EXPECT_EQ(read_file(folder.path() / "m.csv"), R"csv(example,"has(A, a)","has(A, 'x,""y')",class
"e(1)",1,0,"pos"
"e(2)",1,1,"pos"
"e(3)",0,1,"neg"
"e(4)",0,0,"neg"
)csv");
  EXPECT_EQ(features("--examples unlabelled.pl --min-support 2 --matrix m.mtx").status, 0);
  EXPECT_EQ(read_file(folder.path() / "m.mtx"),
            "%%MatrixMarket matrix coordinate pattern general\n4 2 4\n1 1\n2 1\n2 2\n3 2\n");
  EXPECT_EQ(features("--examples e.pl --min-support 25% | wc -l").output, "4\n");
  EXPECT_THAT(features("--examples e.pl --min-support 1.5").errors, HasSubstr("expected a share"));
  EXPECT_THAT(features("--examples e.pl --set 'max_queries(3)'").errors,
              HasSubstr("more than 3 queries to test"));
  EXPECT_THAT(features("--examples e.pl --matrix e.pl").errors, HasSubstr("is an input"));
}

}  // namespace
}  // namespace hotpack::tests
