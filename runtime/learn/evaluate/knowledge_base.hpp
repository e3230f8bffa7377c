// What a learner may know of an engine's data. The public interface, above the learners, implements it.
#pragma once

#include "hotpack/coverage.hpp"
#include "hotpack/data.hpp"
#include "runtime/learn/hypothesis/terms.hpp"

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
  // Tells one model block from another, which their names need not.
  virtual std::uint32_t block_of(ExampleNumber example) const = 0;

  // Lets the tables have their own schema, or holds them to another. For learning, the last column of the
  // examples holds their labels.
  virtual void derive_schema(bool is_learning) = 0;
  virtual void fix_schema(const Schema& schema, bool is_learning) = 0;
  // The one that the facts have.
  virtual Schema schema() = 0;
  // `labels` is by example, from the first. `hidden` has Name/Arity for what may not be tested.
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
  // As in a query file, with the data's operators.
  virtual std::string query_text(const Term& query) = 0;
  // The facts that came with test examples are hidden from a learner, until it scores those.
  virtual void show_test_facts(bool are_shown) = 0;
};

}  // namespace hotpack::learn
