// An engine as the learners see it.
#pragma once

#include "runtime/api/bounded_rules.hpp"
#include "runtime/learn/evaluate/evaluator.hpp"

namespace hotpack::runtime {

// See Engine::predicates. Tables that are not facts yet are not among them.
std::vector<PredicateSummary> summaries_of(const wam::Database& database);

class EngineForLearners final : public learn::Evaluator {
 public:
  // `state` is the engine's.
  EngineForLearners(Engine& engine, std::shared_ptr<Engine::Impl> state,
                    std::function<void(const Batch&)> on_candidates = {})
      : engine_(engine), state_(std::move(state)), on_candidates_(std::move(on_candidates)) {}

  std::size_t example_count() const override { return engine_.example_count(); }
  bool examples_are_models() const override { return engine_.examples_are_models(); }
  Term example(ExampleNumber example) const override { return engine_.example(example); }
  std::string example_text(ExampleNumber example) const override { return engine_.example_text(example); }
  Label label(ExampleNumber example) const override { return engine_.label(example); }
  void add_example(const Term& example) override { engine_.add_example(example); }
  std::vector<PredicateSummary> predicates() const override { return engine_.predicates(); }
  bool is_defined(std::string_view name, std::size_t arity) const override;
  std::vector<Term> rules(std::string_view name, std::size_t arity) const override {
    return engine_.rules(name, arity);
  }
  std::vector<SourceTerm> settings() const override { return engine_.settings(); }
  Dialect dialect() const override {
    return state_->database.syntax().is_swi() ? Dialect::Swi : Dialect::Iso;
  }
  Solutions find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example,
                     std::size_t limit) override {
    return engine_.find_all(pattern, learn::with_bounds(query, depth_limit), example, limit);
  }
  std::optional<Dialect> dialect_of_texts() const override;
  bool has_quoted_codes(std::string_view text) const override {
    return state_->loader.quoted_texts().contains(text);
  }
  std::uint32_t block_of(ExampleNumber example) const override { return state_->example(example).model; }

  void derive_schema(bool is_learning) override;
  void fix_schema(const Schema& schema, bool is_learning) override;
  Schema schema() override;
  Schema schema_for_language(std::span<const std::optional<Term>> labels, bool are_numbers,
                             const std::set<std::string>& hidden) override;
  std::optional<Term> label_value(ExampleNumber example) const override;
  std::vector<PredicateSummary> background_predicates() const override;
  Tree::Definition definition(const PredicateSummary& predicate) const override;
  std::vector<std::string> libraries() const override;

  std::string query_text(const Term& query) override;

  // Says which examples are learnt from: those named, or else all, but for the tests. Their facts are never
  // hidden.
  void learn_from(const std::optional<learn::ExampleList>& named, learn::ExampleList tests);
  void show_test_facts(bool are_shown) override;

  const graphs::NamedGraph& graph() override;
  void for_each(std::size_t count, const std::function<void(std::size_t)>& job) override;
  void check_cancelled() const override { state_->cancellation.check(); }
  bool is_cancelled() const override { return state_->cancellation.is_requested(); }

 private:
  Coverage run(std::span<const learn::Clause> candidates, const learn::ExampleList& examples,
               const CoverOptions& options) override;
  Coverage run(std::span<const Term> queries, const learn::ExampleList& examples,
               const CoverOptions& options) override;
  Values run(std::span<const Term> queries, const learn::ExampleList& examples,
             const ValueOptions& options) override;
  Sample run(const Sampling& request, learn::TermTable& table) override;
  Batch batch_of(std::span<const Term> queries, const learn::ExampleList& examples);
  void resume() override { state_->cancellation.clear(); }
  void set_deadline(std::chrono::steady_clock::time_point deadline) override {
    state_->cancellation.set_deadline(deadline);
  }
  bool lift_deadline() noexcept override { return state_->cancellation.lift_deadline(); }

  Engine& engine_;
  std::shared_ptr<Engine::Impl> state_;
  std::function<void(const Batch&)> on_candidates_;
  // For candidates, once there are some.
  std::optional<BoundedRules> bounded_rules_;
  // As Example::test_set.
  std::set<std::uint32_t> learnt_sets_;
};

}  // namespace hotpack::runtime
