#include <cstdio>

#include "cfjit/native/backend_loader.hpp"
#include "runtime/api/state.hpp"
#include "runtime/explain/explain.hpp"
#include "runtime/input/files.hpp"
#include "wam/builtins/library.hpp"
#include "wam/text/writer.hpp"

namespace hotpack {

Engine::Impl::Impl()
    : warning_handler([](const std::string& message) { std::fputs((message + '\n').c_str(), stderr); }) {
  at_boundary(seconds.load, [&] { wam::install_library(database); });
}

runtime::Selection Engine::Impl::selection_of(const runtime::QuerySet& queries) {
  if (queries.selection) {
    // Examples loaded since then may have taken the place of more model blocks.
    if (!queries.selection->empty()) example(queries.selection->back());
    return queries.selection;
  }
  return examples.numbers();
}

const runtime::QuerySet& Engine::Impl::prepare(const Batch::Impl& batch) {
  if (batch.engine.get() != this) throw Error("this batch belongs to another engine");
  example_count();
  database.prepare();
  if (std::exchange(examples_version, examples.version()) != examples.version()) evaluator->forget_answers();
  return batch.queries;
}

std::unique_ptr<runtime::CompiledBatch> Engine::Impl::take_kept_code(Batch::Impl& batch) const {
  if (!batch.queries.has_open_ends()) return nullptr;
  if (batch.evaluator != evaluator || batch.database_version != database.version()) batch.kept.reset();
  batch.evaluator = evaluator;
  batch.database_version = database.version();
  return batch.kept ? std::move(batch.kept) : evaluator->make_kept_batch();
}

std::size_t Engine::Impl::example_count() {
  if (!loader.examples_are_settled()) at_boundary(seconds.load, [&] { loader.settle_examples(); });
  return examples.all().size();
}

const runtime::Example& Engine::Impl::example(ExampleNumber number) {
  const std::size_t count = example_count();
  if (number == 0 || number > count)
    throw Error(runtime::out_of_range_message(std::to_string(number), count));
  return examples.all()[number - 1];
}

Engine::Engine(const Options& options) : impl_(std::make_shared<Impl>()) { set_options(options); }

void Engine::set_options(const Options& options) {
  impl_->evaluator = std::make_shared<runtime::Evaluator>(
      impl_->database, options, impl_->warn, runtime::Evaluator::NativeSetup{cfjit::load_llvm_backend});
  impl_->loader.configure(options, runtime::machine_options_for(options));
  impl_->options = options;
  impl_->seconds = {.load = impl_->seconds.load};
}

const Options& Engine::options() const { return impl_->options; }

void Engine::on_warning(WarningHandler handler) { impl_->warning_handler = std::move(handler); }

void Engine::load(const std::string& path) {
  at_boundary(impl_->seconds.load, [&] { impl_->loader.load_path(path); });
}

void Engine::load_text(std::string_view text, const std::string& name) {
  at_boundary(impl_->seconds.load, [&] { impl_->loader.load(wam::Source::text(std::string(text), name)); });
}

void Engine::load_examples(const std::string& path) {
  if (impl_->example_files.contains(runtime::identity_of(path))) return;
  at_boundary(impl_->seconds.load,
              [&] { impl_->examples.read(runtime::open_source(path), impl_->database); });
  impl_->example_files.insert(runtime::identity_of(path));
}

void Engine::load_example_text(std::string_view text, const std::string& name) {
  at_boundary(impl_->seconds.load,
              [&] { impl_->examples.read(wam::Source::text(std::string(text), name), impl_->database); });
}

std::size_t Engine::example_count() const { return impl_->example_count(); }

Label Engine::label(ExampleNumber example) const { return impl_->example(example).label; }

std::string Engine::example_text(ExampleNumber example) const {
  return wam::write_term(impl_->example(example).term, impl_->database.atom_table(),
                         impl_->database.syntax());
}

Proof Engine::prove(std::string_view goal) {
  return at_boundary(impl_->seconds.eval, [&] {
    wam::Reader reader(wam::Source::text(std::string(goal), "<goal>"), impl_->database.syntax());
    reader.allow_missing_last_stop();
    wam::Arena arena;
    const std::optional<wam::StoredTerm> term = reader.next(arena, impl_->database.atoms());
    if (!term || reader.next(arena, impl_->database.atoms()))
      throw wam::SourceError(reader.place(), "expected one goal");
    try {
      Proof proof = impl_->loader.prover().prove(*term);
      impl_->loader.prover().commit();
      return proof;
    } catch (const wam::ClauseError& error) {
      return Proof{Proof::Result::Stopped, error.what()};
    }
  });
}

Batch Engine::batch() { return Batch(std::make_shared<Batch::Impl>(impl_)); }

QueryReader Engine::read_queries(const std::string& path) {
  return at_boundary(impl_->seconds.read, [&] {
    return QueryReader(std::make_shared<QueryReader::Impl>(
        impl_, path == "-" ? wam::Source::standard_input() : runtime::open_source(path)));
  });
}

QueryReader Engine::read_query_text(std::string_view text, const std::string& name) {
  return QueryReader(std::make_shared<QueryReader::Impl>(impl_, wam::Source::text(std::string(text), name)));
}

Coverage Engine::cover(const Batch& batch) {
  return at_boundary(impl_->seconds.eval, [&] {
    const runtime::QuerySet& queries = impl_->prepare(*batch.impl_);
    auto answers = std::make_shared<runtime::Answers>(queries.queries().size(), impl_->selection_of(queries));
    std::unique_ptr<runtime::CompiledBatch> kept = impl_->take_kept_code(*batch.impl_);
    impl_->evaluator->cover({queries.queries(), impl_->examples, *answers}, kept.get());
    // After an exception the code may be half made, and is not kept.
    batch.impl_->kept = std::move(kept);
    return Coverage(std::move(answers));
  });
}

std::string Engine::explain(const Batch& batch, const Explanation& what) {
  const runtime::QuerySet& queries = impl_->prepare(*batch.impl_);
  runtime::Answers answers(queries.queries().size(), impl_->selection_of(queries));
  return runtime::explain(impl_->database, impl_->options, queries,
                          {queries.queries(), impl_->examples, answers}, what);
}

Statistics Engine::statistics() const {
  Statistics statistics = impl_->evaluator->statistics();
  statistics.seconds.load = impl_->seconds.load;
  statistics.seconds.read = impl_->seconds.read;
  statistics.seconds.eval = impl_->seconds.eval;
  return statistics;
}

}  // namespace hotpack
