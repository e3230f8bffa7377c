// `hotpack run`: an ordinary Prolog's -g.
#include <fmt/core.h>

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

int run_goal(Engine& engine, const Inputs& inputs, const std::string& goal) {
  try {
    inputs.load_into(engine);
  } catch (const Halted& halted) {
    return halted.exit_status();
  }
  const Proof proof = engine.prove(goal);
  if (proof.result == Proof::Result::Succeeded || proof.result == Proof::Result::Halted)
    return proof.exit_status;
  std::fflush(stdout);
  fmt::print(stderr, "hotpack: the goal {}\n",
             proof.result == Proof::Result::Failed ? "failed" : "stopped: " + proof.reason);
  return proof.result == Proof::Result::Failed ? kFailed : kBadInput;
}

}  // namespace hotpack::cli
