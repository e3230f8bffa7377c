// All that a learner asks of an engine. The public interface is above the learners, and implements this.
#pragma once

#include <chrono>
#include <set>

#include "hotpack/coverage.hpp"
#include "hotpack/data.hpp"
#include "hotpack/learning.hpp"
#include "runtime/learn/terms/term_table.hpp"

namespace hotpack::learn {

// Ascending.
using ExampleList = std::vector<ExampleNumber>;

class KnowledgeBase {
 public:
  virtual ~KnowledgeBase() = default;

  // These are as Engine's.
  virtual std::size_t example_count() const = 0;
  virtual bool examples_are_models() const = 0;
  virtual Term example(ExampleNumber example) const = 0;
  virtual std::string example_text(ExampleNumber example) const = 0;
  virtual Label label(ExampleNumber example) const = 0;
  virtual void add_example(const Term& example) = 0;
  virtual std::vector<PredicateSummary> predicates() const = 0;
  virtual bool is_defined(std::string_view name, std::size_t arity) const = 0;
  virtual std::vector<Term> rules(std::string_view name, std::size_t arity) const = 0;
  virtual std::vector<SourceTerm> settings() const = 0;
  virtual Dialect dialect() const = 0;
  // The one that the data's double quotes were read in. Empty if it makes no difference yet.
  virtual std::optional<Dialect> dialect_of_texts() const = 0;
  // Whether the data has this in double quotes, which the dialect has made codes.
  virtual bool has_quoted_codes(std::string_view text) const = 0;
  virtual Solutions find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example,
                             std::size_t limit) = 0;
  // Tells one model block from another, which their names need not.
  virtual std::uint32_t block_of(ExampleNumber example) const = 0;
  // What find_all gives on each of the examples in turn, as far as that is ground.
  virtual std::vector<TermId> find_values(const Term& pattern, const Term& query, const ExampleList& examples,
                                          std::size_t limit, TermTable& terms) = 0;

  // The distinct ground values of `pattern` in the first `limit` solutions on each of the examples in turn,
  // until those have had `enough` solutions in all.
  struct Sample {
    std::vector<std::vector<Term>> values;
    std::size_t solutions = 0;
  };
  virtual Sample sample(const Term& pattern, const Term& query, std::span<const ExampleNumber> examples,
                        std::size_t limit, std::size_t enough) = 0;

  // Lets the tables have their own schema, or holds them to another. For learning, the last column of the
  // examples holds their labels.
  virtual void derive_schema(bool is_learning) = 0;
  virtual void fix_schema(const Schema& schema, bool is_learning) = 0;
  // The one that the facts have.
  virtual Schema schema() = 0;
  // `labels` is by example, from the first. `hidden` has the predicates that may not be tested, as
  // Name/Arity.
  virtual Schema schema_for_language(std::span<const std::optional<Term>> labels, bool are_numbers,
                                     const std::set<std::string>& hidden) = 0;
  // What the column of labels has, for an example from a table.
  virtual std::optional<Term> label_value(ExampleNumber example) const = 0;
  // The predicates outside all model blocks that are no data: those with rules, those that are only declared,
  // and the facts of a file of rules that says nothing of the examples.
  virtual std::vector<PredicateSummary> background_predicates() const = 0;
  // Without clauses if there is no such predicate.
  virtual Tree::Definition definition(const PredicateSummary& predicate) const = 0;
  // Those that the data has asked for.
  virtual std::vector<std::string> libraries() const = 0;

  // `query_at(n)` is asked once for each of the `count` queries, in order.
  struct Queries {
    std::size_t count;
    std::function<Term(std::size_t)> query_at;
  };
  // As one batch.
  virtual Coverage cover_with(const Queries& queries, const ExampleList& examples,
                              const CoverOptions& options) = 0;
  Coverage cover(const Queries& queries, const ExampleList& examples) {
    return cover_with(queries, examples, {});
  }
  Coverage cover_one(const Term& query, const ExampleList& examples) {
    return cover({1, [&](std::size_t /*only*/) { return query; }}, examples);
  }
  // Likewise. These are shown to LearnOptions::on_batch.
  virtual Coverage cover_candidates(const QueryList& queries, const ExampleList& examples,
                                    const CoverOptions& options) = 0;
  // As in a query file, with the data's operators.
  virtual std::string query_text(const Term& query) = 0;

  // These hold for all that is asked from now on. Zero inferences is the engine's budget.
  virtual void limit_depth(const Tree::DepthLimit& limit) = 0;
  virtual void limit_inferences(std::uint64_t most) = 0;
  // The facts that came with test examples are hidden from a learner, until it scores those.
  virtual void show_test_facts(bool are_shown) = 0;

  // Calls `job(N)` for each N below `count`, on the engine's threads. The job may ask nothing of the engine.
  virtual void for_each(std::size_t count, const std::function<void(std::size_t)>& job) = 0;
  // For long work without the engine. Throws Cancelled.
  virtual void check_cancelled() const = 0;
  // After Cancelled, lets the engine work again.
  virtual void resume() = 0;
  // See Cancellation.
  virtual void set_deadline(std::chrono::steady_clock::time_point deadline) = 0;
  virtual bool lift_deadline() noexcept = 0;
};

}  // namespace hotpack::learn
