// Finds the constants that a mode may take at one node, by asking the node's examples.
#pragma once

#include <unordered_map>

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

class Constants {
 public:
  // For a # argument: what is asked, and how many values are kept.
  static constexpr std::size_t kExamples = 300;
  static constexpr std::size_t kPerExample = 1000;
  static constexpr std::size_t kValues = 100;

  Constants(KnowledgeBase& knowledge, const ExampleList& examples)
      : knowledge_(knowledge), examples_(examples) {}

  // The ground instances of the pattern in the first solutions on some of the examples, in the order found.
  const std::vector<Term>& generate(const Term& pattern, const Term& query, std::size_t examples,
                                    std::size_t per_example);
  // Likewise, for a pattern whose arguments are the # arguments. Of too many numbers it keeps an even
  // spread, and of too many other values those that most examples have.
  const std::vector<Term>& find(const Term& pattern, const Term& query);

 private:
  struct Value {
    Term term;
    std::size_t examples;
  };

  std::vector<Value> collect(const Term& pattern, const Term& query, std::size_t examples,
                             std::size_t per_example);

  KnowledgeBase& knowledge_;
  const ExampleList& examples_;
  // By all that was asked.
  std::unordered_map<Term, std::vector<Term>> known_;
};

}  // namespace hotpack::learn
