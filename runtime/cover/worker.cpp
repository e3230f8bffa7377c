#include "runtime/cover/worker.hpp"

#include "cfjit/solo_query.hpp"
#include "runtime/cover/reasons.hpp"

namespace hotpack::runtime {

bool runs_as_clause(const cfjit::Settings& settings) {
  if (settings.scheme <= cfjit::Scheme::Classical) return true;
  if (settings.scheme == cfjit::Scheme::Native) return false;
  return settings.granularity != cfjit::Granularity::Disjunction || (!settings.table_instructions && !settings.single_tries);
}

std::unique_ptr<cfjit::Pack> Worker::make_pack(const cfjit::PackPlan& plan) {
  return std::make_unique<cfjit::Pack>(machine_, plan, settings_, &shapes_, compiled_);
}

void Worker::start(const Task& task, ExampleNumber number) {
  const Example& example = task.examples[number - 1];
  machine_.start_example(example.term, example.model);
}

void Worker::run_pack(cfjit::Pack& pack, const Task& task, std::size_t chunk, std::size_t first_query) {
  Word stopped = 0;
  Word bit = 1;
  for (const ExampleNumber number : task.answers.examples_of(chunk)) {
    start(task, number);
    if (!pack.run(bit)) stopped |= bit;
    machine_.reset();
    bit <<= 1;
  }
  // The pack has one query's budget. Where it erred or ran out, the queries still open go alone.
  for (std::size_t query = 0; query < pack.state().plan.ends.size(); ++query) {
    const Word covered = task.answers.word(first_query + query, chunk) = pack.covered(query);
    if ((stopped & ~covered) != 0) retry_alone(task, first_query + query, chunk, stopped & ~covered);
  }
  pack.clear_covered();
}

template <typename Attempt>
void Worker::decide(const Task& task, std::size_t query, std::size_t chunk, Word wanted, Attempt attempt) {
  Word bit = 1;
  for (const ExampleNumber number : task.answers.examples_of(chunk)) {
    if ((wanted & bit) != 0) {
      start(task, number);
      const wam::Outcome outcome = attempt(bit);
      if (outcome == wam::Outcome::Success) task.answers.word(query, chunk) |= bit;
      if (outcome == wam::Outcome::Stopped) {
        task.answers.add_undecided(query, number, cause_of_stop(machine_), reason_for_stop(machine_));
      }
      machine_.reset();
    }
    bit <<= 1;
  }
}

void Worker::retry_alone(const Task& task, std::size_t query, std::size_t chunk, Word wanted) {
  // A scan pays for rows that it may never look at, so here every goal is an ordinary call.
  cfjit::Settings exact = settings_;
  exact.scheme = std::min(exact.scheme, cfjit::Scheme::Lazy);
  exact.table_instructions = false;
  const cfjit::PackPlan plan = cfjit::plan_pack(task.queries.subspan(query, 1), machine_.database, exact);
  cfjit::CompileStatistics uncounted;
  cfjit::Pack pack(machine_, plan, exact, nullptr, uncounted);
  decide(task, query, chunk, wanted, [&](Word bit) {
    if (!pack.run(bit)) return wam::Outcome::Stopped;
    return (pack.covered(0) & bit) != 0 ? wam::Outcome::Success : wam::Outcome::Failure;
  });
}

std::size_t Worker::run_unpacked(const Task& task, std::size_t query) {
  if (runs_as_clause(settings_)) {
    cfjit::SoloQuery solo(machine_, task.queries[query], settings_, compiled_);
    for (std::size_t chunk = 0; chunk < task.answers.chunks; ++chunk) {
      decide(task, query, chunk, ~Word{0}, [&](Word /*bit*/) { return solo.run(); });
    }
    return wam::summarise_body(task.queries[query].body).goals;
  }
  const cfjit::PackPlan plan = cfjit::plan_pack(task.queries.subspan(query, 1), machine_.database, settings_);
  const std::unique_ptr<cfjit::Pack> pack = make_pack(plan);
  pack->expect_examples(task.answers.examples->size());
  for (std::size_t chunk = 0; chunk < task.answers.chunks; ++chunk) run_pack(*pack, task, chunk, query);
  return plan.goals;
}

}  // namespace hotpack::runtime
