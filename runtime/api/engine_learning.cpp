// The part of Engine that learns and predicts.
#include "runtime/api/knowledge.hpp"
#include "runtime/api/model_in_use.hpp"
#include "runtime/learn/apply/fitting_data.hpp"
#include "runtime/learn/apply/predictor.hpp"
#include "runtime/learn/methods/learner.hpp"
#include "runtime/learn/methods/task.hpp"

namespace hotpack {
namespace {

using runtime::EngineAsKnowledgeBase;

// `apply(knowledge, examples, undecided)` gives the predictions.
template <typename Apply>
auto apply_model(Engine& engine, const std::shared_ptr<Engine::Impl>& state, const Model& model,
                 std::optional<std::span<const ExampleNumber>> named, Apply apply) {
  EngineAsKnowledgeBase knowledge(engine, state);
  return state->long_call([&] {
    const runtime::ModelInUse in_use(*state, model.target());
    learn::require_tested_tables(knowledge, model);
    const learn::ExampleList examples = learn::examples_to_predict(knowledge, model.target(), named);
    learn::check_examples(knowledge, model.target().schema, examples, state->warn);
    learn::UndecidedTally undecided;
    auto predictions = apply(knowledge, examples, undecided);
    undecided.report(state->warn, learn::consequence_for(model.method()));
    return predictions;
  });
}

}  // namespace

Schema Engine::schema() {
  EngineAsKnowledgeBase knowledge(*this, impl_);
  return impl_->long_call([&] { return learn::schema_to_learn_from(knowledge); });
}

void Engine::use_schema(const Schema& schema) {
  EngineAsKnowledgeBase(*this, impl_).fix_schema(schema, false);
}

Learned Engine::learn(const LearnOptions& options) {
  EngineAsKnowledgeBase knowledge(*this, impl_, options.on_batch);
  return impl_->long_call([&] { return learn::learn(knowledge, options, impl_->warn); });
}

Features Engine::features(const FeatureOptions& options) {
  EngineAsKnowledgeBase knowledge(*this, impl_);
  return impl_->long_call([&] { return learn::find_features(knowledge, options, impl_->warn); });
}

std::vector<Prediction> Engine::predict(const Tree& tree,
                                        std::optional<std::span<const ExampleNumber>> examples) {
  return apply_model(
      *this, impl_, Model(tree), examples, [&](auto& knowledge, const auto& numbers, auto& undecided) {
        std::vector<Prediction> predictions;
        for (const std::size_t leaf : learn::find_leaves(knowledge, tree, numbers, undecided))
          predictions.push_back({numbers[predictions.size()], tree.nodes()[leaf].prediction, leaf});
        return predictions;
      });
}

Predictions Engine::predict(const Model& model, std::optional<std::span<const ExampleNumber>> examples) {
  return apply_model(*this, impl_, model, examples,
                     [&](auto& knowledge, const auto& numbers, auto& undecided) {
                       return learn::predict(knowledge, model, numbers, undecided);
                     });
}

}  // namespace hotpack
