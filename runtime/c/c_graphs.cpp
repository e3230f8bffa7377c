// The C interface to knowledge graphs.
#include <fmt/core.h>

#include "runtime/c/handles.hpp"

using hotpack::c::attempt;
using hotpack::c::copy_for_c;

hotpack_status hotpack_engine_load_triples(hotpack_engine* engine, const char* path) {
  return attempt({engine, path}, [&] { engine->engine.load_triples(path); });
}

hotpack_status hotpack_engine_mine(hotpack_engine* engine, const hotpack_mining_options* options,
                                   char** table) {
  return attempt({engine, table}, [&] {
    hotpack::MiningOptions limits;
    if (options != nullptr) {
      limits = {options->max_atoms, options->min_head_coverage, options->min_pca, options->min_head_size};
      for (const char* const* head = options->heads; head != nullptr && *head != nullptr; ++head)
        limits.heads.emplace_back(*head);
    }
    limits.on_progress = engine->on_progress;
    *table = copy_for_c(engine->engine.mine(limits).text());
  });
}

hotpack_status hotpack_engine_learn_links(hotpack_engine* engine, const hotpack_link_options* options,
                                          hotpack_link_model** model, char** report) {
  return attempt({engine, options, model}, [&] {
    const auto triples_in = [&](const char* path) {
      return path != nullptr ? engine->engine.read_triples(path) : std::vector<hotpack::Triple>();
    };
    const hotpack::LearnedLinks learned =
        engine->engine.learn_links({.settings = options->settings != nullptr ? options->settings : "",
                                    .validation = triples_in(options->validation_path),
                                    .test = triples_in(options->test_path),
                                    .seed = options->seed,
                                    .keeps_partial = options->keeps_partial != 0,
                                    .on_progress = engine->on_progress});
    auto made = std::make_unique<hotpack_link_model>(hotpack_link_model{learned.model});
    if (report != nullptr) *report = copy_for_c(learned.json());
    *model = made.release();
  });
}

hotpack_status hotpack_engine_predict_links(hotpack_engine* engine, const hotpack_link_model* model,
                                            const char* subject, const char* relation, const char* object,
                                            size_t top, char** lines) {
  return attempt({engine, model, subject, relation, object, lines}, [&] {
    const hotpack::LinkQuestion question{{subject, relation, object}};
    const auto answers = engine->engine.predict_links(model->model, {&question, 1}, top);
    std::string text;
    for (const auto& [entity, score] : answers.front())
      text += fmt::format("{}\t{}\n", entity, static_cast<float>(score));
    *lines = copy_for_c(text);
  });
}

hotpack_status hotpack_engine_explain_link(hotpack_engine* engine, const hotpack_link_model* model,
                                           const char* subject, const char* relation, const char* object,
                                           char** text) {
  return attempt({engine, model, subject, relation, object, text}, [&] {
    const auto ends = engine->engine.explain_link(model->model, {subject, relation, object});
    *text = copy_for_c(ends.front().text() + '\n' + ends.back().text());
  });
}

hotpack_status hotpack_link_model_load(const char* path, hotpack_link_model** model) {
  return attempt({path, model}, [&] { *model = new hotpack_link_model{hotpack::LinkModel::load(path)}; });
}

hotpack_status hotpack_link_model_save(const hotpack_link_model* model, const char* path) {
  return attempt({model, path}, [&] { model->model.save(path); });
}

void hotpack_link_model_destroy(hotpack_link_model* model) { delete model; }
