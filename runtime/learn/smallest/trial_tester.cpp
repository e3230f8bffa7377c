#include "runtime/learn/smallest/trial_tester.hpp"

#include "runtime/base/machines/reasons.hpp"

namespace hotpack::learn {

// Neighbours share a batch, on all their examples together, while that wastes less than another batch costs.
template <typename RowOf, typename Ask>
void TrialTester::for_each_batch(std::span<const std::size_t> places, RowOf row_of, Ask ask) const {
  // In tests of one query on one example.
  constexpr std::size_t kCostOfBatch = 4000;
  constexpr std::size_t kMostInBatch = 8192;
  while (!places.empty()) {
    Bits examples(rows_.words());
    std::size_t count = 0;
    std::size_t needed = 0;
    for (; count < std::min(places.size(), kMostInBatch); ++count) {
      const BitRow row = row_of(places[count]);
      const std::size_t own = runtime::count_bits(row);
      const std::size_t together = runtime::count_bits(examples) + own - runtime::count_common(examples, row);
      needed += own;
      if (count > 0 && together * (count + 1) > (2 * needed) + kCostOfBatch) break;
      runtime::unite(examples, row);
    }
    // The engine remembers best what it was asked about all of them.
    if (2 * runtime::count_bits(examples) > runtime::count_bits(rows_.all())) examples = rows_.all();
    ask(places.first(count), examples);
    places = places.subspan(count);
  }
}

bool TrialTester::may_yet_be_covered(const Undecided& answer) {
  const bool is_error = answer.cause == Undecided::Cause::Error;
  has_given_up_ |= !is_error || runtime::tells_of_undefined_predicate(answer.reason);
  return !is_error || runtime::tells_of_unbound_argument(answer.reason);
}

// Those of the examples on which the body has a solution after the one that raised an error.
Bits TrialTester::hidden_by_errors(const Body& body, BitRow stopped) {
  Bits hidden(rows_.words());
  const Mask in_head = mask_below(terms_.space().declared().head.arity);
  if (runtime::count_bits(stopped) == 0 || is_within(variables_of(body), in_head)) return hidden;
  QueryList queries = terms_.no_queries();
  terms_.add_query_past_errors(queries, body);
  const Coverage coverage = task_.knowledge.cover_one(queries.term(0), rows_.examples_in(stopped));
  rows_.add_covered(coverage, 0, hidden);
  for (const Undecided& one : coverage.undecided(0)) runtime::set_bit(hidden, rows_.bit_of(one.example));
  if (runtime::count_bits(hidden) > 0) {
    has_met_hidden_solutions_ = true;
    // The guard that it needs may already have been dropped as idle.
    best_.note_doubt(2 + body.size());
  }
  return hidden;
}

void TrialTester::take_answers(Trial& trial, std::span<std::uint64_t> row, const Coverage& coverage,
                               std::size_t query) {
  const RuleSpace& space = terms_.space();
  possible_.assign(rows_.words(), 0);
  if (!coverage.undecided(query).empty()) {
    Bits stopped(rows_.words());
    for (const Undecided& one : coverage.undecided(query)) {
      const std::size_t bit = rows_.bit_of(one.example);
      if (runtime::has_bit(row, bit)) runtime::set_bit(may_yet_be_covered(one) ? possible_ : stopped, bit);
    }
    runtime::unite(possible_, hidden_by_errors(trial.body, stopped));
  }
  trial.is_exact = coverage.undecided(query).empty() || runtime::count_bits(possible_) == 0;
  if ((!trial.is_exact || space.is_fickle(trial.body)) && space.is_whole(trial.body) &&
      space.may_depend_on_order(trial.body))
    best_.note_doubt(1 + trial.body.size());
  rows_.add_covered(coverage, query, possible_);
  runtime::intersect(row, possible_);
}

void TrialTester::narrow(Trials& trials, std::span<const std::size_t> places) {
  const auto test = [&](std::span<const std::size_t> batch, const Bits& examples) {
    QueryList queries = terms_.no_queries();
    for (const std::size_t place : batch) terms_.add_query(queries, trials[place].body);
    const Coverage coverage =
        task_.knowledge.cover_candidates(queries, rows_.examples_in(examples), task_.watch.checking());
    task_.undecided.add(coverage, [&](std::size_t at) { return queries.term(at).clause_text(); });
    for (std::size_t at = 0; at < batch.size(); ++at)
      take_answers(trials[batch[at]], trials.row(batch[at]), coverage, at);
  };
  for_each_batch(places, [&](std::size_t place) { return trials.row(place); }, test);
}

// Returns the places of those that are still open.
TrialTester::Places TrialTester::ask(std::span<const Question> questions, std::span<const std::size_t> places,
                                     const ExampleList& examples, std::vector<bool>& answers,
                                     bool keeps_witnesses) {
  if (examples.empty() || places.empty()) return {places.begin(), places.end()};
  QueryList queries = terms_.no_queries();
  for (const std::size_t place : places) {
    const auto& [body, failing, row] = questions[place];
    failing ? terms_.add_counterexample(queries, body, *failing) : terms_.add_query(queries, body);
  }
  const Coverage coverage =
      task_.knowledge.cover_candidates(queries, examples, task_.watch.checking({.stop_after = 1}));
  Places open;
  for (std::size_t at = 0; at < places.size(); ++at) {
    const std::optional<ExampleNumber> witness = coverage.stopped_at(at);
    const bool is_counterexample = questions[places[at]].failing.has_value();
    const bool is_in_doubt = std::ranges::any_of(coverage.undecided(at), [&](const Undecided& one) {
      return is_counterexample || may_yet_be_covered(one);
    });
    answers[places[at]] = witness || is_in_doubt;
    if (!answers[places[at]]) open.push_back(places[at]);
    if (witness && keeps_witnesses) witnesses_ = united(witnesses_, {*witness});
  }
  return open;
}

std::vector<bool> TrialTester::ask_of_negatives(std::span<const Question> questions) {
  std::vector<bool> answers(questions.size());
  Places open;
  Places asked;
  for (std::size_t place = 0; place < questions.size(); ++place)
    (runtime::count_common(questions[place].row, rows_.is_negative()) > 0 ? asked : open).push_back(place);
  const auto ask_some = [&](std::span<const std::size_t> batch, Bits examples) {
    runtime::intersect(examples, rows_.is_negative());
    std::ranges::copy(ask(questions, batch, rows_.examples_in(examples), answers, false),
                      std::back_inserter(open));
  };
  for_each_batch(asked, [&](std::size_t place) { return questions[place].row; }, ask_some);
  ask(questions, ask(questions, open, witnesses_, answers, false), rows_.others(), answers, true);
  return answers;
}

}  // namespace hotpack::learn
