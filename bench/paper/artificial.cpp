// The paper's first table: compiling and running artificial disjunctions.
#include "bench/support/artificial.hpp"

#include "bench/support/real_data.hpp"

int main(int count, char** arguments) {
  using namespace hotpack::bench;
  using hotpack::cfjit::Scheme;
  // The last size is not the paper's: a tenth of the goals of 10, 10, 4, to show that compiling is linear.
  for (const QuerySize size :
       {QuerySize{5, 5, 4}, {10, 5, 4}, {5, 10, 4}, {10, 10, 4}, {5, 5, 6}, {10, 10, 3}}) {
    add_artificial("run/meta", size, {.scheme = Scheme::Meta}, Phase::Run);
    for (const auto& [name, scheme] :
         {std::pair{"wam", Scheme::Classical}, {"cf", Scheme::ControlFlow}, {"native", Scheme::Native}}) {
      add_artificial(std::string("compile/") + name, size, {.scheme = scheme}, Phase::Compile);
      add_artificial(std::string("run/") + name, size, {.scheme = scheme}, Phase::Run);
    }
  }
  return run_benchmarks(count, arguments);
}
