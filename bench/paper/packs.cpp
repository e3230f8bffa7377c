// The paper's fourth table: query packs, and the share of their goals that is never reached.
#include "bench/support/real_data.hpp"

int main(int count, char** arguments) {
  using hotpack::Mode;
  hotpack::bench::add_workloads({"mutagenesis", "bongard", "carcinogenesis", "hiv"},
                                {{"wam", {.mode = Mode::Wam}},
                                 {"cf", {.mode = Mode::ControlFlow}},
                                 {"lazy", {.mode = Mode::Lazy}},
                                 {"native", {.mode = Mode::Native}}});
  return hotpack::bench::run_benchmarks(count, arguments);
}
