// Queries on their way to an engine. Each class here keeps its engine alive, and is for that one's thread.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "hotpack/coverage.hpp"
#include "hotpack/tokens.hpp"

namespace hotpack {

class OpenEnd;

// Queries that are evaluated together, as one pack, on a set of examples. Copies are the same batch.
class HOTPACK_API Batch {
 public:
  struct Impl;
  explicit Batch(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}

  // Adds each query of a Prolog text: `Head :- Body.`, `?- Body.` for model blocks, or `program([...]).`
  // The last full stop may be left out. Throws InputError, and then adds none.
  void add(std::string_view queries);
  // Throws Error if the term is no query.
  void add(const Term& query);
  void add(TermTokens query);
  // Adds one query that can be made longer after it has run.
  OpenEnd add_open(std::string_view query);
  OpenEnd add_open(const Term& query);

  // All examples are meant until this is called. Throws Error for a number out of range.
  void select(std::span<const ExampleNumber> examples);
  void select(const ExampleSet& examples);
  void select_all();
  // Ascending.
  std::vector<ExampleNumber> examples() const;

  std::size_t size() const;
  // Whether its queries are all for Engine::values, and no example is itself a term value/2.
  bool asks_for_values() const;
  // As in a query file, with its full stop.
  std::string text(std::size_t query) const;

 private:
  friend class Engine;
  std::shared_ptr<Impl> impl_;
};

// The end of a query, which counts as `true` until goals are added there. A batch with open ends keeps
// its code between runs, and only what has been added is compiled.
class HOTPACK_API OpenEnd {
 public:
  // The query's place in its batch.
  std::size_t query() const { return query_; }

  // Adds goals, which may name the query's variables. The end is then after them.
  void extend(std::string_view goals);
  void extend(const Term& goals);
  // Adds to the batch a new query: this one, which stays as it is, and the goals.
  OpenEnd refine(std::string_view goals) const;
  OpenEnd refine(const Term& goals) const;

 private:
  friend class Batch;
  OpenEnd(std::shared_ptr<Batch::Impl> batch, std::size_t query) : batch_(std::move(batch)), query_(query) {}

  std::shared_ptr<Batch::Impl> batch_;
  std::size_t query_;
};

// Reads a query file batch by batch.
class HOTPACK_API QueryReader {
 public:
  struct Impl;
  explicit QueryReader(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}

  // Empty at the end of the file. Throws InputError.
  std::optional<Batch> next();
  // All the queries that are left, for Engine::values. Throws InputError unless they ask for values, on the
  // same examples.
  Batch rest_for_values();
  // The share of the file that has been read, from 0 to 1. Empty for a pipe or a text.
  std::optional<double> progress() const;

 private:
  friend class Engine;
  std::shared_ptr<Impl> impl_;
};

}  // namespace hotpack
