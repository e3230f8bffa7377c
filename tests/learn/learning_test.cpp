// Learning, saving and applying whole trees.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/damaged_models.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"
#include "tests/support/trains.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Learning, FindsAConceptThatTheLanguageCanState) {
  const Learned learned = with_trains({}, 300, 0).learn({.folds = 5});
  EXPECT_EQ(learned.training.correct, 300U);
  EXPECT_EQ(learned.cross_validation.value_or(Score()).correct, 300U);
  EXPECT_EQ(tree_of(learned).target().classes.size(), 3U);
}

TEST(Learning, GivesOneTreeInEveryModeAndForAnyThreads) {
  const std::string expected = tree_of(with_trains({.mode = Mode::Meta}, 400, 8).learn()).program();
  for (auto [name, options] : every_mode()) {
    for (const unsigned threads : {1U, 3U}) {
      options.threads = threads;
      EXPECT_EQ(tree_of(with_trains(options, 400, 8).learn()).program(), expected) << name << threads;
    }
  }
}

TEST(Learning, PredictingReproducesTheCountsOfASavedTree) {
  Engine engine = with_trains({}, 400, 8);
  const Tree learned = tree_of(engine.learn());
  const Tree tree = Tree::parse(learned.program());
  EXPECT_EQ(tree.json(), learned.json());
  std::vector<std::size_t> arrivals(tree.nodes().size());
  for (const Prediction& prediction : engine.predict(tree)) ++arrivals[prediction.leaf];
  for (std::size_t place = 0; place < arrivals.size(); ++place)
    EXPECT_EQ(arrivals[place], tree.nodes()[place].is_leaf() ? tree.nodes()[place].examples : 0);
}

TEST(Learning, GivesJustTheModelOfItsMethod) {
  for (std::size_t place = 0; place < kMethodNames.size(); ++place) {
    const Learned learned = with_trains({}, 60, 0).learn(
        {.settings = "for_method([forest, boost], trees(5)).", .method = Method(place)});
    EXPECT_EQ(learned.model().method(), Method(place));
    EXPECT_EQ(
        int(learned.tree.has_value()) + int(learned.ensemble.has_value()) + int(learned.rules.has_value()),
        1);
  }
}

TEST(Learning, GivesPredictionsAsRowsAndAsColumns) {
  Engine engine = with_trains({}, 60, 0);
  const Tree tree = tree_of(engine.learn());
  const Predictions predictions = engine.predict(tree, std::vector<ExampleNumber>{9, 2, 9});
  std::vector<ExampleNumber> examples;
  for (const auto& [example, value, leaf] : predictions) {
    EXPECT_EQ(value, predictions.values[examples.size()]);
    EXPECT_EQ(value, tree.nodes()[leaf].prediction);
    EXPECT_TRUE(tree.nodes()[leaf].is_leaf());
    examples.push_back(example);
  }
  EXPECT_THAT(examples, testing::ElementsAre(9, 2, 9));
  EXPECT_EQ(predictions.front().leaf, predictions.back().leaf);
  EXPECT_THROW(predictions.at(3), std::out_of_range);
}

TEST(Learning, PredictsWithoutKnownClasses) {
  const Tree tree = tree_of(with_trains({}, 300, 0).learn());
  for (const char* examples :
       {"", "n1. n2.", "heads(n1). heads(n2).", "heads(n1, unknown). heads(n2, unknown)."}) {
    Engine engine =
        make_engine({}, "car(n1, x). shape(x, oval). long(x). car(n2, y). shape(y, square).", examples);
    const std::vector<Prediction> predictions = engine.predict(tree);
    ASSERT_EQ(predictions.size(), 2U);
    EXPECT_EQ(predictions[0].value.text() + ' ' + predictions[1].value.text(), "east north");
  }
  EXPECT_THAT([&] { make_engine({}, "", "tails(n1).").predict(tree); },
              ThrowsMessage<Error>(HasSubstr("does not have the form heads(A, _)")));
  EXPECT_THAT([&] { make_engine({}, "").predict(tree); }, ThrowsMessage<Error>(HasSubstr("no examples")));
}

TEST(Learning, FitsARegressionTreeToModels) {
  Engine engine =
      make_engine({}, repeat("begin(model(a{0})). big. price(10). end(model(a{0})).\nbegin(model(b{0})). "
                             "price({0}). end(model(b{0})).\n",
                             3));
  for (const char* target : {"euclid(price(X), X).", "predict(price(-price))."}) {
    const Learned learned = engine.learn({.settings = std::string(target) + " tilde_mode(regression)."});
    EXPECT_EQ(tree_of(learned).text(), "big ?\n+--yes: 10 [3, sd 0]\n+--no:  2 [3, sd 0.816]\n");
    EXPECT_NEAR(learned.training.error, std::sqrt(2.0 / 6), 1e-12);
    EXPECT_EQ(Tree::parse(tree_of(learned).program()).json(), tree_of(learned).json());
  }
}

TEST(Learning, TakesTargetsForChosenExamples) {
  Engine engine = make_engine({}, "odd(1). odd(3). odd(5).", numbered_examples(6));
  const Term yes = Term::atom("yes");
  const Term no = Term::integer(0);
  const Learned learned = engine.learn(
      {.settings = "rmode(odd(+X)).", .examples = {{5, 2, 1, 4}}, .targets = {{yes, no, yes, no}}});
  EXPECT_EQ(tree_of(learned).text(), "e(A)\nodd(A) ?\n+--yes: yes [2/2]\n+--no:  0 [2/2]\n");
}

TEST(Learning, AnUndecidedExampleTakesTheNoBranch) {
  Engine engine =
      make_engine({}, "v(1, 5). v(2, 6). v(3, 0). v(4, x).", "pos(e(1)). pos(e(2)). neg(e(3)). neg(e(4)).");
  Lines warnings;
  engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
  const Learned learned = engine.learn({.settings = "rmode((v(+K, -V), V > 1))."});
  EXPECT_EQ(learned.training.correct, 4U);
  EXPECT_EQ(engine.predict(tree_of(learned))[3].value.text(), "neg");
  EXPECT_THAT(warnings,
              testing::Each(HasSubstr("1 undecided answer took the no-branch; the first is on example 4")));
  EXPECT_EQ(warnings.size(), 2U);
}

TEST(Learning, NeedsExamplesWithOneClassEach) {
  const auto fails = [](const char* program, const char* examples, const char* message) {
    EXPECT_THAT([&] { make_engine({}, program, examples).learn(); },
                ThrowsMessage<Error>(HasSubstr(message)));
  };
  fails("p(1).", "", "there are no examples to learn from");
  fails("p(1).", "pos(e(1)). e(2).", "example 2, e(2), has no class");
  fails("begin(model(1)). pos. end(model(1)). begin(model(b)). end(model(b)).", "",
        "example 2, model(b), has no class: none of [pos, neg]");
  fails("begin(model(1)). pos. neg. end(model(1)).", "", "has more than one class");
  fails("p(1).", "pos(e(1)). neg(f(2)).", "example 2, f(2), does not have the form e(A)");
}

TEST(Learning, StartsFromTheRootAndSaysItWhereATestNeedsIt) {
  Engine engine = make_engine({}, R"(
    pair(1, a, b). pair(2, c, d). pair(3, a, d). pair(4, c, b). pair(5, e, b). pair(6, e, d).
    knows(a, b). knows(c, d). old(e). t(1, x). t(2, x). t(3, y). t(4, y). t(5, z). t(6, z).)");
  engine.load_text(R"(
    predict(t(+key, -class)). root((t(K, _), pair(K, _, _))). typed_language(yes).
    type(pair(key, person, person)). type(knows(person, person)). type(old(person)).
    rmode(knows(+A, +B)). rmode(old(+A)).)",
                   "t.s");
  EXPECT_EQ(Tree::parse(tree_of(engine.learn()).program()).text(),
            "t(A, _)\npair(A, B, C), knows(B, C) ?\n+--yes: x [2/2]\n+--no:  pair(A, B, C), old(B) ?\n"
            "        +--yes: z [2/2]\n        +--no:  y [2/2]\n");
  EXPECT_EQ(engine.learn({.method = Method::Forest}).training.correct, 6U);
}

TEST(Learning, SaysWhyNoTestCanBeMade) {
  const auto learn = [](const std::string& settings, Method method) {
    return make_engine({}, "has(1, a). has(2, b). red(a). none(9, x).", "pos(e(1)). neg(e(2)).")
        .learn({.settings =
                    "modeh(1, e(+key)). minimal_cases(1). typed_language(yes). type(red(part)).\n" + settings,
                .method = method});
  };
  for (const Method method : {Method::Tree, Method::Forest}) {
    const auto fails = [&](const char* settings, const char* reason) {
      EXPECT_THAT([&] { learn(settings, method); },
                  ThrowsMessage<Error>(testing::AllOf(HasSubstr("no test can be made"), HasSubstr(reason))));
    };
    fails("rmode(red(+P)).", "needs a variable of type part, and the target has only key");
    fails("rmode(red(+P)).", "<settings>:2:1");
    fails("rmode(none(+K, #)).", "finds no constant for #");
    fails("rmode(#(X: none(1, X), has(+K, X))).", "gets no constant from its generator");
    fails("rmode(0: has(+K, -P)).", "may be used 0 times");
    fails("rmode(gone(+K)).", "no mode is left");
    EXPECT_THAT(learn("rmode(none(+K, _)).", method).advice, HasSubstr("none(A, _) holds for none"));
    EXPECT_EQ(learn("rmode(has(+K, #)).", method).advice, "");
  }
  EXPECT_THAT(learn("rmode(has(+K, -P)). rmode(red(+P)).", Method::Tree).advice, HasSubstr("lookahead"));
}

TEST(SavedTree, OfFormatOneOpens) {
  const Tree tree = Tree::load(HOTPACK_SOURCE_DIR "/tests/formats/tree-1.pl");
  EXPECT_EQ(tree.text(),
            "job(A, _)\npart(A, B) ?\n+--yes: kind(B, belt) ?\n|       +--yes: scrap [2/2]\n|       +--no:  "
            "fix [2/2]\n+--no:  keep [2/2]\n");
  EXPECT_EQ(make_engine({}, "part(m, p). kind(p, belt).").predict(tree).at(0).value.text(), "scrap");
}

TEST(SavedTree, ThatIsDamagedOrNewerIsRefused) {
  const std::string whole = read_file(HOTPACK_SOURCE_DIR "/tests/formats/tree-1.pl");
  const auto fails = refusals_of<Tree>(whole);
  fails("format(tree, 1)", "format(tree, 4)", "m.pl:9:1: this tree has format 4");
  fails("hotpack_format", "other", "not a model saved by hotpack");
  fails("hotpack_node(5", "% ", "lacks node 5");
  fails("test(1, 3, 4)", "test(1, 1, 4)", "the branches of node 2");
  fails("leaf, scrap", "leaf, sell", "one of the classes");
  fails("part(A, B), kind", "kind", "does not continue those above it");
}

class LearnCommand : public testing::Test {
 protected:
  LearnCommand() {
    folder.write("trains.kb", random_trains(200, 8));
    folder.write("trains.s", kTrainModes);
  }

  TemporaryFolder folder;
};

TEST_F(LearnCommand, SavesAProgramThatSwiPrologAgreesWith) {
  ASSERT_EQ(folder.run("hotpack learn . --output tree.pl --set 'pruning(none)'").status, 0);
  const std::string ours = folder.run("hotpack predict . --model tree.pl | cut -f3").output;
  EXPECT_EQ(std::ranges::count(ours, '\n'), 200);
  const std::string goal = "'forall(heads(T, _), (hotpack_predict(heads(T, _), C), writeq(C), nl))'";
  EXPECT_EQ(folder.run("hotpack run trains.kb tree.pl -g " + goal).output, ours);
  const CommandResult theirs = folder.run(
      "sort -s -k1.1,1.3 trains.kb | sed 's/\\. /.\\n/' | sort -s -k1.1,1.3 > data.pl; LC_ALL=C.UTF-8 swipl "
      "-g " +
      goal + " -t halt data.pl tree.pl");
  EXPECT_EQ(theirs.output, ours);
  EXPECT_EQ(theirs.errors, "");
}

TEST_F(LearnCommand, PredictsForEveryExampleAndWritesNoFormula) {
  folder.write("t.kb", "red(k1). red(k2). blue(k3). t(k1, -sum(a)). t(k2, -sum(a)). t(k3, -1). t(k4, -1).");
  folder.write("t.s", "predict(t(+key, -class)). rmode(red(+K)).");
  folder.write("new.kb", "blue(k7). red(k8).");
  ASSERT_EQ(folder.run("hotpack learn t.kb t.s --output tree.pl").status, 0);
  EXPECT_EQ(folder.run("hotpack predict t.kb --model tree.pl | cut -f3").output,
            "(-sum(a))\n(-sum(a))\n-1\n-1\n");
  EXPECT_EQ(folder.run("hotpack predict new.kb --model tree.pl | cut -f3").output, "(-sum(a))\n-1\n");
}

TEST_F(LearnCommand, WritesJsonAndATraceThatCoverReads) {
  const auto json = nlohmann::json::parse(
      folder.run("hotpack learn . --folds 4 --seed 3 --format json --trace tried.pl").output);
  EXPECT_EQ(json["examples"], 200);
  EXPECT_GT(json["tests"], 1);
  EXPECT_GT(json["correct"], json["majority"]);
  EXPECT_GT(json["cross_validation"]["correct"], json["majority"]);
  EXPECT_EQ(json["classes"][0], R"('<West> & "co\\"')");
  EXPECT_EQ(json["tree"]["yes"]["examples"].get<int>() + json["tree"]["no"]["examples"].get<int>(), 200);
  EXPECT_EQ(folder.run("hotpack cover . --queries tried.pl --format digest | head -1").output,
            "200\t0\t20100\n");
}

TEST_F(LearnCommand, KeepsAtomsTextInPictures) {
  EXPECT_THAT(folder.run("hotpack learn . --format svg").output,
              HasSubstr(R"(>'&lt;West&gt; &amp; "co\\"' [)"));
  EXPECT_THAT(folder.run("hotpack learn . --format dot").output,
              HasSubstr(R"(label="'<West> &amp; \"co\\\\\"' [)"));
}

TEST_F(LearnCommand, LosesNoFile) {
  folder.write("old.pl", "old");
  EXPECT_EQ(folder.run("hotpack learn . --output old.pl --folds 999").status, 2);
  EXPECT_EQ(folder.run("(trap '' XFSZ; ulimit -f 1; hotpack learn . --output old.pl)").status, 2);
  EXPECT_EQ(read_file(folder.path() / "old.pl"), "old");
  EXPECT_THAT(folder.run("ls -A").output, testing::Not(HasSubstr(".hotpack")));
  EXPECT_THAT(folder.run("hotpack learn . --output trains.kb").errors, HasSubstr("is an input"));
  EXPECT_THAT(folder.run("hotpack learn trains.kb trains.s --trace ./trains.s").errors,
              HasSubstr("is an input"));
  EXPECT_THAT(folder.run("hotpack learn . --output both --stats ./both").errors, HasSubstr("two outputs"));
  EXPECT_EQ(folder.run("hotpack learn . --trace /dev/null --stats /dev/null").status, 0);
  EXPECT_THAT(folder.run("hotpack learn . --output nowhere/tree.pl").errors,
              HasSubstr("nowhere/tree.pl:1:1: cannot write"));
}

struct Published {
  const char* folder;
  std::size_t examples;
  std::size_t tests;
};

TEST(RealData, GivesTreesAsGoodAsTildes) {
  const std::optional<std::filesystem::path> shared = shared_folder();
  if (!shared) GTEST_SKIP() << "the data sets are not there";
  for (const auto& [folder, examples, tests] : {Published{"bongard/keys", 392, 7},
                                                {"bongard/models", 392, 7},
                                                {"machines/keys", 15, 2},
                                                {"machines/models", 15, 2}}) {
    Engine engine;
    engine.on_warning([](const std::string& message) { ADD_FAILURE() << message; });
    engine.load(*shared / "datasets" / folder);
    const Learned learned = engine.learn();
    EXPECT_EQ(learned.training.correct, examples) << folder;
    EXPECT_LE(tree_of(learned).test_count(), tests) << folder;
  }
}

}  // namespace
}  // namespace hotpack::tests
