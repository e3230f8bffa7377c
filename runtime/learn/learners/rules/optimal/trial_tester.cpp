#include "runtime/learn/learners/rules/optimal/trial_tester.hpp"

#include "runtime/base/machines/reasons.hpp"

namespace hotpack::learn {
namespace {

// Neighbours share a batch, on all their examples together, while that wastes less than another batch costs.
void for_each_batch(const ExampleRows& rows, const Trials& trials, std::span<const Question> items,
                    auto ask) {
  // In tests of one query on one example.
  constexpr std::size_t kCostOfBatch = 4000;
  constexpr std::size_t kMostInBatch = 8192;
  while (!items.empty()) {
    Bits examples(rows.words());
    std::size_t count = 0;
    std::size_t needed = 0;
    for (; count < std::min(items.size(), kMostInBatch); ++count) {
      const BitRow row = trials[items[count].trial].row;
      const std::size_t own = count_bits(row);
      const std::size_t together = count_bits(examples) + own - count_common(examples, row);
      needed += own;
      if (count > 0 && together * (count + 1) > (2 * needed) + kCostOfBatch) break;
      unite(examples, row);
    }
    // The engine remembers best what it was asked about all of them.
    if (2 * count_bits(examples) > count_bits(rows.all)) examples = rows.all;
    ask(items.first(count), examples);
    items = items.subspan(count);
  }
}

}  // namespace

bool TrialTester::may_yet_be_covered(const Undecided& answer) {
  const bool is_error = answer.cause == Undecided::Cause::Error;
  has_given_up_ |= !is_error || runtime::tells_of_undefined_predicate(answer.reason);
  return !is_error || runtime::tells_of_unbound_argument(answer.reason);
}

// Those of the examples on which the body has a solution after the one that raised an error.
Bits TrialTester::hidden_by_errors(const PackedBody& body, BitRow stopped) {
  Bits hidden(rows_.words());
  const Mask in_head = mask_below(search_.bias.keys);
  if (count_bits(stopped) == 0 || is_within(variables_of(body), in_head)) return hidden;
  // Here a goal that raises an error fails, or succeeds if it only lacks an argument.
  const TermId guarded =
      engine_.terms.add(Term::parse("catch(catch(A, error(instantiation_error, _), true), _, fail)"), 1);
  Clause clause = space_.clause_of(body);
  for (TermId& goal : clause.goals) goal = engine_.terms.substitute(guarded, std::array{goal});
  rows_.add_possible(
      engine_.ask(std::array{query_of(engine_.terms, clause)}, selected(rows_.examples, stopped)), 0, hidden);
  if (count_bits(hidden) > 0) {
    has_met_hidden_solutions_ = true;
    // The guard that it needs may already have been dropped as redundant.
    search_.note_doubt(2 + body.size());
  }
  return hidden;
}

void TrialTester::take_answers(Trial& trial, const Coverage& coverage, std::size_t query) {
  Bits possible(rows_.words());
  if (!coverage.undecided(query).empty()) {
    Bits stopped(rows_.words());
    for (const Undecided& one : coverage.undecided(query)) {
      const std::size_t bit = rows_.bit_of[one.example];
      if (has_bit(trial.row, bit)) set_bit(may_yet_be_covered(one) ? possible : stopped, bit);
    }
    unite(possible, hidden_by_errors(trial.body, stopped));
  }
  trial.is_exact = coverage.undecided(query).empty() || count_bits(possible) == 0;
  if ((!trial.is_exact || space_.is_impure(trial.body)) && space_.is_whole(trial.body) &&
      space_.may_depend_on_order(trial.body))
    search_.note_doubt(1 + trial.body.size());
  rows_.add_covered(coverage, query, possible);
  intersect(trial.row, possible);
}

Coverage TrialTester::ask(const Trials& trials, std::span<const Question> questions,
                          const ExampleList& examples, std::size_t stop_after) {
  const auto clause_for = [&](const Question& one) {
    const PackedBody& body = trials[one.trial].body;
    return one.failing ? space_.counterexample(body, *one.failing) : space_.clause_of(body);
  };
  return engine_.cover(transformed(questions, clause_for), examples, {.stop_after = stop_after});
}

void TrialTester::narrow(Trials& trials, const Places& places) {
  const Questions all = transformed(places, [](std::size_t place) { return Question{place}; });
  for_each_batch(rows_, trials, all, [&](std::span<const Question> batch, const Bits& examples) {
    const Coverage coverage = ask(trials, batch, selected(rows_.examples, examples), 0);
    for (std::size_t at = 0; at < batch.size(); ++at) take_answers(trials[batch[at].trial], coverage, at);
  });
}

// Those to which the answer is surely no, on these examples.
Questions TrialTester::still_open(const Trials& trials, std::span<const Question> questions,
                                  const ExampleList& examples) {
  if (examples.empty() || questions.empty()) return {questions.begin(), questions.end()};
  const Coverage coverage = ask(trials, questions, examples, 1);
  Questions open;
  for (std::size_t at = 0; at < questions.size(); ++at) {
    const std::optional<ExampleNumber> witness = coverage.stopped_at(at);
    const auto may_be_yes = [&](const Undecided& one) {
      return questions[at].failing || may_yet_be_covered(one);
    };
    if (std::ranges::none_of(coverage.undecided(at), may_be_yes) && !witness) open.push_back(questions[at]);
    if (witness && std::ranges::binary_search(rows_.others, *witness))
      witnesses_ = united(witnesses_, {*witness});
  }
  return open;
}

Places TrialTester::answered_no(const Trials& trials, const Questions& questions) {
  Questions open;
  Questions asked;
  for (const Question& one : questions)
    (rows_.negatives_in(trials[one.trial].row) > 0 ? asked : open).push_back(one);
  for_each_batch(rows_, trials, asked, [&](std::span<const Question> batch, Bits examples) {
    intersect(examples, rows_.is_negative);
    append(open, still_open(trials, batch, selected(rows_.examples, examples)));
  });
  open = still_open(trials, open, ExampleList(witnesses_));
  return sorted_distinct(transformed(still_open(trials, open, rows_.others), &Question::trial));
}

}  // namespace hotpack::learn
