#include "runtime/cover/batches/evaluator.hpp"

#include <fmt/core.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/batches/own_rows.hpp"

namespace hotpack::runtime {

Evaluator::Evaluator(wam::Database& database, const Options& options, Warn warn, Cancellation& cancellation,
                     WorkerPool::Setup setup)
    : packs_(options.packs && options.mode != Mode::Meta),
      reuses_answers_(options.optimizations.answer_reuse),
      chooses_tiers_(options.mode == Mode::Auto),
      warn_(std::move(warn)),
      database_(database),
      split_functor_(Cell::functor(database.atoms().intern(kSplitFact), kSplitFactArity)),
      code_(setup.code),
      traits_(database),
      parts_(database),
      workers_(database, options, cancellation, std::move(setup)),
      plans_(database, options, workers_),
      folds_(database, options, workers_, traits_.plain) {}

Statistics Evaluator::statistics() const {
  Statistics total = workers_.statistics();
  plans_.add_figures(total);
  total.folds = folds_.figures;
  return total;
}

std::optional<EarlyEnd> Evaluator::search(const SolutionSearch& search) {
  database_.expect_goals_in(search.request.root);
  database_.prepare();
  workers_.start_batch(nullptr);
  std::optional<EarlyEnd> end = search_solutions(workers_.worker(0).machine(), search);
  finish_batch();
  return end;
}

bool Evaluator::try_alone(const Task& task) {
  require_own_rows(database_, task.queries, split_functor_);
  if (task.answers.chunks == 0) return true;
  if (packs_ && plans_.try_alone(task)) {
    warn_of(plans_.finish_batch());
  } else if (try_uncompiled(task)) {
    finish_batch();
  } else {
    return false;
  }
  if (task.enough != 0 && !task.takes_any) task.answers.stop_after(0, task.enough);
  return true;
}

bool Evaluator::try_uncompiled(const Task& task) {
  const Unpackable unpackable(task.queries, traits_, true);
  const bool is_pure = unpackable.impure().empty();
  // Without examples it runs only once, so no code could repay its making.
  const bool stays_apart = !is_pure || !task.queries.front().program.empty() || task.is_without_examples;
  if (!stays_apart && (!chooses_tiers_ || task.answers.chunks > 1)) return false;
  unpackable.prepare(database_);
  workers_.start_batch(nullptr);
  if (!stays_apart) return workers_.worker(0).try_meta_call(task);
  workers_.run_apart(task, std::array<std::size_t, 1>{0}, is_pure);
  return true;
}

void Evaluator::cover(const Task& task, CompiledBatch* kept, Progress* progress) {
  require_own_rows(database_, task.queries, split_functor_);
  if (task.queries.empty() || task.answers.chunks == 0) return;
  const std::vector<std::size_t> folded =
      kept == nullptr ? cover_by_folds(task, progress) : std::vector<std::size_t>();
  if (folded.empty()) return cover_by_packs(task, kept, progress);
  const std::vector<std::size_t> others = without(indices(task.queries.size()), folded);
  const std::vector<cfjit::Query> queries =
      transformed(others, [&](std::size_t query) { return task.queries[query]; });
  Answers answers(others.size(), task.answers.examples);
  const auto part = Progress::part(progress, folded.size(), task.queries.size(), task.queries.size());
  cover_by_packs({queries, task.examples, answers, 0, task.enough, task.takes_any}, nullptr, progress);
  task.answers.copy_rows(answers, 0, others);
}

ValueRun Evaluator::start_values(ValuePlan& plan, const ExampleStore& examples, Progress* progress) {
  workers_.start_batch(progress);
  plan.finish(workers_.compiler_options());
  return {plan, folds_, examples,
          [this, progress](const Task& task) { cover_by_packs(task, nullptr, progress); }, progress};
}

std::vector<std::size_t> Evaluator::cover_by_folds(const Task& task, Progress* progress) {
  const std::span<const ExampleNumber> examples = *task.answers.examples;
  if (folds_.candidates(task.queries, examples.size()).empty()) return {};
  ValuePlan plan(task.queries, ValuePlan::Purpose::Coverage, examples.size(), folds_);
  if (plan.taken.empty()) return {};
  ValueRun run = start_values(plan, task.examples, progress);
  for (const std::span<const ExampleNumber> block : chunks(examples, run.examples_per_block())) {
    const auto first = static_cast<std::size_t>(block.data() - examples.data());
    const auto part =
        Progress::part(progress, first * plan.taken.size(), (first + block.size()) * plan.taken.size(),
                       examples.size() * task.queries.size());
    ValueTable table(plan.taken.size(),
                     std::make_shared<std::vector<ExampleNumber>>(block.begin(), block.end()));
    run.fill(table);
    table.copy_as_bits(plan.taken, first / Answers::kChunk, task.answers);
  }
  return std::move(plan.taken);
}

void Evaluator::values(std::span<const cfjit::Query> queries, const ExampleStore& examples,
                       const Selection& selection, bool in_blocks, const TableHandler& handler,
                       Progress& progress) {
  // The folds' code must outlast the preparation for any other query.
  Unpackable(queries, traits_).prepare(database_);
  ValuePlan plan(queries, ValuePlan::Purpose::Values, selection->size(), folds_);
  wam::Arena arena;
  require_own_rows(database_, plan.plain_forms(indices(queries.size()), arena), split_functor_);
  ValueRun run = start_values(plan, examples, &progress);
  const std::size_t size = in_blocks ? run.examples_per_block() : selection->size();
  std::size_t first = 0;
  do {
    const auto block = std::span(*selection).subspan(first, std::min(size, selection->size() - first));
    const auto part = Progress::part(&progress, first, first + block.size(), selection->size());
    auto table = std::make_shared<ValueTable>(
        queries.size(), std::make_shared<std::vector<ExampleNumber>>(block.begin(), block.end()));
    run.fill(*table);
    finish_batch();
    handler(std::move(table));
    first += size;
  } while (first < selection->size());
}

void Evaluator::cover_by_packs(const Task& task, CompiledBatch* kept, Progress* progress) {
  workers_.start_batch(progress);
  if (task.queries.empty()) return finish_batch();
  const Unpackable unpackable(task.queries, traits_, kept != nullptr);
  const std::uint64_t version = database_.version();
  unpackable.prepare(database_);
  const Task packable{.queries = unpackable.packable(),
                      .examples = task.examples,
                      .answers = task.answers,
                      .values = task.values};
  // The owner of kept code finds the new version, and makes it anew for the next batch.
  if (kept != nullptr && version == database_.version()) {
    workers_.run_packed(packable, *kept);
  } else if (!unpackable.has_every_query()) {
    cover_afresh(packable);
  }
  cover_apart(task, unpackable.pure(), true);
  cover_apart(task, unpackable.impure(), false);
  task.answers.sort_undecided();
  finish_batch();
}

void Evaluator::cover_afresh(const Task& task) {
  if (!packs_) return workers_.run_unpacked(task);
  // Parts and joins give only bits.
  if (task.values != nullptr) return workers_.run_packed(task);
  return reuses_answers_ ? parts_.cover(task, plans_) : plans_.cover(task);
}

void Evaluator::cover_apart(const Task& task, std::span<const std::size_t> queries, bool are_pure) {
  // What stood in for them in the pack may have run out of something.
  for (const std::size_t query : queries) task.answers.undecided.erase(query);
  workers_.run_apart(task, queries, are_pure);
}

void Evaluator::finish_batch() {
  std::set<std::string> undefined = workers_.finish_batch();
  undefined.merge(plans_.finish_batch());
  warn_of(undefined);
  warn_of_forbidden_code();
}

void Evaluator::warn_of_forbidden_code() {
  if (chooses_tiers_ && code_->has_found_code_forbidden() && !std::exchange(has_warned_of_code_, true))
    warn_("warning: this system forbids executable memory, so hotpack runs as bytecode, which is slower");
}

void Evaluator::warn_of(const std::set<std::string>& undefined) {
  // Each is remembered, so as to be named only once.
  constexpr std::size_t kMaxUndefinedNamed = 1000;
  for (const std::string& name : undefined) {
    if (reported_undefined_.size() > kMaxUndefinedNamed || !reported_undefined_.insert(name).second) continue;
    warn_(reported_undefined_.size() > kMaxUndefinedNamed
              ? "warning: further predicates are not defined either, and will not be named"
              : fmt::format("warning: {} is not defined, so calls of it {}", name,
                            database_.unknown() == wam::Unknown::Error ? "are errors" : "fail"));
  }
}

}  // namespace hotpack::runtime
