// The one door to the engine: which examples hypotheses cover, and which values they have there.
#pragma once

#include <chrono>

#include "hotpack/ensemble.hpp"
#include "hotpack/values.hpp"
#include "runtime/learn/evaluate/knowledge_base.hpp"
#include "runtime/learn/hypothesis/clause.hpp"

namespace hotpack::runtime::graphs {
class NamedGraph;
}  // namespace hotpack::runtime::graphs

namespace hotpack::learn {

// The answers that were undecided, for one warning at the end.
struct UndecidedTally {
  void add(ExampleNumber example, std::string_view reason, std::string_view query);
  void report(const Warn& warn, bool are_tests_of_trees) const;

  std::size_t count = 0;
  std::string first;
};

class Evaluator : public KnowledgeBase {
 public:
  // The candidates of a search, which have one head, as one batch. Neighbours that start alike are cheap.
  // They are shown to LearnOptions::on_batch, and unless they stop early their undecided answers are tallied.
  Coverage cover(std::span<const Clause> candidates, const ExampleList& examples, CoverOptions options = {});
  // Any other queries, programs among them.
  Coverage ask(std::span<const Term> queries, const ExampleList& examples, CoverOptions options = {});
  ExampleList covered(const Term& query, const ExampleList& examples) {
    return ask({&query, 1}, examples).covered(0);
  }
  // Of a Coverage, or of Values.
  void tally(const auto& answers, const std::function<Term(std::size_t)>& query_at) {
    for (std::size_t query = 0; query < answers.query_count(); ++query) {
      for (const Undecided& one : answers.undecided(query))
        undecided.add(one.example, one.reason, undecided.count == 0 ? query_text(query_at(query)) : "");
    }
  }

  // Of queries value(Head, Value) :- Goals. They are shown and tallied, as candidates are.
  Values values(std::span<const Term> queries, const ExampleList& examples);
  // By test and then by example: its value, or 1 if it only holds. That is NaN if it has no solution.
  std::vector<std::vector<double>> columns(const std::optional<Term>& head,
                                           std::span<const Ensemble::Test> tests,
                                           const ExampleList& examples);

  // As Engine's.
  virtual Solutions find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example,
                             std::size_t limit) = 0;

  // Likewise, for a goal that is about no example.
  Solutions solve(const Term& pattern, const Term& goal, std::size_t limit = SIZE_MAX) {
    return find_all(pattern, query_of(goal), std::nullopt, limit);
  }

  // The distinct ground values of `pattern` in the first `limit` solutions on each of the examples in turn,
  // until those have had `enough` solutions in all. The examples may be in any order.
  struct Sampling {
    Term pattern;
    Term query;
    const std::vector<ExampleNumber>& examples;
    std::size_t limit = SIZE_MAX;
    std::size_t enough = SIZE_MAX;
  };
  struct Sample {
    std::vector<TermIds> values;
    std::size_t solutions = 0;
  };
  Sample sample(const Sampling& request, TermTable& table);

  // The facts of two arguments, for the engine's walks and counters. Throws Error if there are none.
  virtual const runtime::graphs::NamedGraph& graph() = 0;

  // Calls `job(N)` for each N below `count`, on the engine's threads. The job may ask nothing of the engine.
  virtual void for_each(std::size_t count, const std::function<void(std::size_t)>& job) = 0;
  // For long work without the engine. Throws Cancelled.
  virtual void check_cancelled() const = 0;
  // Any thread may ask this.
  virtual bool is_cancelled() const = 0;

  // Those of all its hypotheses.
  TermTable terms;
  // It holds for all that is asked.
  Tree::DepthLimit depth_limit;
  UndecidedTally undecided;

 private:
  friend class Progress;

  virtual Coverage run(std::span<const Clause> candidates, const ExampleList& examples,
                       const CoverOptions& options) = 0;
  virtual Coverage run(std::span<const Term> queries, const ExampleList& examples,
                       const CoverOptions& options) = 0;
  virtual Values run(std::span<const Term> queries, const ExampleList& examples,
                     const ValueOptions& options) = 0;
  virtual Sample run(const Sampling& request, TermTable& table) = 0;
  // See Cancellation.
  virtual void resume() = 0;
  virtual void set_deadline(std::chrono::steady_clock::time_point deadline) = 0;
  virtual bool lift_deadline() noexcept = 0;

  CoverOptions watched(CoverOptions options) const;
  std::optional<Sample> sample_wide_table(const Sampling& request, TermTable& table);

  // Is called before each batch, and while it runs.
  std::function<void()> watch_;
  // Zero is the engine's own budget.
  std::uint64_t most_inferences_ = 0;
  // The rows of a wide table that were last fetched, and what was asked for them.
  struct WideRows {
    Term request;
    std::vector<ExampleNumber> examples;
    TermTable table = {};
    Sample rows = {};
  } wide_;
};

}  // namespace hotpack::learn
