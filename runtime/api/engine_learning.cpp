// The part of Engine that learns and predicts.
#include "runtime/api/knowledge.hpp"
#include "runtime/api/model_in_use.hpp"
#include "runtime/learn/predict/predict.hpp"
#include "runtime/learn/training/preparation.hpp"
#include "runtime/learn/training/training.hpp"
#include "runtime/read/loader/held_out.hpp"

namespace hotpack {
namespace {

using runtime::EngineForLearners;

// Unlike a destructor, `restore` may throw.
template <typename Work, typename Restore>
auto then_restoring(Work work, Restore restore) {
  std::optional<decltype(work())> result;
  try {
    result = work();
  } catch (...) {
    restore();
    throw;
  }
  restore();
  return std::move(*result);
}

template <typename Work>
auto without_test_facts(EngineForLearners& knowledge, Work work) {
  return then_restoring(
      [&] {
        knowledge.show_test_facts(false);
        return work();
      },
      [&] { knowledge.show_test_facts(true); });
}

// Those of Aleph's test_pos and test_neg are the engine's examples only while it learns.
Learned learn_with_tests_of_task(Engine::Impl& state, LearnOptions options,
                                 const std::function<Learned(const LearnOptions&)>& learn) {
  options.test_examples = state.call(state.seconds.load, [&] {
    return runtime::HeldOut(state.loader, state.examples).load_tests_of_task();
  });
  if (options.test_examples.empty()) return learn(options);
  const std::uint32_t set = state.example(options.test_examples.front()).test_set;
  return then_restoring(
      [&] { return learn(options); },
      [&] { state.examples.rewrite([&](const runtime::Example& one) { return one.test_set != set; }); });
}

// Holds the data to what the model expects, and calls `apply(knowledge, model, examples)`.
template <typename Apply>
auto apply_model(Engine& engine, const std::shared_ptr<Engine::Impl>& state, const Model& model,
                 std::optional<std::span<const ExampleNumber>> examples, Apply apply) {
  EngineForLearners knowledge(engine, state);
  knowledge.depth_limit = model.target().depth_limit;
  return state->long_call([&] {
    learn::require_same_quotes(knowledge, model);
    const runtime::ModelInUse in_use(*state, model.target());
    // The model knows these predicates, and new data need not have a fact of each.
    for (const Term& goal : learn::missing_goals(knowledge, model)) {
      const gc::Cell functor = gc::Cell::functor(state->database.atoms().intern(goal.name()), goal.arity());
      state->database.declare(functor);
      state->warn("warning: " + state->database.indicator(functor) +
                  " is not defined, so the model's calls of it fail");
    }
    const std::vector<ExampleNumber> numbers = examples
                                                   ? std::vector(examples->begin(), examples->end())
                                                   : learn::examples_to_predict(knowledge, model.target());
    learn::check_examples(knowledge, model.target().schema, numbers, state->warn);
    auto result = apply(knowledge, model, numbers);
    knowledge.undecided.report(state->warn, model.rules() == nullptr);
    return result;
  });
}

}  // namespace

Schema Engine::schema() {
  EngineForLearners knowledge(*this, impl_);
  return impl_->long_call([&] { return learn::schema_to_learn_from(knowledge); });
}

void Engine::use_schema(const Schema& schema) { EngineForLearners(*this, impl_).fix_schema(schema, false); }

Learned Engine::learn(const LearnOptions& options) {
  EngineForLearners knowledge(*this, impl_, options.on_batch);
  const auto learn_model = [&](const LearnOptions& chosen) {
    std::optional<learn::ExampleList> seen = chosen.examples;
    if (seen) append(*seen, chosen.validation_examples);
    knowledge.learn_from(seen, chosen.test_examples);
    return without_test_facts(knowledge, [&] { return learn::learn(knowledge, chosen, impl_->warn); });
  };
  const bool names_examples =
      options.examples || options.targets || options.weights || !options.test_examples.empty();
  return impl_->long_call([&] {
    return names_examples ? learn_model(options) : learn_with_tests_of_task(*impl_, options, learn_model);
  });
}

Features Engine::features(const FeatureOptions& options) {
  EngineForLearners knowledge(*this, impl_);
  return impl_->long_call([&] {
    knowledge.learn_from(options.examples, {});
    return without_test_facts(knowledge,
                              [&] { return learn::find_features(knowledge, options, impl_->warn); });
  });
}

Predictions Engine::predict(const Model& model, std::optional<std::span<const ExampleNumber>> examples) {
  return apply_model(*this, impl_, model, examples, learn::predict);
}

Values Engine::values(const Model& model, std::optional<std::span<const ExampleNumber>> examples) {
  return apply_model(*this, impl_, model, examples, learn::feature_values);
}

}  // namespace hotpack
