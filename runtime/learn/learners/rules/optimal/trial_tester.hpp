// Puts a search's bodies to the engine, in batches.
#pragma once

#include "runtime/learn/learners/rules/optimal/search.hpp"

namespace hotpack::learn {

class TrialTester {
 public:
  // Asks whether a body covers an example; or with a literal, whether it has a solution there for which that
  // fails.
  struct Question {
    PackedBody body;
    std::optional<Literal> failing;
    // The examples that it may cover.
    BitRow row;
  };

  explicit TrialTester(Search& search) : search_(search) {}

  // Makes the rows of the trials at these places exact. An example stays in the row if a longer body may yet
  // cover it: the budget ran out, an argument was unbound, or an error came before a solution.
  void narrow(Trials& trials, std::span<const std::size_t> places);
  // For each, whether the answer is yes for some negative example, or may be.
  std::vector<bool> ask_of_negatives(std::span<const Question> questions);

  // Whether a budget has run out or a predicate is missing, so that some rule could not be judged.
  bool has_given_up() const { return has_given_up_; }
  // Whether an error has come before a solution, so that a literal may be needed only as a guard.
  bool has_met_hidden_solutions() const { return has_met_hidden_solutions_; }

 private:
  using Places = std::vector<std::size_t>;

  template <typename RowOf, typename Ask>
  void for_each_batch(std::span<const std::size_t> places, RowOf row_of, Ask ask) const;
  bool may_yet_be_covered(const Undecided& answer);
  Bits hidden_by_errors(const PackedBody& body, BitRow stopped);
  void take_answers(Trial& trial, std::span<std::uint64_t> row, const Coverage& coverage, std::size_t query);
  Places ask(std::span<const Question> questions, std::span<const std::size_t> places,
             const ExampleList& examples, std::vector<bool>& answers, bool keeps_witnesses);

  Search& search_;
  Evaluator& engine_ = search_.task.engine;
  RuleSpace& space_ = search_.space;
  const ExampleRows& rows_ = search_.rows;
  // Negative examples without a bit that have answered a question, and may well answer the next.
  ExampleList witnesses_;
  // Kept only for its memory.
  Bits possible_;
  bool has_given_up_ = false;
  bool has_met_hidden_solutions_ = false;
};

}  // namespace hotpack::learn
