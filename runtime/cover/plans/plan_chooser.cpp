#include "runtime/cover/plans/plan_chooser.hpp"

#include <cmath>

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {
namespace {

// In the unit of Costs.
constexpr double kStartOfPack = 2000;
constexpr double kStartOfJoins = 100'000;
constexpr double kPackIndexPerRow = 20;
constexpr double kJoinIndexPerRow = 12;
constexpr double kLargeJoinIndexPerRow = 150;

// Forgetting costs the ids of the data too, so the results may take as much room again as those. Where the
// values all differ, the dictionary alone is several times that.
std::size_t bytes_worth_keeping(joins::Catalog& catalog) {
  constexpr std::size_t kLeastBytes = std::size_t{8} << 20;
  constexpr std::size_t kBytesPerCell = 32;
  constexpr std::size_t kDictionaryBytesPerCell = 96;
  const std::size_t cells = catalog.source_cells();
  return (kBytesPerCell * cells) +
         std::max(kLeastBytes, std::min(catalog.dictionary().bytes(), kDictionaryBytesPerCell * cells));
}

bool allows_joins(const Options& options) {
  return options.optimizations.joins && options.optimizations.table_instructions &&
         options.mode >= Mode::Lazy;
}

}  // namespace

PlanChooser::Known::Known(PlanChooser& chooser, const ExampleStore& examples)
    : catalog(chooser.allowance_, examples.all()),
      reader(chooser.database_, catalog, chooser.options_.optimizations.unfolding),
      probe(catalog.dictionary(), chooser.allowance_) {}

PlanChooser::PlanChooser(const wam::Database& database, const Options& options, WorkerPool& workers)
    : database_(database),
      workers_(workers),
      options_(options),
      allowance_(workers.limits()),
      loops_(workers.code(), compiler_options_for(options)) {}

PlanChooser::Known& PlanChooser::known(const Task& task) {
  if (std::exchange(database_version_, database_.version()) != database_.version()) clear();
  if (known_ &&
      allowance_.bytes() > std::min(bytes_worth_keeping(known_->catalog), allowance_.max_bytes() / 4 * 3))
    clear();
  return known_ ? *known_ : known_.emplace(*this, task.examples);
}

void PlanChooser::cover(const Task& task) {
  if (choose(task).takes_joins) return run_as_joins(task);
  run_as_pack(task);
  if (!allows_joins(options_)) return;
  std::erase_if(task.answers.undecided, [&](const auto& undecided) {
    const std::span row(&task.answers.word(undecided.first, 0), task.answers.chunks);
    const std::vector<Word> of_pack(row.begin(), row.end());
    std::ranges::fill(row, 0);
    if (try_join(task, undecided.first).is_answered()) return true;
    std::ranges::copy(of_pack, row.begin());
    return false;
  });
}

PlanChooser::Choice PlanChooser::choose(const Task& task) try {
  if (!allows_joins(options_)) return {false, "joins are switched off"};
  if (options_.plan != Plan::Auto) return {true, "this plan was asked for"};
  const auto longest = std::ranges::max_element(task.queries, {},
                                                [](const cfjit::Query& query) { return query.goals.size(); });
  if (unweighed_ > 0 && longest->goals.size() <= unweighed_goals_) {
    --unweighed_;
    return {false, "it cost less for the last batch"};
  }
  Known& data = known(task);
  Relations relations;
  const Costs costs =
      sample_costs(task, data.reader, static_cast<std::size_t>(longest - task.queries.begin()), relations);
  if (relations.empty()) return {false, "the queries looked at are not joins"};
  const Choice choice = weigh(costs, relations, data);
  for (const joins::Relation* relation : relations)
    (choice.takes_joins ? data.indexed[relation].for_joins : data.indexed[relation].for_packs) = true;
  // Weighing would be a good part of such a pack's time.
  constexpr double kSmallPack = 30'000;
  unweighed_ = !choice.takes_joins && costs.pack < std::min(costs.join, kSmallPack) ? 3 : 0;
  unweighed_goals_ = longest->goals.size();
  return choice;
} catch (const joins::JoinAbandoned& abandoned) {
  clear();
  return {false, abandoned.reason};
}

// An estimate costs more than a query does in a large pack, so only a few are made. The longest query is the
// one most likely to run away.
Costs PlanChooser::sample_costs(const Task& task, joins::JoinReader& reader, std::size_t longest,
                                Relations& relations) {
  constexpr std::size_t kQueriesPerSample = 16;
  constexpr std::size_t kMostSamples = 8;
  const std::span<const cfjit::Query> queries = task.queries;
  Costs total;
  const auto add = [&](std::size_t query, double weight) {
    const joins::Join* const join = reader.read(queries[query]);
    if (join == nullptr) return;
    const Costs costs = estimate_costs(*join, task.answers.examples->size(),
                                       query > 0 ? shared_goals(queries[query], queries[query - 1]) : 0);
    total = {total.pack + (weight * costs.pack), total.join + (weight * costs.join),
             std::max(total.rows_per_example, costs.rows_per_example)};
    for (const joins::Goal& goal : join->goals) {
      if (goal.relation != nullptr && std::ranges::count(relations, goal.relation) == 0)
        relations.push_back(goal.relation);
    }
  };
  add(longest, 1);
  const std::size_t others = queries.size() - 1;
  const std::size_t samples = std::min((others + kQueriesPerSample - 1) / kQueriesPerSample, kMostSamples);
  for (std::size_t sample = 0; sample < samples; ++sample)
    add(((2 * sample) + 1) * queries.size() / (2 * samples),
        static_cast<double>(others) / static_cast<double>(samples));
  total.pack =
      kStartOfPack + (total.pack / static_cast<double>(std::min(workers_.size(), task.answers.chunks)));
  return total;
}

PlanChooser::Choice PlanChooser::weigh(Costs costs, const Relations& relations, Known& data) {
  if (costs.rows_per_example > static_cast<double>(options_.budget.inferences))
    return {true, "a pack might run out of inferences", costs};
  if (options_.mode == Mode::Native) return {false, "this mode is for running packs as machine code", costs};
  const bool joins_cost_less = costs.join < costs.pack;
  // What the cheaper plan must build first, and the other need not.
  double setup = joins_cost_less && figures_.eliminated + figures_.searched == 0 ? kStartOfJoins : 0;
  for (const joins::Relation* relation : relations) {
    const Indexed indexed = data.indexed[relation];
    const double per_row = relation->size() > kLargeRelation ? kLargeJoinIndexPerRow : kJoinIndexPerRow;
    const double for_joins = indexed.for_joins ? 0 : per_row;
    const double for_packs = indexed.for_packs ? 0 : kPackIndexPerRow;
    setup += static_cast<double>(relation->size()) *
             (joins_cost_less ? for_joins - for_packs : (indexed.for_joins ? for_packs : 0));
  }
  double& regret = joins_cost_less ? regret_of_packs_ : regret_of_joins_;
  regret += std::abs(costs.pack - costs.join);
  if (regret < setup)
    return {
        !joins_cost_less,
        joins_cost_less ? "joins would not yet repay their start" : "a pack would not yet repay its indexes",
        costs};
  regret = 0;
  return {joins_cost_less, joins_cost_less ? "they cost less" : "it costs less", costs};
}

template <typename Attempt>
void PlanChooser::guard(Report& report, Attempt attempt) {
  try {
    attempt();
    if (report.join == nullptr) return;
    for (const Cell functor : report.join->undefined) undefined_.insert(database_.indicator(functor));
  } catch (const joins::JoinAbandoned& abandoned) {
    ++figures_.gave_way;
    report.gave_way = abandoned.reason;
  } catch (const std::bad_alloc&) {
    // The pack that takes over may need the memory.
    clear();
    ++figures_.gave_way;
    report = {.gave_way = "out of memory"};
  }
}

void PlanChooser::solve(const Task& task, std::size_t query, Known& data, Report& report, bool notes_moves) {
  joins::JoinSolver& solver = data.solver ? *data.solver : data.solver.emplace(data.catalog, loops_);
  const joins::JoinSolver::Work work =
      solver.solve({*report.join, *task.answers.examples, &task.answers.word(query, 0),
                    options_.plan != Plan::Lanes, notes_moves ? &report.moves : nullptr});
  ++(work.searched ? figures_.searched : figures_.eliminated);
  figures_.merged += work.merged ? 1 : 0;
}

PlanChooser::Report PlanChooser::try_join(const Task& task, std::size_t query, bool notes_moves) {
  Report report;
  guard(report, [&] {
    Known& data = known(task);
    report.join = data.reader.read(task.queries[query]);
    report.obstacle = data.reader.obstacle();
    if (report.join != nullptr) solve(task, query, data, report, notes_moves);
  });
  return report;
}

// A probe may cost about as much as the solver would, so trying it first at most doubles the time.
bool PlanChooser::try_probe(const Task& task, const joins::Join& join, Known& data) {
  constexpr std::size_t kRowsOfSolver = 2000;
  // On more than these, the bitmaps that the solver remembers win.
  constexpr std::size_t kMostExamples = 128;
  const std::span<const ExampleNumber> examples = *task.answers.examples;
  if (std::min(examples.size(), task.enough != 0 ? task.enough : SIZE_MAX) > kMostExamples) return false;
  const auto most_rows = static_cast<std::int64_t>(kRowsOfSolver + examples.size());
  if (!data.probe.run({join, examples, &task.answers.word(0, 0), task.enough, task.takes_any, most_rows}))
    return false;
  ++figures_.probed;
  return true;
}

bool PlanChooser::try_alone(const Task& task) {
  const bool chooses = options_.plan == Plan::Auto;
  if (!allows_joins(options_) || (chooses && options_.mode == Mode::Native)) return false;
  Report report;
  guard(report, [&] {
    Known& data = known(task);
    const joins::Join* const join = data.reader.read(task.queries.front(), task.is_without_examples);
    if (join == nullptr) return;
    report.join = join;
    if (!chooses || !try_probe(task, *join, data)) solve(task, 0, data, report, false);
  });
  return report.is_answered();
}

void PlanChooser::run_as_joins(const Task& task) {
  std::vector<std::size_t> left;
  for (std::size_t query = 0; query < task.queries.size(); ++query) {
    workers_.report_progress(static_cast<double>(query) / static_cast<double>(task.queries.size()));
    if (!try_join(task, query).is_answered()) left.push_back(query);
  }
  if (left.size() == task.queries.size()) return run_as_pack(task);
  if (left.empty()) return;
  std::vector<cfjit::Query> queries =
      transformed(left, [&](const std::size_t query) { return task.queries[query]; });
  Answers answers(left.size(), task.answers.examples);
  run_as_pack({queries, task.examples, answers,
               static_cast<std::size_t>(std::ranges::lower_bound(left, task.parts) - left.begin())});
  task.answers.copy_rows(answers, 0, left);
}

void PlanChooser::run_as_pack(const Task& task) {
  figures_.packed += task.queries.size();
  workers_.run_packed(task);
}

std::set<std::string> PlanChooser::finish_batch() {
  if (known_ && !options_.optimizations.answer_reuse) known_->solver.reset();
  return std::exchange(undefined_, {});
}

void PlanChooser::add_figures(Statistics& total) const {
  total.plans = figures_;
  total.plans.join_rows = allowance_.spent();
  loops_.add_figures(total);
}

}  // namespace hotpack::runtime
