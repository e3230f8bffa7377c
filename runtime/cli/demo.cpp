// `hotpack demo`: `compare` on generated data.
#include <fmt/core.h>

#include <cstdlib>

#include "runtime/cli/compare.hpp"
#include "runtime/cli/synthetic.hpp"

namespace hotpack::cli {

int demo(Engine& engine, const DemoRequest& request, const CompareRequest& comparison) {
  constexpr std::size_t kBatches = 63;
  constexpr std::size_t kMoleculesPerCustomer = 25;
  // Otherwise `auto` would find the code that `native` has just compiled, and the table would hide its cost.
  setenv("HOTPACK_CACHE", "off", 0);  // NOLINT(concurrency-mt-unsafe): no other thread has started
  // One worker shows the schemes alone, and leaves a core to LLVM.
  Options options = engine.options();
  if (options.threads == 0) options.threads = 1;
  engine.set_options({.mode = Mode::Lazy});

  fmt::print(stderr, "Generating {} molecules and the {} packs that a tree learner tries on them.\n\n",
             request.molecules, kBatches);
  const SyntheticData data = generate_molecules(request.molecules, request.seed);
  engine.load_text(data.facts);
  engine.load_text(data.rules);
  engine.load_example_text(data.examples);
  const std::string queries = generate_search(engine, kBatches);

  engine.set_options(options);
  nlohmann::ordered_json report = compare_modes(engine, engine.read_query_text(queries), comparison);

  const std::size_t customers = (request.molecules / kMoleculesPerCustomer) + 1;
  fmt::print(stderr, "\nGenerating the purchases of {} customers, and aggregates of their past.\n\n",
             customers);
  const SyntheticData shop = generate_shop(customers, request.seed);
  Engine of_shop(options);
  of_shop.load_text(shop.facts);
  of_shop.load_example_text(shop.examples);
  const nlohmann::ordered_json aggregates =
      compare_modes(of_shop, of_shop.read_query_text(shop_aggregates()), comparison);
  report["agree"] = report["agree"] && aggregates["agree"];
  report["aggregates"] = aggregates;
  return finish_comparison(report, comparison);
}

}  // namespace hotpack::cli
