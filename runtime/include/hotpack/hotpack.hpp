// hotpack: which examples does each query cover?
//
//   hotpack::Engine engine;
//   engine.load("molecules.pl");
//   engine.load_examples("examples.pl");
//   hotpack::Batch batch = engine.batch();
//   batch.add("active(M) :- atom(M, A, c, _), bond(M, A, _, double).");
//   std::size_t count = engine.cover(batch).covered_count(0);
//
// An engine and its batches are for one thread at a time. Engines share nothing with each other.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "hotpack/coverage.hpp"
#include "hotpack/error.hpp"
#include "hotpack/options.hpp"
#include "hotpack/statistics.hpp"

namespace hotpack {

enum class Label : std::uint8_t { None, Positive, Negative };

// Queries that are evaluated together, as one pack, on a set of examples.
class Batch {
 public:
  struct Impl;
  explicit Batch(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}

  // Adds each query of a Prolog text: `Head :- Body.`, or `?- Body.` for model blocks. Throws InputError,
  // and then adds none.
  void add(std::string_view queries);
  // All examples are meant until this is called. Throws Error for a number out of range.
  void select(std::span<const ExampleNumber> examples);

  std::size_t size() const;
  std::string text(std::size_t query) const;

 private:
  friend class Engine;
  std::shared_ptr<Impl> impl_;
};

// Reads a query file batch by batch.
class QueryReader {
 public:
  struct Impl;
  explicit QueryReader(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}

  // Empty at the end of the file. Throws InputError.
  std::optional<Batch> next();

 private:
  std::shared_ptr<Impl> impl_;
};

class Engine {
 public:
  using WarningHandler = std::function<void(const std::string& message)>;

  explicit Engine(const Options& options = {});

  // Starts afresh with workers, native code and statistics; the data stays.
  void set_options(const Options& options);
  const Options& options() const;
  // Warnings go to standard error until this is called.
  void on_warning(WarningHandler handler);

  // These throw InputError. A file may be gzipped, and is loaded once however often it is named.
  void load(const std::string& path);
  void load_text(std::string_view text, const std::string& name = "<text>");
  // One ground term each; pos(E) and neg(E) carry a label, as do files named *.f and *.n.
  // Without any of these, the model blocks are the examples.
  void load_examples(const std::string& path);
  void load_example_text(std::string_view text, const std::string& name = "<examples>");

  std::size_t example_count() const;
  Label label(ExampleNumber example) const;
  std::string example_text(ExampleNumber example) const;

  Batch batch();
  // "-" is standard input.
  QueryReader read_queries(const std::string& path);
  QueryReader read_query_text(std::string_view text, const std::string& name = "<queries>");

  Coverage cover(const Batch& batch);

  Statistics statistics() const;

  struct Impl;

 private:
  std::shared_ptr<Impl> impl_;
};

}  // namespace hotpack
