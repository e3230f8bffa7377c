// The part of Engine that is set up and asked questions.
#include "hotpack/hotpack.hpp"
#include "runtime/api/state.hpp"
#include "runtime/base/files/files.hpp"
#include "runtime/cover/batches/early_stop.hpp"
#include "runtime/cover/explain/explain.hpp"

namespace hotpack {

const char* version() { return HOTPACK_VERSION; }

Engine::Engine(const Options& options) : impl_(std::make_shared<Impl>()) { set_options(options); }

void Engine::set_options(const Options& options) {
  impl_->call(impl_->seconds.load, [&] {
    const std::shared_ptr<cfjit::CodeCache> code = runtime::make_code_cache();
    impl_->evaluator = std::make_shared<runtime::Evaluator>(
        impl_->database, options, impl_->warn, impl_->cancellation, runtime::WorkerPool::Setup{code});
    impl_->loader.configure(options, runtime::machine_options_for(options), code);
    if (options.dialect != impl_->options.dialect)
      impl_->database.syntax().set_swi(options.dialect == Dialect::Swi);
    impl_->database.syntax().set_encoding(options.encoding);
    impl_->options = options;
    impl_->seconds = {.load = impl_->seconds.load};
  });
}

const Options& Engine::options() const { return impl_->options; }

void Engine::on_warning(WarningHandler handler) {
  impl_->warning_handler = handler ? std::move(handler) : [](const std::string& /*message*/) {};
}

void Engine::cancel() noexcept { impl_->cancellation.request(); }

void Engine::on_poll(std::function<void()> handler) {
  impl_->cancellation.set_poll_handler(std::move(handler));
}

Proof Engine::prove(std::string_view goal) {
  return impl_->call(impl_->seconds.eval, [&] {
    wam::Reader reader(wam::Source::text(std::string(goal), "<goal>"), impl_->database.syntax());
    reader.allow_missing_last_stop();
    wam::Arena arena;
    const std::optional<wam::StoredTerm> term = reader.next(arena, impl_->database.atoms());
    if (!term || reader.next(arena, impl_->database.atoms()))
      throw wam::SourceError(reader.place(), "expected one goal");
    impl_->settle_tables();
    try {
      Proof proof = impl_->loader.prover().prove(*term);
      impl_->loader.prover().commit();
      impl_->loader.prover().check_native_code();
      impl_->evaluator->warn_of_forbidden_code();
      return proof;
    } catch (const wam::ClauseError& error) {
      return Proof{Proof::Result::Stopped, error.what()};
    }
  });
}

Batch Engine::batch() { return Batch(std::make_shared<Batch::Impl>(impl_)); }

QueryReader Engine::read_queries(const std::string& path) {
  return impl_->call(impl_->seconds.read, [&] {
    const std::string& encoding = impl_->options.encoding;
    return QueryReader(std::make_shared<QueryReader::Impl>(
        impl_, path == "-" ? wam::Source::standard_input(encoding) : runtime::open_source(path, encoding)));
  });
}

QueryReader Engine::read_query_text(std::string_view text, const std::string& name) {
  return QueryReader(std::make_shared<QueryReader::Impl>(impl_, wam::Source::text(std::string(text), name)));
}

void Engine::Impl::cover(const runtime::Task& task, const CoverOptions& how, runtime::CompiledBatch* kept) {
  const auto limited = limit_inferences(how.max_inferences);
  runtime::Progress progress(how.on_progress);
  task.enough != 0 ? runtime::cover_until(*evaluator, task, progress)
                   : evaluator->cover(task, kept, &progress);
}

Coverage Engine::Impl::cover(Batch::Impl& batch, const CoverOptions& how) {
  const runtime::QuerySet& queries = queries_of(batch);
  auto answers = std::make_shared<runtime::Answers>(queries.queries().size(), checked(queries.selection));
  std::unique_ptr<runtime::CompiledBatch> kept = how.stop_after == 0 ? take_kept_code(batch) : nullptr;
  cover({.queries = queries.queries(), .examples = examples, .answers = *answers, .enough = how.stop_after},
        how, kept.get());
  // After an exception the code may be half made, and is not kept.
  if (kept) batch.kept = std::move(kept);
  return Coverage(std::move(answers));
}

Coverage Engine::cover(const Batch& batch, const CoverOptions& options) {
  return impl_->call(impl_->seconds.eval, [&] {
    impl_->prepare();
    return impl_->cover(*batch.impl_, options);
  });
}

void Engine::cover_each(QueryReader& queries, const AnswerHandler& handler, const CoverOptions& options) {
  QueryReader::Impl& reader = *queries.impl_;
  if (reader.engine != impl_) throw Error("this reader belongs to another engine");
  impl_->call(impl_->seconds.eval, [&] {
    impl_->prepare();
    const absl::Cleanup stop = [&] { reader.batches.stop(); };
    // A client on a pipe may wait for each answer, and only a regular file has a progress.
    bool may_read_ahead =
        reader.progress && impl_->evaluator->leaves_time_to_read(impl_->examples.all().size());
    // Handing batches from core to core costs a short run more than it saves.
    const auto long_from = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
    for (;;) {
      const auto start = std::chrono::steady_clock::now();
      if (start > long_from && std::exchange(may_read_ahead, false)) reader.batches.start();
      const std::optional<Batch> batch = reader.next();
      impl_->seconds.eval -= std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      if (!batch) return;
      handler(*batch, impl_->cover(*batch->impl_, options));
    }
  });
}

void Engine::Impl::values(const Batch::Impl& batch, bool in_blocks, const ValueHandler& handler,
                          const ValueOptions& how) {
  prepare();
  const runtime::QuerySet& queries = queries_of(batch);
  const auto limited = limit_inferences(how.max_inferences);
  runtime::Progress progress(how.on_progress);
  const auto hand_over = [&](std::shared_ptr<runtime::ValueTable> table) {
    const auto start = std::chrono::steady_clock::now();
    handler(Values(std::move(table)));
    seconds.eval -= std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  evaluator->values(queries.queries(), examples, checked(queries.selection), in_blocks, hand_over, progress);
}

Values Engine::values(const Batch& batch, const ValueOptions& options) {
  Values all(nullptr);
  impl_->call(impl_->seconds.eval, [&] {
    impl_->values(*batch.impl_, false, [&](const Values& found) { all = found; }, options);
  });
  return all;
}

void Engine::values_each(const Batch& batch, const ValueHandler& handler, const ValueOptions& options) {
  impl_->call(impl_->seconds.eval, [&] { impl_->values(*batch.impl_, true, handler, options); });
}

std::string Engine::explain(const Batch& batch, const Explanation& what) {
  const runtime::QuerySet& queries = impl_->queries_of(*batch.impl_);
  using enum runtime::ValuePlan::Purpose;
  const auto purpose = batch.asks_for_values() ? Values : Coverage;
  double uncounted = 0;
  return impl_->call(uncounted, [&] {
    impl_->prepare();
    runtime::Answers answers(queries.queries().size(), impl_->checked(queries.selection));
    return runtime::explain(impl_->database, impl_->options, queries,
                            {queries.queries(), impl_->examples, answers}, what, purpose);
  });
}

Statistics Engine::statistics() const {
  Statistics statistics = impl_->evaluator->statistics();
  impl_->loader.prover().add_figures_to(statistics);
  statistics.seconds.load = impl_->seconds.load;
  statistics.seconds.read = impl_->seconds.read;
  statistics.seconds.eval = impl_->seconds.eval;
  return statistics;
}

}  // namespace hotpack
