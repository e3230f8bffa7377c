// The C interface: its handles, its results and its error codes.
#include <gmock/gmock.h>

#include "hotpack/hotpack.h"
#include "runtime/read/arrow/c_interface.hpp"
#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

void ok(hotpack_status status) { EXPECT_EQ(status, HOTPACK_OK) << hotpack_last_error(); }

std::string taken(char* text) {
  const std::unique_ptr<char, void (*)(char*)> owner(text, hotpack_text_destroy);
  return text;
}

class CInterface : public testing::Test {
 protected:
  CInterface() {
    ok(hotpack_engine_create(&engine));
    ok(hotpack_engine_load_text(engine, "size(1, 5). size(2, 6). size(3, big). size(4, 0). red(1). red(2)."));
    ok(hotpack_engine_load_example_text(engine, "pos(e(1)). pos(e(2)). neg(e(3)). neg(e(4))."));
    ok(hotpack_batch_create(engine, &batch));
  }
  ~CInterface() override {
    hotpack_engine_destroy(engine);
    hotpack_batch_destroy(batch);
    hotpack_coverage_destroy(coverage);
  }

  std::uint64_t cover(std::size_t query, std::size_t stop_after = 0) {
    hotpack_coverage_destroy(std::exchange(coverage, nullptr));
    ok(hotpack_engine_cover(engine, batch, stop_after, &coverage));
    const std::uint64_t* words = nullptr;
    ok(hotpack_coverage_bits(coverage, query, &words));
    return *words;
  }

  hotpack_engine* engine = nullptr;
  hotpack_batch* batch = nullptr;
  hotpack_coverage* coverage = nullptr;
};

TEST_F(CInterface, GivesValues) {
  ok(hotpack_batch_add(batch, "value(e(E), V) :- aggregate_all(sum(S), size(E, S), V), V > 0."));
  hotpack_values* values = nullptr;
  ok(hotpack_engine_values(engine, batch, &values));
  const std::uint32_t* examples = nullptr;
  std::size_t count = 0;
  ok(hotpack_values_examples(values, &examples, &count));
  EXPECT_THAT(std::vector(examples, examples + count), testing::ElementsAre(1, 2, 3, 4));
  std::vector<double> numbers(count);
  ok(hotpack_values_numbers(values, numbers.data(), count));
  EXPECT_THAT(numbers, testing::ElementsAre(5, 6, testing::IsNan(), testing::IsNan()));
  char* text = nullptr;
  ok(hotpack_values_text(values, 1, 0, &text));
  EXPECT_EQ(taken(text), "6");
  ok(hotpack_values_undecided_count(values, 0, &count));
  EXPECT_EQ(count, 1U);
  hotpack_undecided undecided{};
  ok(hotpack_values_undecided(values, 0, 0, &undecided));
  EXPECT_EQ(undecided.example, 3U);
  EXPECT_EQ(hotpack_values_numbers(values, numbers.data(), 5), HOTPACK_ERROR);
  hotpack_values_destroy(values);
}

TEST_F(CInterface, TakesATableAsAnArrowStream) {
  static constexpr std::array<std::int64_t, 2> kKeys{2, 3};
  static std::array<const void*, 2> buffers{nullptr, kKeys.data()};
  static constexpr auto kRelease = [](auto* owned) { owned->release = nullptr; };
  static ArrowSchema field{"l", "item", nullptr, 0, 0, nullptr, nullptr, kRelease, nullptr};
  static ArrowArray keys{2, 0, 0, 2, 0, buffers.data(), nullptr, nullptr, kRelease, nullptr};
  static std::array fields{&field};
  static std::array columns{&keys};
  bool is_read = false;
  ArrowArrayStream stream{.get_schema =
                              [](ArrowArrayStream* /*self*/, ArrowSchema* out) {
                                *out = {"+s", "", nullptr, 0, 1, fields.data(), nullptr, kRelease, nullptr};
                                return 0;
                              },
                          .get_next =
                              [](ArrowArrayStream* self, ArrowArray* out) {
                                *out = {2,       0,        0,      1, 1, buffers.data(), columns.data(),
                                        nullptr, kRelease, nullptr};
                                if (std::exchange(*static_cast<bool*>(self->private_data), true))
                                  out->release = nullptr;
                                return 0;
                              },
                          .get_last_error = nullptr,
                          .release = kRelease,
                          .private_data = &is_read};
  ok(hotpack_engine_add_table(engine, "sold", &stream));
  EXPECT_EQ(stream.release, nullptr);
  ok(hotpack_batch_add(batch, "e(E) :- sold(E)."));
  EXPECT_EQ(cover(0), 0b110U);
  char* toml = nullptr;
  ok(hotpack_engine_schema(engine, &toml));
  EXPECT_THAT(taken(toml), HasSubstr("# item: a number"));
}

TEST_F(CInterface, GivesBitsAndReasons) {
  ok(hotpack_batch_add(batch, "e(E) :- size(E, S), S > 1."));
  EXPECT_EQ(cover(0, 1), 0b1U);
  EXPECT_EQ(cover(0), 0b11U);
  hotpack_undecided undecided{};
  ok(hotpack_coverage_undecided(coverage, 0, 0, &undecided));
  EXPECT_EQ(undecided.example, 3U);
  EXPECT_STREQ(undecided.reason, "error: type_error(evaluable,big/0)");
  EXPECT_EQ(hotpack_coverage_undecided(coverage, 0, 1, &undecided), HOTPACK_ERROR);
  ok(hotpack_batch_select(batch, std::array<std::uint32_t, 2>{4, 2}.data(), 2));
  EXPECT_EQ(cover(0), 0b01U);
}

hotpack_term as_text(const char* text) { return {text, nullptr, 0}; }

TEST_F(CInterface, TakesOneQueryAsTokens) {
  const std::array<hotpack_token, 5> tokens{{{HOTPACK_COMPOUND, 2, ":-", 0, 0},
                                             {HOTPACK_COMPOUND, 1, "e", 0, 0},
                                             {HOTPACK_VARIABLE, 0, nullptr, 0, 0},
                                             {HOTPACK_COMPOUND, 1, "red", 0, 0},
                                             {HOTPACK_VARIABLE, 0, nullptr, 0, 0}}};
  const hotpack_term query{nullptr, tokens.data(), tokens.size()};
  hotpack_example_set* negatives = nullptr;
  hotpack_example_set* chosen = nullptr;
  ok(hotpack_engine_examples_labelled(engine, HOTPACK_NEGATIVE, &negatives));
  ok(hotpack_example_set_create(std::array<std::uint32_t, 2>{4, 2}.data(), 2, &chosen));
  int answer = -1;
  ok(hotpack_engine_covers_any(engine, query, negatives, 0, &answer));
  EXPECT_EQ(answer, 0);
  ok(hotpack_engine_cover_one(engine, query, nullptr, 1, 0, &coverage));
  std::size_t count = 0;
  ok(hotpack_coverage_covered_count(coverage, 0, &count));
  EXPECT_EQ(count, 1U);
  ok(hotpack_batch_add_term(batch, query));
  ok(hotpack_batch_select_set(batch, chosen));
  EXPECT_EQ(cover(0), 0b01U);
  EXPECT_EQ(hotpack_batch_add_term(batch, {nullptr, tokens.data(), 4}), HOTPACK_ERROR);
  EXPECT_EQ(hotpack_batch_add_term(batch, {nullptr, nullptr, 4}), HOTPACK_ERROR);
  hotpack_example_set_destroy(negatives);
  hotpack_example_set_destroy(chosen);
}

TEST_F(CInterface, ChangesClausesAndGivesSolutions) {
  std::size_t count = 0;
  ok(hotpack_engine_add_clause(engine, as_text("red(f(2.5))")));
  ok(hotpack_engine_remove_clause(engine, as_text("red(1)"), &count));
  EXPECT_EQ(count, 1U);
  ok(hotpack_engine_add_examples(engine, as_text("e(X)"), as_text("red(X)"), HOTPACK_POSITIVE, &count));
  EXPECT_EQ(count, 2U);
  hotpack_solutions* solutions = nullptr;
  ok(hotpack_engine_solve(engine, as_text("red(X)"), SIZE_MAX, &solutions));
  ok(hotpack_solutions_count(solutions, &count));
  EXPECT_EQ(count, 2U);
  hotpack_term value{};
  ok(hotpack_solutions_value(solutions, 1, "X", &value));
  EXPECT_STREQ(value.text, "f(2.5)");
  ASSERT_EQ(value.count, 2U);
  EXPECT_STREQ(value.tokens[0].text, "f");
  EXPECT_EQ(value.tokens[1].real, 2.5);
  EXPECT_EQ(hotpack_solutions_value(solutions, 2, "X", &value), HOTPACK_ERROR);
  EXPECT_EQ(hotpack_solutions_value(solutions, 0, "Y", &value), HOTPACK_ERROR);
  hotpack_solutions_destroy(solutions);
  ok(hotpack_engine_remove_clauses(engine, as_text("red(_)"), &count));
  int answer = -1;
  ok(hotpack_engine_has_solution(engine, as_text("red(_)"), 0, &answer));
  EXPECT_EQ(answer, 0);
  EXPECT_EQ(hotpack_engine_has_solution(engine, as_text("repeat, fail"), 100, &answer), HOTPACK_ERROR);
  EXPECT_STREQ(hotpack_last_error(), "the query stopped: out of inferences");
}

TEST_F(CInterface, Subsumes) {
  const hotpack_term clause = as_text("p(X) :- q(X, Y), q(X, Z), q(X, W)");
  int answer = -1;
  ok(hotpack_subsumes(clause, as_text("p(a) :- q(a, a)"), &answer));
  EXPECT_EQ(answer, 1);
  std::size_t place = 0;
  std::size_t count = 0;
  ok(hotpack_redundant_goals(clause, &place, 1, &count));
  EXPECT_EQ(std::pair(place, count), std::pair(std::size_t{1}, std::size_t{2}));
  char* text = nullptr;
  ok(hotpack_reduce_clause(clause, &text));
  EXPECT_EQ(taken(text), "p(X) :- q(X, Y)");
  hotpack_clause_pack* pack = nullptr;
  ok(hotpack_clause_pack_create(&pack));
  ok(hotpack_clause_pack_add(pack, as_text("p(X) :- q(X, X)")));
  ok(hotpack_clause_pack_add(pack, as_text("p(_)")));
  ok(hotpack_clause_pack_subsuming(pack, clause, &place, 1, &count));
  EXPECT_EQ(std::pair(place, count), std::pair(std::size_t{1}, std::size_t{1}));
  hotpack_clause_pack_destroy(pack);
}

TEST_F(CInterface, GrowsOpenEnds) {
  std::size_t trunk = 0;
  std::size_t refined = 0;
  ok(hotpack_batch_add_open(batch, "e(E) :- size(E, S)", &trunk));
  EXPECT_EQ(cover(trunk), 0b1111U);
  ok(hotpack_batch_extend(batch, trunk, "number(S)"));
  ok(hotpack_batch_refine(batch, trunk, "S > 5", &refined));
  EXPECT_EQ(cover(trunk), 0b1011U);
  EXPECT_EQ(cover(refined), 0b0010U);
  EXPECT_EQ(hotpack_batch_extend(batch, 9, "true"), HOTPACK_ERROR);
}

TEST_F(CInterface, TurnsEachFaultIntoACode) {
  EXPECT_EQ(hotpack_engine_load_text(engine, "a.\nb c."), HOTPACK_INPUT_ERROR);
  EXPECT_THAT(hotpack_last_error(), StartsWith("<text>:2:3: syntax error"));
  EXPECT_EQ(hotpack_engine_set_option(engine, "mode", "quick"), HOTPACK_ERROR);
  EXPECT_EQ(hotpack_engine_load(nullptr, "a.pl"), HOTPACK_ERROR);
  EXPECT_EQ(hotpack_batch_add(batch, nullptr), HOTPACK_ERROR);
  ok(hotpack_batch_add(batch, "e(E) :- red(E)."));
  ok(hotpack_engine_on_progress(engine, [](double /*done*/, void* /*context*/) { return 1; }, nullptr));
  EXPECT_EQ(hotpack_engine_cover(engine, batch, 0, &coverage), HOTPACK_CANCELLED);
  EXPECT_EQ(coverage, nullptr);
  ok(hotpack_engine_on_progress(engine, nullptr, nullptr));
  EXPECT_EQ(cover(0), 0b11U);
}

TEST_F(CInterface, HandsOverWarnings) {
  std::string seen;
  const auto keep = [](const char* message, void* context) {
    *static_cast<std::string*>(context) += message;
  };
  ok(hotpack_engine_on_warning(engine, keep, &seen));
  ok(hotpack_batch_add(batch, "e(E) :- blue(E)."));
  EXPECT_EQ(cover(0), 0U);
  EXPECT_THAT(seen, HasSubstr("blue/1 is not defined"));
}

TEST_F(CInterface, LearnsSavesAndPredicts) {
  const TemporaryFolder folder;
  const std::string path = folder.path() / "tree.pl";
  hotpack_learn_options options{};
  options.settings = "rmode(red(+E)).";
  hotpack_model* tree = nullptr;
  char* text = nullptr;
  ok(hotpack_engine_learn_model(engine, &options, &tree, &text));
  EXPECT_THAT(taken(text), HasSubstr(R"("correct": 4)"));
  ok(hotpack_model_save(tree, path.c_str()));
  hotpack_model_destroy(tree);
  ok(hotpack_model_load(path.c_str(), &tree));
  ok(hotpack_engine_predict_model(engine, tree, 0, &text));
  EXPECT_EQ(taken(text), "pos\npos\nneg\nneg\n");
  ok(hotpack_model_write(tree, "text", &text));
  EXPECT_THAT(taken(text), HasSubstr("red(A) ?"));
  hotpack_model_destroy(tree);
}

hotpack_learn_options learning(int method, const char* settings) {
  hotpack_learn_options options{};
  options.method = method;
  options.settings = settings;
  options.seed = 1;
  return options;
}

TEST_F(CInterface, LearnsWithWeightsAndValidationAndGivesTheFeatures) {
  hotpack_learn_options options = learning(HOTPACK_TREE, "rmode(red(+E)). minimal_cases(1).");
  const std::uint32_t last = 4;
  const std::array weights{1.0, 0.0, 2.0, 1.0};
  options.validation_examples = &last;
  options.validation_count = 1;
  options.weights = weights.data();
  options.weight_count = weights.size();
  hotpack_model* model = nullptr;
  char* text = nullptr;
  ok(hotpack_engine_learn_model(engine, &options, &model, &text));
  EXPECT_THAT(taken(text), testing::AllOf(HasSubstr("\"examples\": 2,"),
                                          HasSubstr("\"validation\": {\n    \"examples\": 1")));
  ok(hotpack_model_write(model, "features", &text));
  EXPECT_EQ(taken(text), "red(A)\n");
  EXPECT_EQ(hotpack_model_write(model, "sql", &text), HOTPACK_ERROR);
  hotpack_values* values = nullptr;
  std::array<double, 4> numbers{};
  ok(hotpack_engine_model_values(engine, model, &values));
  ok(hotpack_values_numbers(values, numbers.data(), numbers.size()));
  EXPECT_THAT(numbers, testing::ElementsAre(1, 1, 0, 0));
  hotpack_values_destroy(values);
  hotpack_model_destroy(model);
}

TEST_F(CInterface, LearnsAnEnsembleAndFindsFeatures) {
  const TemporaryFolder folder;
  const std::string path = folder.path() / "model.pl";
  std::uint32_t first = 0;
  hotpack_learn_options options = learning(HOTPACK_FOREST, "rmode(red(+E)). trees(9).");
  options.test_examples = &first;
  ok(hotpack_engine_load_test_examples(engine, folder.write("more.n", "e(other).").c_str(), &first,
                                       &options.test_count));
  hotpack_model* model = nullptr;
  char* text = nullptr;
  ok(hotpack_engine_learn_model(engine, &options, &model, &text));
  EXPECT_THAT(taken(text), HasSubstr("\"test\": {\n    \"examples\": 1,\n    \"correct\": 1"));
  ok(hotpack_model_save(model, path.c_str()));
  hotpack_model_destroy(model);
  ok(hotpack_model_load(path.c_str(), &model));
  ok(hotpack_engine_predict_model(engine, model, 1, &text));
  EXPECT_EQ(taken(text), "pos\t0\t1\npos\t0\t1\nneg\t1\t0\nneg\t1\t0\nneg\t1\t0\n");
  ok(hotpack_model_write(model, "text", &text));
  EXPECT_THAT(taken(text), HasSubstr("A forest of 9 trees"));
  hotpack_model_destroy(model);
  ok(hotpack_engine_features(engine, "rmode(red(+E)).", 0, 2, 0, &text));
  EXPECT_EQ(taken(text), "e(A) :- red(A).  % covers 2 of 5\n");
  options.method = 4;
  EXPECT_EQ(hotpack_engine_learn_model(engine, &options, &model, nullptr), HOTPACK_ERROR);
}

TEST_F(CInterface, LearnsRules) {
  hotpack_learn_options options = learning(HOTPACK_RULES, "modeb(1, red(+e)).");
  options.time_limit = 60;
  for (const char* expected : {"e(A) :- red(A).\n", "% otherwise neg: 2 neg, 2 pos\n"}) {
    hotpack_model* model = nullptr;
    char* text = nullptr;
    ok(hotpack_engine_learn_model(engine, &options, &model, nullptr));
    ok(hotpack_model_write(model, "text", &text));
    EXPECT_THAT(taken(text), HasSubstr(expected));
    hotpack_model_destroy(model);
    options.noisy = 1;
  }
}

}  // namespace
}  // namespace hotpack::tests
