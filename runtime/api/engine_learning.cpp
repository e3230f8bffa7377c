// The part of Engine that learns and predicts.
#include "runtime/api/knowledge.hpp"
#include "runtime/learn/apply/predictor.hpp"
#include "runtime/learn/methods/learner.hpp"

namespace hotpack {

using runtime::EngineAsKnowledgeBase;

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
  EngineAsKnowledgeBase knowledge(*this, impl_);
  return impl_->long_call([&] {
    const learn::ExampleList numbers = learn::examples_to_predict(knowledge, tree.target(), examples);
    learn::UndecidedTally undecided;
    std::vector<Prediction> predictions;
    for (const std::size_t leaf : learn::find_leaves(knowledge, tree, numbers, undecided))
      predictions.push_back({numbers[predictions.size()], tree.nodes()[leaf].prediction, leaf});
    undecided.report(impl_->warn, learn::consequence_for(Method::Tree));
    return predictions;
  });
}

Predictions Engine::predict(const Model& model, std::optional<std::span<const ExampleNumber>> examples) {
  EngineAsKnowledgeBase knowledge(*this, impl_);
  return impl_->long_call([&] {
    learn::UndecidedTally undecided;
    Predictions predictions = learn::predict(
        knowledge, model, learn::examples_to_predict(knowledge, model.target(), examples), undecided);
    undecided.report(impl_->warn, learn::consequence_for(model.method()));
    return predictions;
  });
}

}  // namespace hotpack
