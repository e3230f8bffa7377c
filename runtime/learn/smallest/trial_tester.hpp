// Puts a search's bodies to the engine, in batches.
#pragma once

#include "runtime/learn/smallest/body_terms.hpp"
#include "runtime/learn/smallest/example_rows.hpp"
#include "runtime/learn/smallest/trials.hpp"

namespace hotpack::learn {

class TrialTester {
 public:
  // Asks whether a body covers an example; or with a literal, whether it has a solution there for which that
  // fails.
  struct Question {
    Body body;
    std::optional<Literal> failing;
    // The examples that it may cover.
    BitRow row;
  };

  TrialTester(const RuleTask& task, const ExampleRows& rows, BodyTerms& terms)
      : task_(task), rows_(rows), terms_(terms) {}

  // Makes the rows of the trials at these places exact. An error counts as a failure. An example stays in the
  // row if the budget ran out or an argument was unbound, since a longer body may yet decide it.
  void narrow(Trials& trials, std::span<const std::size_t> places);
  // For each, whether the answer is yes for some negative example, or may be.
  std::vector<bool> ask_of_negatives(std::span<const Question> questions);

  // Whether a budget has run out, so that some rule could not be judged.
  bool has_given_up() const { return has_given_up_; }

 private:
  using Places = std::vector<std::size_t>;

  template <typename RowOf, typename Ask>
  void for_each_batch(std::span<const std::size_t> places, RowOf row_of, Ask ask) const;
  bool may_yet_be_covered(const Undecided& answer);
  Places ask(std::span<const Question> questions, std::span<const std::size_t> places,
             const ExampleList& examples, std::vector<bool>& answers, bool keeps_witnesses);

  const RuleTask& task_;
  const ExampleRows& rows_;
  BodyTerms& terms_;
  // Negative examples without a bit that have answered a question, and may well answer the next.
  ExampleList witnesses_;
  bool has_given_up_ = false;
};

}  // namespace hotpack::learn
