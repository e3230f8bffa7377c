// The C interface to tables, the learners and their models.
#include <fmt/core.h>

#include "runtime/c/handles.hpp"

using hotpack::c::attempt;
using hotpack::c::copy_for_c;

namespace {

static_assert(HOTPACK_FOREST == int(hotpack::Method::Forest) &&
              HOTPACK_BOOST == int(hotpack::Method::Boost) && HOTPACK_RULES == int(hotpack::Method::Rules));

template <typename Item>
std::vector<Item> list_at(const Item* first, std::size_t count) {
  if (first == nullptr && count > 0) throw hotpack::Error("an argument is NULL");
  return {first, first + count};
}

hotpack::Learned learn_for_c(hotpack_engine& engine, const hotpack_learn_options& given) {
  if (given.method < 0 || given.method >= std::ssize(hotpack::kMethodNames))
    throw hotpack::Error("there is no such method");
  return engine.engine.learn(
      {.settings = given.settings != nullptr ? given.settings : "",
       .folds = given.folds,
       .seed = given.seed,
       .on_progress = engine.on_progress,
       .method = hotpack::Method(given.method),
       .test_examples = list_at(given.test_examples, given.test_count),
       .keeps_partial = given.keeps_partial != 0,
       .noisy = given.noisy != 0,
       .time_limit = given.time_limit,
       .validation_examples = list_at(given.validation_examples, given.validation_count),
       .weights = given.weight_count > 0 ? std::optional(list_at(given.weights, given.weight_count))
                                         : std::nullopt});
}

std::string prediction_lines(hotpack::Engine& engine, const hotpack::Model& model, bool with_probabilities) {
  const hotpack::Predictions predictions = engine.predict(model);
  const std::size_t classes = with_probabilities ? model.target().classes.size() : 0;
  std::string lines;
  for (std::size_t at = 0; at < predictions.values.size(); ++at) {
    lines += predictions.values[at].text();
    for (std::size_t place = 0; place < classes; ++place)
      lines += fmt::format("\t{}", predictions.probabilities[(at * classes) + place]);
    lines += '\n';
  }
  return lines;
}

std::string feature_lines(const hotpack::Model& model) {
  std::string lines;
  for (const hotpack::Model::Feature& feature : model.features()) lines += feature.name + '\n';
  return lines;
}

std::string written_as(const hotpack::Model& model, const char* format) {
  using hotpack::Model;
  const std::map<std::string, std::function<std::string(const Model&)>> writers{
      {"text", &Model::text},       {"json", &Model::json}, {"dot", &Model::dot},       {"svg", &Model::svg},
      {"program", &Model::program}, {"sql", &Model::sql},   {"features", feature_lines}};
  if (!writers.contains(format))
    throw hotpack::Error(std::string("expected text, json, dot, svg, program, sql or features, found ") +
                         format);
  return writers.at(format)(model);
}

}  // namespace

hotpack_status hotpack_engine_add_table(hotpack_engine* engine, const char* name, ArrowArrayStream* stream) {
  return attempt({engine, name, stream}, [&] { engine->engine.add_table({name, stream}); });
}

hotpack_status hotpack_engine_schema(hotpack_engine* engine, char** toml) {
  return attempt({engine, toml}, [&] { *toml = copy_for_c(engine->engine.schema().toml()); });
}

hotpack_status hotpack_engine_load_test_examples(hotpack_engine* engine, const char* path, uint32_t* first,
                                                 size_t* count) {
  return attempt({engine, path, first, count}, [&] {
    const std::vector<hotpack::ExampleNumber> added = engine->engine.load_test_examples(path);
    *first = added.front();
    *count = added.size();
  });
}

hotpack_status hotpack_engine_learn_model(hotpack_engine* engine, const hotpack_learn_options* options,
                                          hotpack_model** model, char** report) {
  return attempt({engine, options, model}, [&] {
    const hotpack::Learned learned = learn_for_c(*engine, *options);
    auto made = std::make_unique<hotpack_model>(hotpack_model{learned.model()});
    if (report != nullptr) *report = copy_for_c(learned.json());
    *model = made.release();
  });
}

hotpack_status hotpack_engine_predict_model(hotpack_engine* engine, const hotpack_model* model,
                                            int with_probabilities, char** lines) {
  return attempt({engine, model, lines}, [&] {
    *lines = copy_for_c(prediction_lines(engine->engine, model->model, with_probabilities != 0));
  });
}

hotpack_status hotpack_engine_model_values(hotpack_engine* engine, const hotpack_model* model,
                                           hotpack_values** values) {
  return attempt({engine, model, values},
                 [&] { *values = new hotpack_values{engine->engine.values(model->model)}; });
}

hotpack_status hotpack_model_load(const char* path, hotpack_model** model) {
  return attempt({path, model}, [&] { *model = new hotpack_model{hotpack::Model::load(path)}; });
}

hotpack_status hotpack_model_save(const hotpack_model* model, const char* path) {
  return attempt({model, path}, [&] { model->model.save(path); });
}

hotpack_status hotpack_model_write(const hotpack_model* model, const char* format, char** text) {
  return attempt({model, format, text}, [&] { *text = copy_for_c(written_as(model->model, format)); });
}

void hotpack_model_destroy(hotpack_model* model) { delete model; }

hotpack_status hotpack_engine_features(hotpack_engine* engine, const char* settings, double min_share,
                                       size_t min_count, size_t max_length, char** queries) {
  return attempt({engine, queries}, [&] {
    hotpack::FeatureOptions options{.settings = settings != nullptr ? settings : "",
                                    .on_progress = engine->on_progress};
    if (min_share != 0) options.min_share = min_share;
    if (min_count != 0) options.min_count = min_count;
    if (max_length != 0) options.max_length = max_length;
    *queries = copy_for_c(engine->engine.features(options).text());
  });
}
