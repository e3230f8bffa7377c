// Mining a graph, and predicting its links.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "hotpack/hotpack.h"
#include "runtime/base/collections/random.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "tests/support/damaged_models.hpp"
#include "tests/support/engines.hpp"
#include "tests/support/files.hpp"
#include "tests/support/random_graphs.hpp"

namespace hotpack::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Mining, PrintsTheTableOfAmie) {
  Engine engine = make_engine({},
                              "p(a, b). p(a, c). p(d, e). p(a, b). q(b, a). q(e, d). q(f, a). q(g, h). q(X, "
                              "Y) :- p(X, Y). p(i, '').");
  const MinedRules mined = engine.mine({.max_atoms = 2, .heads = {"p"}});
  EXPECT_EQ(mined.text(),
            "Rule\tHead Coverage\tStandard Confidence\tPca Confidence\tSupport\tBody Size\tPca Body "
            "Size\tFunctional Variable\n"
            "?b  q  ?a   => ?a  p  ?b\t0.666667\t0.500000\t1.000000\t2\t4\t2\t-2\n");
  EXPECT_EQ(mined.clause(mined.rules.at(0)), Term::parse("p(A, B) :- q(B, A)"));
  engine.add_clause(Term::parse("q(c, a)"));
  EXPECT_EQ(engine.mine({.max_atoms = 2, .heads = {"p"}}).rules.at(0).support, 3U);
}

TEST(Mining, RefusesWhatItCannotDo) {
  Engine engine = make_engine({}, "p(a, b, c).");
  EXPECT_THAT([&] { engine.mine(); }, ThrowsMessage<Error>(HasSubstr("there is no graph")));
  engine.load_text("p(a, b).");
  EXPECT_THAT([&] { engine.mine({.heads = {"q"}}); }, ThrowsMessage<Error>(HasSubstr("no relation q")));
  EXPECT_THAT([&] { engine.mine({.max_atoms = 5}); }, ThrowsMessage<Error>(HasSubstr("from 2 to 4")));
  EXPECT_THAT([&] { engine.mine({.min_pca = 10}); }, ThrowsMessage<Error>(HasSubstr("from 0 to 1")));
}

TEST(Mining, CanBeCancelledOnAllThreads) {
  Engine engine({.threads = 2});
  engine.add_triples(random_graph(1, 300, 30, 9000));
  EXPECT_THROW(engine.mine({.max_atoms = 4, .on_progress = [&](double) { engine.cancel(); }}), Cancelled);
  EXPECT_FALSE(engine.mine({.max_atoms = 2}).rules.empty());
}

// People speak the language of their town's country, which is a path; those of one trade use one tool, which
// takes constants; and friendship is mutual.
struct World {
  World() {
    Random random(7);
    const auto add = [&](Triple triple) {
      const std::size_t lot = random.below(12);
      (lot == 0 ? validation : lot == 1 ? test : train).push_back(std::move(triple));
    };
    for (std::size_t town = 0; town < 40; ++town)
      train.push_back({fmt::format("t{}", town), "in", fmt::format("c{}", town / 2)});
    for (std::size_t land = 0; land < 20; ++land)
      train.push_back({fmt::format("c{}", land), "has", fmt::format("l{}", land)});
    for (std::size_t number = 0; number < 200; ++number) {
      const std::string person = fmt::format("p{}", number);
      const std::size_t town = random.below(40);
      const std::size_t trade = random.below(10);
      train.push_back({person, "lives", fmt::format("t{}", town)});
      train.push_back({person, "works", fmt::format("w{}", trade)});
      add({person, "speaks", fmt::format("l{}", town / 2)});
      add({person, "uses", fmt::format("u{}", trade)});
      add({person, "likes", fmt::format("p{}", number ^ 1)});
    }
  }
  Engine engine(unsigned threads = 2) const {
    Engine made({.threads = threads});
    made.add_triples(train);
    return made;
  }

  std::vector<Triple> train;
  std::vector<Triple> validation;
  std::vector<Triple> test;
};

class Links : public testing::Test {
 protected:
  LearnedLinks learn() { return engine.learn_links({.validation = world.validation, .test = world.test}); }
  const Triple& hidden(std::string_view relation) const {
    return *std::ranges::find(world.test, relation, &Triple::relation);
  }
  std::vector<LinkAnswer> ask(const LinkModel& model, const Triple& question, std::size_t top = 1000) {
    return engine.predict_links(model, std::array{LinkQuestion{question}}, top).at(0);
  }

  World world;
  Engine engine = world.engine();
};

TEST_F(Links, AreFoundWithAndWithoutValidationTriples) {
  const LearnedLinks learned = learn();
  EXPECT_GT(learned.test.value_or(LinkScore()).mrr, 0.9);
  EXPECT_EQ(learned.test.value_or(LinkScore()).ranks, 2 * world.test.size());
  EXPECT_FALSE(learned.validation) << "too few to tell";
  EXPECT_THAT(learned.text(), HasSubstr("likes(A, B) :- likes(B, A)"));
  EXPECT_GT(engine.learn_links({.test = world.test}).test.value_or(LinkScore()).mrr, 0.9);
}

TEST(RandomLinks, GetAValidationScoreThatIsNoBetterThanChance) {
  Random random(3);
  std::vector<Triple> triples;
  while (triples.size() < 3000)
    triples.push_back({std::to_string(random.below(600)), "r", std::to_string(random.below(600))});
  Engine engine;
  engine.add_triples(triples);
  EXPECT_LT(engine.learn_links({.settings = "max_length(3)."}).validation.value_or(LinkScore{.mrr = 1}).mrr,
            0.06);
}

TEST_F(Links, NeedNoPathsWhereConstantsWillDo) {
  const LinkModel model = engine.learn_links({.settings = "max_length(1)."}).model;
  const Triple& triple = hidden("uses");
  EXPECT_EQ(ask(model, {triple.subject, "uses", "?"}).at(0).entity, triple.object);
  const LinkExplanation::Reason reason = engine.explain_link(model, triple).at(0).reasons.at(0);
  EXPECT_EQ(reason.rule.text(),
            fmt::format("uses(A, {}) :- works(A, w{})", triple.object, triple.object.substr(1)));
  EXPECT_EQ(reason.hits, reason.tries);
}

TEST_F(Links, DependOnTheSeedButNotOnThreadsOrTestTriples) {
  const std::string program = learn().model.program();
  EXPECT_TRUE(program == world.engine(1).learn_links({.validation = world.validation}).model.program());
  EXPECT_FALSE(program == engine.learn_links({.validation = world.validation, .seed = 2}).model.program());
}

TEST_F(Links, AreScoredAsTheirPredictionsRank) {
  // A stranger, and a relation that the graph lacks.
  append(world.test, std::array{Triple{"nobody", "uses", "u1"}, Triple{"p1", "sings", "p2"}});
  engine.on_warning({});
  const LearnedLinks learned = learn();
  const LinkModel model = LinkModel::parse(learned.model.program());
  double sum = 0;
  const auto add_rank = [&](const Triple& triple, std::string Triple::* end) {
    Triple question = triple;
    question.*end = "?";
    const std::vector<LinkAnswer> answers = ask(model, question);
    const auto own = std::ranges::find(answers, triple.*end, &LinkAnswer::entity);
    if (own == answers.end()) return;
    double rank = 1;
    for (const auto& [entity, score] : answers) {
      question.*end = entity;
      EXPECT_FALSE(contains(world.train, question));
      if (score >= own->score && !contains(world.test, question) && !contains(world.validation, question))
        rank += score > own->score ? 1 : 0.5;
    }
    sum += 1 / rank;
  };
  for (const Triple& triple : std::span(world.test).first(world.test.size() - 1)) {
    add_rank(triple, &Triple::subject);
    add_rank(triple, &Triple::object);
  }
  EXPECT_NEAR(learned.test.value_or(LinkScore()).mrr, ratio(sum, 2 * world.test.size()), 1e-9);
}

TEST_F(Links, HaveReasonsWhoseFactsAreInTheGraph) {
  const LinkModel model = learn().model;
  const Triple& triple = hidden("speaks");
  const std::vector<LinkExplanation> ends = engine.explain_link(model, triple);
  EXPECT_EQ(ends.at(0).rank, 1U);
  EXPECT_EQ(ends[0].score, ask(model, {triple.subject, "speaks", "?"}, 1).at(0).score);
  EXPECT_THAT(ends[0].text(), HasSubstr("speaks(A, B) :- lives(A, C), in(C, D), has(D, B)\n"));
  const std::set<Triple> known(world.train.begin(), world.train.end());
  for (const Triple& link : world.test) {
    for (const LinkExplanation& end : engine.explain_link(model, link)) {
      for (const auto& [rule, hits, tries, facts] : end.reasons) {
        EXPECT_EQ(facts.size(), rule.is(":-", 2) ? rule[1].conjuncts().size() : 0);
        for (const Triple& fact : facts) EXPECT_TRUE(known.contains(fact)) << rule.text();
      }
    }
  }
  EXPECT_TRUE(engine.explain_link(model, world.train.back()).at(0).is_known);
  EXPECT_EQ(engine.explain_link(model, {"p1", "speaks", "w1"}).at(0).text(),
            "p1  speaks  ?: no rule gives w1\n");
}

// In the graph, half of those whom a person has met are liked. Of the validation triples, none is.
TEST_F(Links, AreNotLoweredByAnotherLinkOfThePair) {
  std::vector<Triple> more;
  for (std::size_t number = 0; number < 200; ++number) {
    const Triple liking{fmt::format("p{}", number), "likes", fmt::format("p{}", number ^ 1)};
    more.push_back({liking.subject, "met", fmt::format("p{}", (number + 7) % 200)});
    if (contains(world.train, liking)) more.push_back({liking.subject, "met", liking.object});
  }
  engine.add_triples(more);
  const std::string program =
      engine.learn_links({.settings = "max_length(1).", .validation = world.validation}).model.program();
  // The same model without its rules of one goal.
  std::string bare;
  std::istringstream lines(program);
  for (std::string line; std::getline(lines, line);)
    bare += line.starts_with("hotpack_path") ? "" : line + '\n';
  const auto scores_by = [&](const std::string& text) {
    std::map<std::string, double> scores;
    for (const auto& [entity, score] : ask(LinkModel::parse(text), {"p20", "likes", "?"}))
      scores[entity] = score;
    return scores;
  };
  const std::map<std::string, double> with = scores_by(program);
  const std::map<std::string, double> without = scores_by(bare);
  const std::string& stranger = without.rbegin()->first;
  EXPECT_GT(with.at("p27") / with.at(stranger), 1.00001 * without.at("p27") / without.at(stranger));
}

TEST_F(Links, ApplyToAGraphWithOtherRelationsAndEntities) {
  const LinkModel model = learn().model;
  Lines warnings;
  engine = Engine();
  engine.on_warning([&](const std::string& message) { warnings.push_back(message); });
  engine.add_triples(
      std::array{Triple{"a", "adores", "c"}, Triple{"a", "likes", "b"}, Triple{"c", "likes", "d"}});
  EXPECT_EQ(ask(model, {"b", "likes", "?"}).at(0).entity, "a");
  EXPECT_FALSE(ask(model, {"?", "likes", "z"}).empty());
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("lacks 6"), HasSubstr("lacks 6"), HasSubstr("no entity z")));
  const std::array mixed{LinkQuestion{{"a", "sings", "?"}}, LinkQuestion{{"b", "likes", "?"}}};
  EXPECT_THAT(engine.predict_links(model, mixed, 1), ElementsAre(testing::IsEmpty(), testing::SizeIs(1)));
  EXPECT_THAT(warnings.back(), HasSubstr("no relation sings"));
  EXPECT_THAT([&] { ask(model, {"a", "adores", "?"}); },
              ThrowsMessage<InputError>(HasSubstr("has not learnt")));
  EXPECT_THAT([&] { ask(model, {"a", "uses", "?"}); },
              ThrowsMessage<InputError>(HasSubstr("no relation uses")));
  EXPECT_THAT([&] { ask(model, {"a", "likes", "b"}); },
              ThrowsMessage<InputError>(HasSubstr("has ? for either")));
}

TEST_F(Links, RefuseHeldOutTriplesThatCouldTellNothing) {
  EXPECT_THAT([&] { engine.learn_links({.test = world.train}); },
              ThrowsMessage<Error>(HasSubstr("in the graph already")));
  EXPECT_THAT([&] { engine.learn_links({.validation = world.test, .test = world.test}); },
              ThrowsMessage<Error>(HasSubstr("validation triples too")));
  const std::vector<Triple> misordered{{"p1", "p2", "likes"}};
  EXPECT_THAT([&] { engine.learn_links({.validation = misordered}); },
              ThrowsMessage<Error>(HasSubstr("the first has p2")));
}

TEST_F(Links, KeepAModelWhenTheirThreadsAreStopped) {
  const auto cancel = [&](double /*done*/) { engine.cancel(); };
  EXPECT_THROW(engine.learn_links({.on_progress = cancel}), Cancelled);
  const LearnedLinks partial =
      engine.learn_links({.test = world.test, .keeps_partial = true, .on_progress = cancel});
  EXPECT_TRUE(partial.is_partial && !partial.test);
  const Triple& triple = hidden("uses");
  EXPECT_EQ(ask(LinkModel::parse(partial.model.program()), {triple.subject, "uses", "?"}).at(0).entity,
            triple.object);
  const LearnedLinks hurried = engine.learn_links({.test = world.test, .time_limit = 1e-9});
  EXPECT_TRUE(!hurried.is_partial && hurried.test && hurried.model.rule_count() == 0);
}

TEST(SavedLinks, OfTheFirstFormatStillOpen) {
  const std::string sample = HOTPACK_SOURCE_DIR "/tests/formats/links-1.pl";
  const LinkModel model = LinkModel::load(sample);
  EXPECT_EQ(LinkModel::parse(model.program()).text(), model.text());
  Engine engine;
  engine.load_triples(HOTPACK_SOURCE_DIR "/tests/formats/links-1.tsv");
  const std::vector<LinkAnswer> answers =
      engine.predict_links(model, std::array{LinkQuestion{{"ann", "speaks", "?"}}}).at(0);
  EXPECT_EQ(answers.at(0).entity, "french");
  // The weights mean something only with the features that they were learnt on.
  EXPECT_NEAR(answers.at(0).score, 0.97476, 1e-5);
  EXPECT_THAT([&] { Model::load(sample); }, ThrowsMessage<InputError>(HasSubstr("this is a model of links")));

  const auto expect_refusal = refusals_of<LinkModel>(read_file(sample));
  expect_refusal("links, 1)", "links, 2)", "has format 2");
  expect_refusal("links, 1)", "tree, 1)", "not a model of links");
  expect_refusal("hotpack_end.", "", "hotpack_end");
  expect_refusal("hotpack_head(-1,", "hotpack_head(2,", "each head in turn");
  expect_refusal("\nhotpack_path([", "\nhotpack_path([99,", "expected a step");
  expect_refusal("hotpack_inputs(2, [", "hotpack_inputs(2, [1,", "a list of 32 weights");
}

TEST_F(Links, AreLearntPredictedAndExplainedOnTheCommandLine) {
  const TemporaryFolder folder;
  folder.write("train.tsv", tabbed(world.train));
  folder.write("test.tsv", tabbed(world.test));
  const Triple& triple = hidden("speaks");
  folder.write("asked.tsv", fmt::format("\n{}\tspeaks\t?\n", triple.subject));
  const auto report = nlohmann::json::parse(
      folder
          .run("hotpack learn --triples train.tsv --test test.tsv --method links --output m.pl --format json")
          .output);
  EXPECT_GT(report["test"]["hits_at_10"], 0.9);
  EXPECT_THAT(folder.run("hotpack predict --triples train.tsv --model m.pl --links asked.tsv --top 1").output,
              testing::MatchesRegex("2\t" + triple.object + "\t[01][.0-9]*\n"));
  for (const char* form : {"speaks({}, {})", "{} speaks {}", "{}\tspeaks\t{}"}) {
    const std::string example = fmt::format(fmt::runtime(form), triple.subject, triple.object);
    EXPECT_THAT(folder.run("hotpack why --triples train.tsv --model m.pl --example '" + example + "'").output,
                HasSubstr(triple.object + " is answer 1,"));
  }
  EXPECT_THAT(folder.run("hotpack predict --triples train.tsv --model m.pl --links test.tsv").errors,
              HasSubstr("test.tsv:1:1: a question"));
}

TEST_F(Links, HaveACInterface) {
  const TemporaryFolder folder;
  const std::string saved = folder.path() / "m.pl";
  const Triple& triple = hidden("speaks");
  hotpack_engine* handle = nullptr;
  hotpack_link_model* model = nullptr;
  char* text = nullptr;
  const auto result = [&](hotpack_status status) {
    EXPECT_EQ(status, HOTPACK_OK) << hotpack_last_error();
    const std::unique_ptr<char, void (*)(char*)> owner(std::exchange(text, nullptr), hotpack_text_destroy);
    return std::string(owner ? owner.get() : "");
  };
  result(hotpack_engine_create(&handle));
  result(hotpack_engine_load_triples(handle, folder.write("train.tsv", tabbed(world.train)).c_str()));
  EXPECT_EQ(result(hotpack_engine_mine(handle, nullptr, &text)), engine.mine().text());
  const std::array<const char*, 2> heads{"speaks", nullptr};
  const hotpack_mining_options limits{4, 0.5, 0.9, 0, heads.data()};
  EXPECT_EQ(result(hotpack_engine_mine(handle, &limits, &text)),
            engine.mine({4, 0.5, 0.9, 0, {"speaks"}}).text());
  const hotpack_link_options options{nullptr, nullptr, nullptr, 1, 0};
  EXPECT_THAT(result(hotpack_engine_learn_links(handle, &options, &model, &text)),
              HasSubstr(R"("method":"links")"));
  result(hotpack_link_model_save(model, saved.c_str()));
  hotpack_link_model_destroy(model);
  result(hotpack_link_model_load(saved.c_str(), &model));
  EXPECT_THAT(
      result(hotpack_engine_predict_links(handle, model, triple.subject.c_str(), "speaks", "?", 1, &text)),
      testing::StartsWith(triple.object + '\t'));
  EXPECT_THAT(result(hotpack_engine_explain_link(handle, model, triple.subject.c_str(), "speaks",
                                                 triple.object.c_str(), &text)),
              HasSubstr("is answer 1,"));
  hotpack_link_model_destroy(model);
  hotpack_engine_destroy(handle);
}

}  // namespace
}  // namespace hotpack::tests
