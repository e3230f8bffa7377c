// The part of Engine that learns and predicts.
#include "runtime/api/state.hpp"
#include "runtime/learn/trees/learner.hpp"
#include "runtime/learn/trees/predictor.hpp"

namespace hotpack {
namespace {

class EngineAsKnowledgeBase final : public learn::KnowledgeBase {
 public:
  EngineAsKnowledgeBase(Engine& engine, std::function<void(const Batch&)> on_candidates)
      : engine_(engine), on_candidates_(std::move(on_candidates)) {}

  std::size_t example_count() const override { return engine_.example_count(); }
  bool examples_are_models() const override { return engine_.examples_are_models(); }
  Term example(ExampleNumber example) const override { return engine_.example(example); }
  std::string example_text(ExampleNumber example) const override { return engine_.example_text(example); }
  Label label(ExampleNumber example) const override { return engine_.label(example); }
  void add_example(const Term& example) override { engine_.add_example(example); }
  std::vector<PredicateSummary> predicates() const override { return engine_.predicates(); }
  bool is_defined(std::string_view name, std::size_t arity) const override {
    return engine_.is_defined(name, arity);
  }
  std::vector<Term> rules(std::string_view name, std::size_t arity) const override {
    return engine_.rules(name, arity);
  }
  std::vector<SourceTerm> settings() const override { return engine_.settings(); }
  Dialect dialect() const override { return engine_.options().dialect; }
  Solutions find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example,
                     std::size_t limit) override {
    return engine_.find_all(pattern, query, example, limit);
  }

  Coverage cover(const Queries& queries, const learn::ExampleList& examples) override {
    Batch batch = engine_.batch();
    batch.select(examples);
    for (std::size_t at = 0; at < queries.count; ++at) batch.add(queries.query_at(at));
    if (queries.are_candidates && on_candidates_) on_candidates_(batch);
    return engine_.cover(batch, {.on_progress = queries.on_progress});
  }

  std::string query_text(const Term& query) override {
    Batch batch = engine_.batch();
    batch.add(query);
    return batch.text(0);
  }

 private:
  Engine& engine_;
  std::function<void(const Batch&)> on_candidates_;
};

}  // namespace

Learned Engine::learn(const LearnOptions& options) {
  EngineAsKnowledgeBase knowledge(*this, options.on_batch);
  return impl_->long_call([&] { return learn::learn(knowledge, options, impl_->warn); });
}

std::vector<Prediction> Engine::predict(const Tree& tree,
                                        std::optional<std::span<const ExampleNumber>> examples) {
  EngineAsKnowledgeBase knowledge(*this, {});
  return impl_->long_call([&] { return learn::predict(knowledge, tree, examples, impl_->warn); });
}

}  // namespace hotpack
