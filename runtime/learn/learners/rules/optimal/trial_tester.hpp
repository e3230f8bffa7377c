// Puts a search's bodies to the engine, in batches.
#pragma once

#include "runtime/learn/learners/rules/optimal/search.hpp"

namespace hotpack::learn {

// Among some trials.
using Places = std::vector<std::size_t>;

// Whether a trial covers an example; or whether one of its literals fails for a solution of the others.
struct Question {
  std::size_t trial;
  std::optional<std::size_t> failing = {};
};
using Questions = std::vector<Question>;

class TrialTester {
 public:
  explicit TrialTester(Search& search) : search_(search) {}

  // Makes the rows of the trials at these places exact. An example stays in the row if a longer body may yet
  // cover it: the budget ran out, an argument was unbound, or an error came before a solution.
  void narrow(Trials& trials, const Places& places);
  // Ascending: the trials with a question to which the answer is surely no, for every negative example.
  Places answered_no(const Trials& trials, const Questions& questions);

  // Whether a budget has run out or a predicate is missing, so that some rule could not be judged.
  bool has_given_up() const { return has_given_up_; }
  // Whether an error has come before a solution, so that a literal may be needed only as a guard.
  bool has_met_hidden_solutions() const { return has_met_hidden_solutions_; }

 private:
  bool may_yet_be_covered(const Undecided& answer);
  Bits hidden_by_errors(const PackedBody& body, BitRow stopped);
  Coverage ask(const Trials& trials, std::span<const Question> questions, const ExampleList& examples,
               std::size_t stop_after);
  void take_answers(Trial& trial, const Coverage& coverage, std::size_t query);
  Questions still_open(const Trials& trials, std::span<const Question> questions,
                       const ExampleList& examples);

  Search& search_;
  Evaluator& engine_ = search_.task.engine;
  RuleSpace& space_ = search_.space;
  const ExampleRows& rows_ = search_.rows;
  // Negative examples without a bit that have answered a question, and may well answer the next.
  ExampleList witnesses_;
  bool has_given_up_ = false;
  bool has_met_hidden_solutions_ = false;
};

}  // namespace hotpack::learn
