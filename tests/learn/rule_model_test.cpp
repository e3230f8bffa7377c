// Rules as a model: saved, applied, interrupted, and from the command line.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/damaged_models.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_text.hpp"
#include "tests/support/rules.hpp"
#include "tests/support/trains.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kSavedRules = HOTPACK_SOURCE_DIR "/tests/formats/rules-1-recursive.pl";

// For each example, whether SWI-Prolog proves it from the data and the model; and the same by `hotpack
// predict`.
void expect_swi_to_agree(const TemporaryFolder& folder, const std::string& task, const std::string& data) {
  const CommandResult ours = folder.run(fmt::format(
      R"(hotpack predict {} --model model.pl > ours.tsv; cut -f2 ours.tsv | sed 's/.*/case(&)./' > cases.pl; cut -f3 ours.tsv)",
      task));
  const CommandResult theirs =
      folder.run(fmt::format("LC_ALL=C.UTF-8 swipl -q -g 'forall(case(E), ((\\+ E -> C = neg ; C = pos), "
                             "hotpack_predict(E, C), writeln(C)))' "
                             "-t halt {} model.pl cases.pl",
                             data));
  EXPECT_THAT(ours.output, HasSubstr("pos\n"));
  EXPECT_EQ(theirs.output, ours.output);
}

TEST(SavedRules, OfFormatOneOpen) {
  Engine engine =
      make_engine({}, "link(a, b). link(b, c). link(c, d).", "reaches(a, d). reaches(d, a). reaches(c, d).");
  const Predictions predictions =
      engine.predict(Model::load(kSavedRules), std::vector<ExampleNumber>{3, 2, 1});
  EXPECT_THAT(predictions.values, ElementsAre(Term::atom("pos"), Term::atom("neg"), Term::atom("pos")));
  EXPECT_THAT(
      predictions.probabilities,
      testing::Pointwise(testing::DoubleEq(), {1 / 3.0, 2 / 3.0, 5 / 6.0, 1 / 6.0, 1 / 6.0, 5 / 6.0}));
  engine = make_engine({}, "kind(m, gear). kind(n, belt). kind(o, cog).", "job(m). job(n). job(o).");
  EXPECT_THAT(engine.predict(Model::load(HOTPACK_SOURCE_DIR "/tests/formats/rules-1-classes.pl")).values,
              ElementsAre(Term::atom("fix"), Term::atom("scrap"), Term::atom("ok")));
}

TEST(SavedRules, ThatAreDamagedOrNewerAreRefused) {
  const std::string whole = read_file(kSavedRules);
  EXPECT_EQ(Model::parse(whole).program(), whole);
  const auto fails = refusals_of<Model>(whole);
  fails("format(rules, 1)", "format(rules, 3)", "m.pl:7:1: this set of rules has format 3");
  fails("\nreaches(A, B) :- link(A, B)", "\n%", "what rule 2 covers, after that rule");
  fails("hotpack_covers(2", "% ", "expected 2 rules, each with what it covers");
  fails("hotpack_rules(2, neg", "hotpack_rules(2, maybe", "a class of hotpack_target/3");
  fails("hotpack_covers(1, [0", "hotpack_covers(1, [0, 0", "a rule does not fit the classes");
  fails(":- link(A, B)", ":- 7", "not a goal");
  EXPECT_THAT([&] { Tree::parse(whole); }, ThrowsMessage<InputError>(HasSubstr("is not one tree")));
}

// No program fits, and the language has millions of rules.
Engine with_hopeless_task(const Options& options, bool has_bias) {
  RandomText random(1);
  std::string facts;
  std::string examples;
  for (std::size_t node = 0; node < 200; ++node) {
    for (const char* name : {"p", "q", "r", "p", "q", "r"})
      facts += fmt::format("{}({}, {}).\n", name, node, random.below(200));
    examples += fmt::format("{}(f({})).\n", random.pick({"pos", "neg"}), node);
  }
  Engine engine = make_engine(options, facts, examples);
  if (has_bias) {
    engine.load_text("head_pred(f, 1). body_pred((p; q; r), 2). max_vars(8).", "bias.pl");
  } else {
    engine.load_text(
        ":- modeb(*, p(+n, -n)). :- modeb(*, q(+n, -n)). :- modeb(*, r(+n, -n)). :- set(i, 4). "
        ":- set(clauselength, 6). :- set(samplesize, 2).");
  }
  return engine;
}

TEST(RuleSearches, GiveTheSameOnAnyNumberOfThreads) {
  for (const bool has_bias : {true, false}) {
    const auto learn_on = [&](unsigned threads) {
      return with_hopeless_task({.threads = threads}, has_bias)
          .learn({.settings = "max_queries(600). nodes(20). i(2).", .seed = 7, .method = Method::Rules})
          .json();
    };
    EXPECT_EQ(learn_on(1), learn_on(3));
  }
}

TEST(RuleSearches, KeepTheirBestWhenCancelled) {
  for (const bool has_bias : {true, false}) {
    Engine engine = with_hopeless_task({}, has_bias);
    RuleProgress last;
    LearnOptions options{.folds = 2,
                         .method = Method::Rules,
                         .keeps_partial = true,
                         .on_better_rules = [&](RuleProgress best) {
                           last = best;
                           if (best.size > 0) engine.cancel();
                         }};
    const Learned learned = engine.learn(options);
    EXPECT_TRUE(learned.is_partial);
    EXPECT_FALSE(learned.is_optimal || learned.cross_validation);
    EXPECT_EQ(rules_in(learned).size(), last.size);
    EXPECT_EQ(learned.training.examples - learned.training.correct, last.errors);
    options.keeps_partial = false;
    EXPECT_THROW(engine.learn(options), Cancelled);
  }
}

TEST(RuleSearches, StopAtTheirTimeLimit) {
  Engine engine = with_hopeless_task({}, true);
  Lines warnings;
  engine.on_warning([&](const std::string& warning) { warnings.push_back(warning); });
  const Learned learned =
      engine.learn({.settings = "max_queries(1000000000).", .method = Method::Rules, .time_limit = 0.2});
  EXPECT_FALSE(learned.is_optimal || learned.is_partial);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("stopped at its time limit of 0.2 s")));
  EXPECT_THAT([&] { engine.learn({.noisy = true}); },
              ThrowsMessage<Error>(HasSubstr("only the method rules")));
  EXPECT_THAT(
      [&] {
        engine.learn({.settings = "tilde_mode(regression).",
                      .targets = std::vector(200, Term::floating(1)),
                      .method = Method::Rules});
      },
      ThrowsMessage<Error>(HasSubstr("rules predict classes")));
}

// Only a sample of so many is kept with each body, and one of them decides.
TEST(RuleSearches, MissNoneOfManyNegativeExamples) {
  for (const int odd_one : {1, 2, 3, 4, 2999}) {
    Engine engine =
        make_engine({}, fmt::format("red(a). red(b). red({}). round(a). round(b). round(7).", odd_one),
                    "pos(f(a)). pos(f(b))." + repeat(" neg(f({0})).", 4000));
    engine.load_text("head_pred(f, 1). body_pred((red; round), 1).", "bias.pl");
    const Learned learned = engine.learn({.method = Method::Rules});
    EXPECT_EQ(rules_in(learned).size(), 3U);
    EXPECT_TRUE(learned.is_optimal);
  }
}

class RuleCommands : public testing::Test {
 protected:
  RuleCommands() {
    folder.write("bk.pl", "link(a, b). link(b, c). link(c, '<é \"d\">'). link('<é \"d\">', e). link(x, y).");
    folder.write("exs.pl",
                 "pos(reaches(a, b)). pos(reaches(a, e)). pos(reaches(b, e)). pos(reaches(a, c)). "
                 "pos(reaches(c, e)).\n"
                 "neg(reaches(b, a)). neg(reaches(a, y)). neg(reaches(x, c)). neg(reaches(c, c)).");
    folder.write(
        "bias.pl",
        "head_pred(reaches,2).\r\nbody_pred(link,2).\r\nenable_recursion.\r\ntype((P;reaches),(n,n)):- "
        "body_pred(P,_).\r\n:- body_size(_,9).");
  }

  TemporaryFolder folder;
};

TEST_F(RuleCommands, PrintSaveAndApplyARecursiveProgram) {
  folder.write("more.pl", "pos(reaches(x, y)). pos(reaches(y, x)).");
  const CommandResult result =
      folder.run("hotpack learn . --method rules --format json --output model.pl --test more.pl --folds 2");
  const auto json = nlohmann::json::parse(result.output);
  EXPECT_EQ(json["rules"][0], "reaches(A, B) :- link(A, B).");
  EXPECT_EQ(json["covers"][1]["counts"], nlohmann::json({0, 4}));
  EXPECT_EQ(json["size"], 5);
  EXPECT_EQ(json["examples"], 9);
  EXPECT_EQ(json["correct"], 9);
  EXPECT_EQ(json["optimal"], true);
  EXPECT_EQ(json["test"]["correct"], 1);
  EXPECT_EQ(json["cross_validation"]["examples"], 9);
  expect_swi_to_agree(folder, ".", "bk.pl");
  EXPECT_THAT(folder.run("hotpack learn bk.pl bias.pl --examples exs.pl --method rules").output,
              testing::AllOf(HasSubstr("% covers 1 pos, 0 neg\nreaches(A, B) :- link(A, B).\n"),
                             HasSubstr("actual \\ predicted")));
  EXPECT_THAT(folder.run("hotpack learn . --method rules --output bias.pl").errors, HasSubstr("is an input"));
}

TEST_F(RuleCommands, LeaveTheBiasAloneForOtherWork) {
  folder.write("bias.pl", "head_pred(reaches, 2). { not ASP either");
  EXPECT_EQ(folder.run("hotpack learn .").errors, "");
  EXPECT_THAT(folder.run("hotpack learn . --method rules").errors, HasSubstr("bias.pl:1:24: "));
  folder.write("bias.pl", "head_pred(reaches, 2).");
  EXPECT_EQ(folder.run("hotpack run bias.pl -g 'head_pred(P, _), write(P)'").output, "reaches");
}

TEST_F(RuleCommands, KeepAtomsTextInPicturesAndSaveNoRulesToo) {
  folder.write("t.b",
               ":- modeb(1, link(+n, #n)). :- set(noise, 5). link(1, '<é \"d\">'). link(2, '<é \"d\">').");
  folder.write("t.f", "f(1). f(2).");
  folder.write("t.n", "f(3). f(4).");
  EXPECT_THAT(folder.run("hotpack learn t.b --method rules --format svg").output,
              HasSubstr("'&lt;é \"d\"&gt;'"));
  EXPECT_THAT(folder.run("hotpack learn t.b --method rules --format dot | dot -Tsvg").output,
              HasSubstr("&lt;é &quot;d&quot;&gt;"));
  folder.run("hotpack learn t.b --method rules --set 'minpos(3)' --output none.pl");
  EXPECT_EQ(folder.run("hotpack predict t.b --model none.pl | cut -f3 | uniq").output, "neg\n");
  EXPECT_EQ(folder.run("swipl -q -g 'hotpack_predict(f(1), C), write(C)' -t halt none.pl").output, "neg");
}

struct SharedTask {
  const char* name;
  std::size_t size;
  std::size_t errors;

  friend std::ostream& operator<<(std::ostream& out, const SharedTask& task) { return out << task.name; }
};

class SharedRuleTasks : public testing::TestWithParam<SharedTask> {};

TEST_P(SharedRuleTasks, GiveProgramsThatSwiPrologAgreesWith) {
  const auto [name, size, errors] = GetParam();
  const std::optional<std::filesystem::path> shared = shared_folder();
  if (!shared) GTEST_SKIP() << "the shared data sets are not there";
  const std::string task = *shared / "datasets" / name;
  const bool is_noisy = task.find("noisy") != std::string::npos;
  const bool is_popper = task.find("popper/") != std::string::npos;
  const TemporaryFolder folder;
  const auto json = nlohmann::json::parse(
      folder
          .run(fmt::format("hotpack learn {} --method rules --format json --output model.pl {}", task,
                           is_noisy ? "--noisy" : ""))
          .output);
  EXPECT_EQ(json["size"], size);
  EXPECT_EQ(json["examples"].get<std::size_t>() - json["correct"].get<std::size_t>(), errors);
  EXPECT_EQ(json["optimal"], is_popper && !is_noisy);
  expect_swi_to_agree(folder, task, task + (is_popper ? "/bk.pl" : "/background.pl"));
}

// The last two are Aleph's own results.
INSTANTIATE_TEST_SUITE_P(
    Data, SharedRuleTasks,
    testing::Values(SharedTask{"popper/trains1", 6, 0}, SharedTask{"popper/zendo1", 6, 0},
                    SharedTask{"popper/iggp-rps-next-score", 16, 0},
                    SharedTask{"popper/synthesis-length", 7, 0}, SharedTask{"popper/synthesis-sorted", 10, 0},
                    SharedTask{"popper/robots-recursion", 6, 0},
                    SharedTask{"popper/noisy-alzheimer_toxic", 25, 126}, SharedTask{"alzheimer", 40, 183},
                    SharedTask{"carcinogenesis", 53, 57}));

}  // namespace
}  // namespace hotpack::tests
