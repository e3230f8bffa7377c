// What is behind the public classes. A batch or a reader keeps its engine's state alive.
#pragma once

#include "runtime/cover/evaluator.hpp"
#include "runtime/input/query_file.hpp"

namespace hotpack {

struct Engine::Impl {
  Impl();

  const runtime::QuerySet& prepare(const Batch::Impl& batch);
  // Null unless the batch has open ends that this mode can extend.
  std::unique_ptr<runtime::CompiledBatch> take_kept_code(Batch::Impl& batch) const;
  runtime::Selection selection_of(const runtime::QuerySet& queries);
  std::size_t example_count();
  const runtime::Example& example(ExampleNumber number);

  WarningHandler warning_handler;
  runtime::Warn warn = [this](const std::string& message) { warning_handler(message); };
  wam::Database database;
  runtime::Examples examples;
  runtime::Loader loader{database, examples, warn};
  std::set<std::filesystem::path> example_files;
  std::uint64_t examples_version = 0;
  Options options;
  std::shared_ptr<runtime::Evaluator> evaluator;
  Statistics::Seconds seconds;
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

struct QueryReader::Impl {
  Impl(std::shared_ptr<Engine::Impl> owner, wam::Source source)
      : engine(std::move(owner)), file(std::move(source), engine->database, engine->examples) {}

  std::shared_ptr<Engine::Impl> engine;
  runtime::QueryFile file;
};

// Runs the work of a public function: adds its time to `seconds`, and gives its errors their public type.
template <typename Work>
auto at_boundary(double& seconds, Work work) {
  struct Stopwatch {
    double& total;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    ~Stopwatch() { total += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); }
  } const stopwatch{seconds};
  try {
    return work();
  } catch (const wam::SourceError& error) {
    throw InputError(error.place().file, error.place().position.line, error.place().position.column,
                     error.message());
  }
}

}  // namespace hotpack
