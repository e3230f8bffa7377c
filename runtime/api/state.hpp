// What is behind the public classes. A batch or a reader keeps its engine's state alive.
#pragma once

#include "runtime/cover/evaluator.hpp"
#include "runtime/input/query_file.hpp"

namespace hotpack {

struct Engine::Impl {
  Impl();

  runtime::Selection selection_of(const runtime::QuerySet& queries);
  const runtime::Example& example(ExampleNumber number) const;

  WarningHandler warning_handler;
  runtime::Warn warn = [this](const std::string& message) { warning_handler(message); };
  wam::Database database;
  runtime::Examples examples;
  runtime::Loader loader{database, examples, warn};
  std::set<std::filesystem::path> example_files;
  runtime::Selection all_examples;
  Options options;
  std::unique_ptr<runtime::Evaluator> evaluator;
  Statistics::Seconds seconds;
};

struct Batch::Impl {
  explicit Impl(std::shared_ptr<Engine::Impl> owner) : engine(std::move(owner)), queries(engine->database) {}

  std::shared_ptr<Engine::Impl> engine;
  runtime::QuerySet queries;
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
    throw InputError(error.place().file, error.place().position.line, error.place().position.column, error.message());
  }
}

}  // namespace hotpack
