#include "bench/support/real_data.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "runtime/cli/memory.hpp"
#include "runtime/cli/synthetic.hpp"

namespace hotpack::bench {
namespace {

namespace fs = std::filesystem;

constexpr const char* kGenerated = "generated";

fs::path shared_folder() {
  const char* const named = std::getenv("HOTPACK_SHARED");  // NOLINT(concurrency-mt-unsafe)
  return fs::path(HOTPACK_SOURCE_DIR) / (named != nullptr ? named : "../shared");
}

class Workload {
 public:
  explicit Workload(const std::string& name) {
    QueryReader queries = name == kGenerated ? generate() : load(name);
    while (std::optional<Batch> batch = queries.next()) batches_.push_back(std::move(*batch));
  }

  void measure(benchmark::State& state, const Options& options) {
    engine_.set_options(options);
    std::size_t queries = 0;
    std::size_t pairs = 0;
    std::size_t covered = 0;
    for (const Batch& batch : batches_) {
      const Coverage coverage = engine_.cover(batch);
      queries += batch.size();
      pairs += batch.size() * coverage.examples().size();
      for (std::size_t query = 0; query < batch.size(); ++query) covered += coverage.covered_count(query);
    }
    if (covered != covered_.value_or(covered)) throw std::logic_error("two variants disagree");
    covered_ = covered;
    const Statistics statistics = engine_.statistics();
    state.SetIterationTime(statistics.seconds.eval);
    state.counters["compile"] = statistics.seconds.compile + statistics.seconds.llvm;
    state.counters["unreached"] =
        1 - (static_cast<double>(statistics.goals.compiled) / static_cast<double>(statistics.goals.total));
    state.counters["queries"] = static_cast<double>(queries);
    state.counters["pairs"] = static_cast<double>(pairs);
  }

  // Builds the indexes that the variants share.
  void warm_up(const Options& options) {
    engine_.set_options({.mode = Mode::Lazy, .optimizations = options.optimizations, .threads = 1});
    for (const Batch& batch : batches_) engine_.cover(batch);
  }

 private:
  QueryReader load(const std::string& name) {
    const fs::path folder = shared_folder() / "workloads" / name;
    std::ifstream inputs(folder / "inputs");
    for (std::string word; inputs >> word;) {
      if (word != "--examples") {
        engine_.load(shared_folder() / word);
      } else if (inputs >> word) {
        engine_.load_examples(shared_folder() / word);
      }
    }
    return engine_.read_queries(folder / "queries.pl");
  }

  QueryReader generate() {
    const cli::SyntheticData data = cli::generate_molecules(2000, 1);
    engine_.load_text(data.facts);
    engine_.load_text(data.rules);
    engine_.load_example_text(data.examples);
    return engine_.read_query_text(cli::generate_search(engine_, 63));
  }

  Engine engine_;
  std::vector<Batch> batches_;
  std::optional<std::size_t> covered_;
};

}  // namespace

void add_workloads(std::vector<std::string> workloads, const std::vector<Variant>& variants) {
  if (!fs::exists(shared_folder() / "workloads")) workloads = {kGenerated};
  for (const std::string& name : workloads) {
    const auto loaded = std::make_shared<std::optional<Workload>>();
    for (Variant variant : variants) {
      variant.options.optimizations = Optimizations::none();
      variant.options.threads = 1;
      const auto body = [=](benchmark::State& state) {
        if (!*loaded) loaded->emplace(name).warm_up(variant.options);
        while (state.KeepRunning()) (*loaded)->measure(state, variant.options);
      };
      benchmark::RegisterBenchmark((name + '/' + variant.name).c_str(), body)
          ->UseManualTime()
          ->Unit(benchmark::kSecond)
          ->Iterations(1);
    }
  }
}

int run_benchmarks(int count, char** arguments) {
  // As the command line does. Without it, page faults are most of the time of a large compilation.
  cli::tune_allocator();
  // Each repetition pays for LLVM.
  setenv("HOTPACK_CACHE", "off", 1);  // NOLINT(concurrency-mt-unsafe): no other thread has started
  benchmark::Initialize(&count, arguments);
  if (benchmark::ReportUnrecognizedArguments(count, arguments)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}

}  // namespace hotpack::bench
