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

struct Proof {
  // Stopped is by an uncaught exception, or a lack of memory.
  enum class Result : std::uint8_t { Succeeded, Failed, Stopped, Halted };

  Result result;
  std::string reason = {};
  // The argument of halt/1.
  int exit_status = 0;
};

class OpenEnd;

// Queries that are evaluated together, as one pack, on a set of examples.
class Batch {
 public:
  struct Impl;
  explicit Batch(std::shared_ptr<Impl> impl) : impl_(std::move(impl)) {}

  // Adds each query of a Prolog text: `Head :- Body.`, or `?- Body.` for model blocks. The last
  // full stop may be left out. Throws InputError, and then adds none.
  void add(std::string_view queries);
  // Adds one query that can be made longer after it has run.
  OpenEnd add_open(std::string_view query);
  // All examples are meant until this is called. Throws Error for a number out of range.
  void select(std::span<const ExampleNumber> examples);

  std::size_t size() const;
  std::string text(std::size_t query) const;

 private:
  friend class Engine;
  std::shared_ptr<Impl> impl_;
};

// The end of a query, which counts as `true` until goals are added there. A batch with open ends keeps
// its code between runs, and only what has been added is compiled.
class OpenEnd {
 public:
  // The query's place in its batch.
  std::size_t query() const { return query_; }

  // Adds goals, which may name the query's variables. The end is then after them. Throws InputError.
  void extend(std::string_view goals);
  // Adds to the batch a new query: this one, which stays as it is, and the goals.
  OpenEnd refine(std::string_view goals) const;

 private:
  friend class Batch;
  OpenEnd(std::shared_ptr<Batch::Impl> batch, std::size_t query) : batch_(std::move(batch)), query_(query) {}

  std::shared_ptr<Batch::Impl> batch_;
  std::size_t query_;
};

// What Engine::explain shows.
struct Explanation {
  enum class Format : std::uint8_t { Text, Dot };

  // Dot is the tree alone.
  Format format = Format::Text;
  bool tree = true;
  bool wam = true;
  bool control_flow = true;
  // The control-flow code after each lazy compilation.
  bool steps = false;
  bool llvm_ir = true;
  bool machine_code = true;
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
  // A folder in Popper's, Aleph's or ACE's layout stands for its files, examples included.
  void load(const std::string& path);
  void load_text(std::string_view text, const std::string& name = "<text>");
  // One ground term each; pos(E) and neg(E) carry a label, as do files named *.f and *.n.
  // Without any of these, the model blocks are the examples.
  void load_examples(const std::string& path);
  void load_example_text(std::string_view text, const std::string& name = "<examples>");

  std::size_t example_count() const;
  Label label(ExampleNumber example) const;
  std::string example_text(ExampleNumber example) const;

  // Proves a goal once, as an ordinary Prolog does: without a budget, and its changes last.
  Proof prove(std::string_view goal);

  Batch batch();
  // "-" is standard input.
  QueryReader read_queries(const std::string& path);
  QueryReader read_query_text(std::string_view text, const std::string& name = "<queries>");

  Coverage cover(const Batch& batch);

  // Runs the batch on one worker of its own, and describes its pack and code before and after.
  std::string explain(const Batch& batch, const Explanation& what = {});

  Statistics statistics() const;

  struct Impl;

 private:
  std::shared_ptr<Impl> impl_;
};

}  // namespace hotpack
