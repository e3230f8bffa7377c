// Finds the constants that a mode may take in one context, by asking the examples that it covers.
#pragma once

#include <unordered_map>

#include "runtime/learn/data/dataset.hpp"
#include "runtime/learn/language/wide_rows.hpp"

namespace hotpack::learn {

// For a # argument.
struct ConstantLimits {
  // How many examples are asked, and how many values are kept.
  std::size_t examples = 300;
  std::size_t values = 100;
  // A value that may be in this many of all the examples is kept too.
  std::size_t support = SIZE_MAX;
};

class Constants {
 public:
  Constants(KnowledgeBase& knowledge, TermTable& terms, const ExampleList& examples, ConstantLimits limits)
      : knowledge_(knowledge),
        terms_(terms),
        examples_(examples),
        limits_(limits),
        wide_(knowledge, sample_of(examples, limits.examples)) {}

  // The ground instances of the pattern in the first solutions on some of the examples, in the order found.
  const std::vector<TermId>& generate(const Term& pattern, const Term& query, std::size_t examples,
                                      std::size_t per_example);
  // Likewise, for a pattern whose arguments are the # arguments. Of too many numbers it keeps an even
  // spread, and of too many other values those that most examples have.
  const std::vector<TermId>& find(const Term& pattern, const Term& query);

 private:
  struct Value {
    TermId term;
    // Of the examples that were asked.
    double share;
  };

  std::vector<Value> collect(const Term& pattern, const Term& query, std::size_t examples,
                             std::size_t per_example);
  // `found` has each value once for each of the `asked` examples that has it.
  static std::vector<Value> tally(std::span<const TermId> found, std::size_t asked);
  // As KnowledgeBase::find_values, if the pattern is for one column of a wide table.
  std::optional<std::vector<TermId>> values_of_wide(const Term& pattern, const Term& query);

  KnowledgeBase& knowledge_;
  TermTable& terms_;
  const ExampleList& examples_;
  ConstantLimits limits_;
  WideRows wide_;
  // By all that was asked.
  std::unordered_map<Term, std::vector<TermId>> known_;
};

}  // namespace hotpack::learn
