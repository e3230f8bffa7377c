#include "bench/support/artificial.hpp"

#include <fmt/format.h>

#include "cfjit/backend/backend_loader.hpp"
#include "runtime/api/state.hpp"
#include "wam/emulator/emulator.hpp"

namespace hotpack::bench {
namespace {

using Clock = std::chrono::steady_clock;

// Each goal takes up the last variable of the one before it.
class Generator {
 public:
  explicit Generator(QuerySize size) : size_(size) { whole_ = "?- " + branch(0, 0, "?- true") + "."; }

  const std::string& whole() const { return whole_; }
  const std::string& paths() const { return paths_; }
  std::int64_t goals() const { return variables_ / 2; }
  std::int64_t later_branches() const { return later_branches_; }

 private:
  std::string branch(int depth, std::int64_t input, const std::string& path) {
    std::vector<std::string> goals;
    std::string longer = path;
    for (int goal = 0; goal < size_.goals; ++goal, input = variables_) {
      variables_ += 2;
      goals.push_back(fmt::format("a(V{},V{},V{})", input, variables_ - 1, variables_));
      // A number in place of the unused variable, or the pack would merge the branches as equal prefixes.
      longer += fmt::format(",a(V{},{},V{})", input, variables_ - 1, variables_);
    }
    std::string prefix = fmt::format("{}", fmt::join(goals, ","));
    if (depth == size_.depth) {
      paths_ += longer + ".\n";
      return prefix;
    }
    std::vector<std::string> branches(static_cast<std::size_t>(size_.branches));
    for (std::string& text : branches) text = branch(depth + 1, input, longer);
    later_branches_ += size_.branches - 1;
    return fmt::format("{},({})", prefix, fmt::join(branches, ";"));
  }

  QuerySize size_;
  std::int64_t variables_ = 0;
  std::int64_t later_branches_ = 0;
  std::string whole_;
  std::string paths_;
};

class Experiment {
 public:
  Experiment(QuerySize size, const cfjit::CompilerOptions& compiler_options)
      : compiler_options_(compiler_options), text_(size) {
    state_.loader.load(wam::Source::text("a(_, _, _).", "program"));
    state_.database.prepare();
    wam::Source source = wam::Source::text(is_native() ? text_.paths() : text_.whole(), "query");
    runtime::QueryFile(std::move(source), state_.database, state_.examples).read_batch(queries_);
    if (is_native()) plan_ = cfjit::plan_pack(queries_.queries(), state_.database, compiler_options_);
  }

  std::int64_t goals() const { return text_.goals(); }

  // Returns the seconds in the compiler. Putting the query on the heap is not among them.
  double compile() {
    solo_.reset();
    pack_.reset();
    machine_.heap.collect();
    statistics_ = {};
    if (is_native()) {
      pack_.emplace(machine_, plan_, compiler_options_, &code_, statistics_);
    } else {
      solo_.emplace(machine_, queries_.queries().front(), compiler_options_, statistics_);
    }
    return static_cast<double>(statistics_.nanoseconds) * 1e-9;
  }

  double run() {
    machine_.start_example(wam::atoms::kNil, wam::kNoModel);
    const auto start = Clock::now();
    if (pack_) pack_->run(1);
    for (auto outcome = solo_ ? solo_->run() : wam::Outcome::Failure; outcome == wam::Outcome::Success;)
      outcome = wam::redo(machine_);
    const std::chrono::duration<double> time = Clock::now() - start;
    // Each goal is one inference, and so is each later branch of an ordinary disjunction.
    if (machine_.inferences() != goals() + (is_native() ? 0 : text_.later_branches()))
      throw std::logic_error("not every goal was called once");
    if (statistics_.native_fallbacks > 0) throw std::logic_error("some branch was not native");
    machine_.reset();
    return time.count();
  }

  // Native code is made as it is reached, so its making shows as the cost of a first run.
  double measure(Phase phase) {
    if (phase == Phase::Run) return run();
    const double compiling = compile();
    if (phase == Phase::Compile && !is_native()) return compiling;
    const double first = run();
    return compiling + first - (phase == Phase::Compile ? run() : 0);
  }

 private:
  bool is_native() const { return compiler_options_.scheme == cfjit::Scheme::Native; }

  cfjit::CompilerOptions compiler_options_;
  Generator text_;
  Engine::Impl state_;
  runtime::QuerySet queries_{state_.database};
  cfjit::PackPlan plan_;
  cfjit::CodeCache cache_{{cfjit::load_llvm_backend}};
  wam::Machine machine_{state_.database, {.limits = {}}};
  cfjit::WorkerCode code_{machine_, cache_, true};
  cfjit::CompileStatistics statistics_;
  std::optional<cfjit::SoloQuery> solo_;
  std::optional<cfjit::Pack> pack_;
};

}  // namespace

void add_artificial(const std::string& name, QuerySize size, cfjit::CompilerOptions compiler_options,
                    Phase phase) {
  compiler_options.table_instructions = compiler_options.fusion = compiler_options.single_tries =
      compiler_options.unfolding = false;
  const auto body = [=](benchmark::State& state) {
    Experiment experiment(size, compiler_options);
    experiment.compile();
    experiment.run();
    while (state.KeepRunning()) state.SetIterationTime(experiment.measure(phase));
    state.counters["goals"] = static_cast<double>(experiment.goals());
  };
  // A fixed count, because some phases are far shorter than their setting up.
  constexpr int kIterations = 20;
  benchmark::RegisterBenchmark(
      fmt::format("{}/{}/{}/{}", name, size.goals, size.branches, size.depth).c_str(), body)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond)
      ->Iterations(compiler_options.scheme == cfjit::Scheme::Native && phase != Phase::Run ? 1 : kIterations);
}

}  // namespace hotpack::bench
