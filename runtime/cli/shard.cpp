// `hotpack shard`: splits data for several machines.
#include <fmt/format.h>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/interrupts.hpp"
#include "runtime/cli/output.hpp"

namespace hotpack::cli {

int shard(Engine& engine, const Inputs& inputs, const ShardRequest& request) {
  inputs.load_into(engine);
  const std::vector<std::string> split = [&] {
    const Uninterrupted guard;
    return engine.write_shards(request.folder, request.options);
  }();
  print(fmt::format("{} examples in {} shards. Split among them: {}. All else is in common.pl.\n",
                    engine.example_count(), request.options.count,
                    split.empty() ? "no predicate" : fmt::format("{}", fmt::join(split, ", "))));
  return kDone;
}

}  // namespace hotpack::cli
