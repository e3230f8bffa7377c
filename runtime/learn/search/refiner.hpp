// The refinement operator: the steps by which a language lets a query go on. Every learner takes its
// candidates from here.
#pragma once

#include "runtime/learn/search/constants.hpp"
#include "runtime/learn/search/modes.hpp"

namespace hotpack::learn {

inline constexpr std::size_t kMaxCandidates = 500'000;

class Refiner {
 public:
  struct Request {
    // Whether only those are wanted that go on from a variable of the context's own, if it has goals. The
    // others ask two things at once, which a tree can ask one after the other.
    bool stays_linked = false;
    std::size_t most_goals = SIZE_MAX;
    ConstantLimits constants = {};
    // Whether goals that several modes give come once for each mode whose uses are counted. What may follow
    // them differs.
    bool tells_counts_apart = false;
  };

  // The language's thresholds come from these examples alone, so that a fold learns nothing from its test
  // set.
  Refiner(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data, const Language& language,
          const ExampleList& examples);
  Refiner(const Refiner&) = delete;
  Refiner& operator=(const Refiner&) = delete;

  TermTable& terms() { return terms_; }
  const NumberedLanguage& language() const { return numbered_; }
  const Context& start() const { return numbered_.start; }
  QueryList no_queries() const { return {terms_, numbered_.head}; }

  // `examples` are those that the context covers. The candidates are distinct, and in the order of their
  // modes; those without lookahead come first. Throws InputError, at the mode that is one too many, beyond
  // kMaxCandidates, or if lookahead makes them too long.
  std::vector<Candidate> refine(const Context& context, const ExampleList& examples, const Request& request);
  // For examples that the context covers: each leaves out the goals that cannot affect its candidate.
  QueryList queries_for(const Context& context, std::span<const Candidate> candidates) const;

 private:
  class Enumeration;
  class ModeExpander;

  KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  TermTable terms_;
  Language language_;
  NumberedLanguage numbered_;
};

}  // namespace hotpack::learn
