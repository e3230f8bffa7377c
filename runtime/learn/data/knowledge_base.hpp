// All that a learner asks of an engine. The public interface is above the learners, and implements this.
#pragma once

#include "hotpack/coverage.hpp"
#include "hotpack/data.hpp"
#include "hotpack/learning.hpp"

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
  virtual Solutions find_all(const Term& pattern, const Term& query, std::optional<ExampleNumber> example,
                             std::size_t limit) = 0;

  // `query_at(n)` is asked once for each of the `count` queries, in order.
  struct Queries {
    std::size_t count;
    std::function<Term(std::size_t)> query_at;
    // Those of the search are shown to LearnOptions::on_batch.
    bool are_candidates = false;
    ProgressHandler on_progress = {};
  };
  // As one batch.
  virtual Coverage cover(const Queries& queries, const ExampleList& examples) = 0;
  Coverage cover_one(const Term& query, const ExampleList& examples) {
    return cover({1, [&](std::size_t /*only*/) { return query; }}, examples);
  }
  // As in a query file, with the data's operators.
  virtual std::string query_text(const Term& query) = 0;
};

}  // namespace hotpack::learn
