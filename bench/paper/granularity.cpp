// The paper's third table: what laziness costs when every goal is reached.
#include "bench/support/artificial.hpp"
#include "bench/support/real_data.hpp"

int main(int count, char** arguments) {
  using namespace hotpack::bench;
  using hotpack::cfjit::Granularity;
  using hotpack::cfjit::Scheme;
  for (const QuerySize size : {QuerySize{5, 5, 4}, {10, 5, 4}}) {
    const auto add = [&](const char* name, Scheme scheme,
                         Granularity granularity = Granularity::Disjunction) {
      add_artificial(name, size, {.scheme = scheme, .granularity = granularity}, Phase::CompileAndFirstRun);
    };
    add("goal", Scheme::Lazy, Granularity::Goal);
    add("conjunction", Scheme::Lazy, Granularity::Conjunction);
    add("disjunction", Scheme::Lazy);
    add("cf", Scheme::ControlFlow);
    add("native", Scheme::Native);
  }
  return run_benchmarks(count, arguments);
}
