// What is behind the public classes. A batch or a reader keeps its engine's state alive.
#pragma once

#include <absl/cleanup/cleanup.h>

#include "hotpack/engine.hpp"
#include "runtime/base/values/public_errors.hpp"
#include "runtime/cover/batches/evaluator.hpp"
#include "runtime/cover/graphs/named_graph.hpp"
#include "runtime/read/loader/loader.hpp"
#include "runtime/read/queries/query_file.hpp"
#include "runtime/read/queries/read_ahead.hpp"

namespace hotpack {

// A nested class would be exported with the one around it.
struct [[gnu::visibility("hidden")]] Engine::Impl {
  Impl();

  // Runs the work of a public function: adds its time to `total`, and gives its errors their public type.
  template <typename Work>
  auto call(double& total, Work work) {
    // A handler that came back in would change what the work is in the middle of.
    if (busy) throw Error("the engine is busy, and a handler cannot give it more to do");
    if (long_calls == 0) cancellation.clear();
    busy = true;
    running_total = &total;
    cancellation.note_caller();
    const absl::Cleanup finish = [this, &total, start = std::chrono::steady_clock::now()] {
      total += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      busy = false;
    };
    return with_public_errors(work);
  }
  // For a public function that is made of others: a cancellation between two of them must not be lost.
  template <typename Work>
  auto long_call(Work work) {
    if (long_calls++ == 0 && !busy) cancellation.clear();
    const absl::Cleanup finish = [this] { --long_calls; };
    return work();
  }

  // These four are for within call(). The first makes the data ready for queries.
  void prepare();
  Coverage cover(Batch::Impl& batch, const CoverOptions& how);
  void cover(const runtime::Task& task, const CoverOptions& how, runtime::CompiledBatch* kept);
  void values(const Batch::Impl& batch, bool in_blocks, const ValueHandler& handler, const ValueOptions& how);
  const runtime::QuerySet& queries_of(const Batch::Impl& batch) const;
  // Null unless the batch has open ends that this mode can extend.
  std::unique_ptr<runtime::CompiledBatch> take_kept_code(Batch::Impl& batch) const;
  // Null stands for all examples. Throws Error for a number out of range.
  runtime::Selection checked(const runtime::Selection& selection);
  // Lowers the budget for as long as its result lives.
  auto limit_inferences(std::uint64_t most) {
    evaluator->limit_inferences(most);
    return absl::Cleanup([this] { evaluator->limit_inferences(0); });
  }
  std::span<const runtime::Example> settled_examples();
  // It may be called within call(), or outside.
  void settle_tables();
  const runtime::Example& example(ExampleNumber number);

  WarningHandler warning_handler;
  // It calls a copy, since a handler may replace itself.
  runtime::Warn warn = [this](const std::string& message) { WarningHandler{warning_handler}(message); };
  runtime::Cancellation cancellation;
  bool busy = false;
  // While it is busy: what the call's time is added to.
  double* running_total = nullptr;
  unsigned long_calls = 0;
  wam::Database database;
  runtime::ExampleStore examples;
  runtime::Loader loader{database, examples, warn, cancellation};
  std::set<std::filesystem::path> example_files;
  std::uint64_t examples_version = 0;
  Options options;
  std::shared_ptr<runtime::Evaluator> evaluator;
  // Null until it is first wanted.
  std::unique_ptr<runtime::graphs::NamedGraph> graph;
  Statistics::Seconds seconds;
  // For the calls that take one query, which reuse this memory.
  runtime::QuerySet single{database};
  std::vector<std::string> single_names;
  // The selection of a query that is asked about no example.
  runtime::Selection one_place = std::make_shared<const std::vector<ExampleNumber>>(1, 1);
};

struct Batch::Impl {
  explicit Impl(std::shared_ptr<Engine::Impl> owner) : engine(std::move(owner)), queries(engine->database) {}

  std::shared_ptr<Engine::Impl> engine;
  runtime::QuerySet queries;

  // The code kept for open ends, with the evaluator and the state of the database that it is good for.
  std::shared_ptr<runtime::Evaluator> evaluator;
  std::uint64_t database_version = 0;
  std::unique_ptr<runtime::CompiledBatch> kept;
};

struct [[gnu::visibility("hidden")]] QueryReader::Impl {
  Impl(std::shared_ptr<Engine::Impl> owner, wam::Source source);

  // Within the engine's call(). It counts its own time.
  std::optional<Batch> next();

  std::shared_ptr<Engine::Impl> engine;
  runtime::QueryFile file;
  // After the last batch that was handed out.
  std::optional<double> progress = file.progress();
  runtime::ReadAhead batches;
};

}  // namespace hotpack
