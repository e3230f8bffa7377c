// The paper's second table: a learner's queries, each compiled and run alone.
#include "bench/support/real_data.hpp"

int main(int count, char** arguments) {
  using hotpack::Mode;
  hotpack::bench::add_workloads({"mutagenesis", "bongard", "carcinogenesis"},
                                {{"meta", {.mode = Mode::Meta}},
                                 {"wam", {.mode = Mode::Wam, .packs = false}},
                                 {"cf", {.mode = Mode::ControlFlow, .packs = false}},
                                 {"native", {.mode = Mode::Native, .packs = false}}});
  return hotpack::bench::run_benchmarks(count, arguments);
}
