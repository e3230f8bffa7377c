// `hotpack cover`: the main job.
#include <chrono>
#include <filesystem>

#include "runtime/cli/answer_formats.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/cli/terminal.hpp"
#include "runtime/cli/undecided.hpp"

namespace hotpack::cli {
namespace {

// Returns the time that printing took after the last batch.
std::chrono::nanoseconds answer_all(Engine& engine, QueryReader& queries, AnswerPrinter& printer) {
  UndecidedSummary undecided;
  std::size_t number = 1;
  ProgressBar bar("Answering");
  double answered = 0;
  const auto show = [&](double done) {
    const double read = queries.progress().value_or(0);
    bar.show(read > 0 ? answered + (done * (read - answered)) : done);
  };
  const auto print_answers = [&](const Batch& batch, const Coverage& coverage) {
    printer.add(batch, coverage, number);
    undecided.add(coverage, number);
    number += batch.size();
    answered = queries.progress().value_or(0);
  };
  try {
    engine.cover_each(queries, print_answers,
                      {.on_progress = bar.is_wanted() ? ProgressHandler(show) : nullptr});
  } catch (...) {
    // The answers so far stand, and so does what is known about them.
    printer.flush();
    undecided.report();
    throw;
  }
  const auto start = std::chrono::steady_clock::now();
  printer.flush();
  undecided.report();
  return std::chrono::steady_clock::now() - start;
}

}  // namespace

int cover(Engine& engine, const Inputs& inputs, const CoverRequest& request) {
  // A mistake in either name should not wait for the data to load, or for the answers.
  QueryReader queries = engine.read_queries(inputs.queries);
  inputs.check_outputs({request.stats_file});
  inputs.load_into(engine);
  warn_if_without_examples(engine);

  // A client on a pipe may be waiting for an answer before it sends more.
  std::error_code ignored;
  const bool prompt = inputs.queries == "-" || !std::filesystem::is_regular_file(inputs.queries, ignored);
  AnswerPrinter printer(engine, request.format, prompt);
  const std::chrono::duration<double> last_lines = answer_all(engine, queries, printer);
  if (request.stats_file.empty()) return kDone;
  Statistics statistics = engine.statistics();
  statistics.seconds.eval += last_lines.count();
  OutputFile(request.stats_file).commit(statistics.json());
  return kDone;
}

}  // namespace hotpack::cli
