// `hotpack run`: an ordinary Prolog's -g.
#include <fmt/core.h>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/output.hpp"

namespace hotpack::cli {
namespace {

int load_and_prove(Engine& engine, const Inputs& inputs, const std::string& goal) {
  try {
    inputs.load_into(engine);
  } catch (const Halted& halted) {
    return halted.exit_status();
  }
  const Proof proof = engine.prove(goal);
  if (proof.result == Proof::Result::Succeeded || proof.result == Proof::Result::Halted)
    return proof.exit_status;
  flush_standard_output();
  fmt::print(stderr, "hotpack: the goal {}\n",
             proof.result == Proof::Result::Failed ? "failed" : "stopped: " + proof.reason);
  return proof.result == Proof::Result::Failed ? kFailed : kBadInput;
}

}  // namespace

int run_goal(Engine& engine, const Inputs& inputs, const RunRequest& request) {
  inputs.check_outputs({request.stats_file});
  const int status = load_and_prove(engine, inputs, request.goal);
  if (!request.stats_file.empty()) {
    // The file may be standard output.
    flush_standard_output();
    OutputFile(request.stats_file).commit(engine.statistics().json());
  }
  return status;
}

}  // namespace hotpack::cli
