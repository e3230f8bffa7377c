// The paper's fifth table: goals copied together, against goals left where a learner made them.
// Uncopied, each goal lies in the first whole query that has it, and all the queries stay alive.
#include "bench/support/real_data.hpp"

int main(int count, char** arguments) {
  using hotpack::Mode;
  hotpack::bench::add_workloads({"mutagenesis", "bongard", "carcinogenesis", "hiv"},
                                {{"cf", {.mode = Mode::ControlFlow}},
                                 {"cf-uncopied", {.mode = Mode::ControlFlow, .copy_goals = false}},
                                 {"native", {.mode = Mode::Native}},
                                 {"native-uncopied", {.mode = Mode::Native, .copy_goals = false}}});
  return hotpack::bench::run_benchmarks(count, arguments);
}
