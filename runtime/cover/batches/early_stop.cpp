#include "runtime/cover/batches/early_stop.hpp"

namespace hotpack::runtime {
namespace {

struct OpenQuery {
  std::size_t query;
  // How many more examples it must cover.
  std::size_t missing;
};

// Copies a row of a slice's answers into the whole, up to the example that is enough.
void take_answers(Answers& slice, std::size_t row, std::size_t first_chunk, OpenQuery& open, Answers& whole) {
  slice.stop_after(row, open.missing);
  for (std::size_t chunk = 0; chunk < slice.chunks; ++chunk) {
    whole.word(open.query, first_chunk + chunk) = slice.word(row, chunk);
    open.missing -= static_cast<std::size_t>(std::popcount(slice.word(row, chunk)));
  }
  const ExampleNumber last = open.missing == 0 ? slice.stopped_at.at(row) : slice.examples->back();
  if (open.missing == 0) whole.stopped_at[open.query] = last;
  const auto undecided = slice.undecided.find(row);
  if (undecided == slice.undecided.end()) return;
  for (const auto& [example, cause, reason] : undecided->second) {
    if (example <= last) whole.add_undecided(open.query, example, cause, std::string(reason));
  }
}

}  // namespace

void cover_until(Evaluator& evaluator, const Task& task, Progress& progress) {
  Answers& whole = task.answers;
  const std::span<const ExampleNumber> examples = *whole.examples;
  std::vector<OpenQuery> open(task.queries.size());
  for (std::size_t query = 0; query < open.size(); ++query) open[query] = {query, task.enough};
  for (std::size_t first = 0; first < examples.size() && !open.empty();) {
    const auto numbers = examples.subspan(first, std::min(first + Answers::kChunk, examples.size() - first));
    std::vector<cfjit::Query> queries;
    for (const OpenQuery& query : open) queries.emplace_back(task.queries[query.query]).open = false;
    Answers slice(queries.size(),
                  std::make_shared<const std::vector<ExampleNumber>>(numbers.begin(), numbers.end()));
    const auto part = Progress::part(&progress, first, first + numbers.size(), examples.size());
    const std::size_t enough = std::ranges::max(open, {}, &OpenQuery::missing).missing;
    evaluator.cover({queries, task.examples, slice, 0, enough}, nullptr, &progress);
    for (std::size_t row = 0; row < open.size(); ++row)
      take_answers(slice, row, first / Answers::kChunk, open[row], whole);
    std::erase_if(open, [](const OpenQuery& query) { return query.missing == 0; });
    first += numbers.size();
  }
}

}  // namespace hotpack::runtime
