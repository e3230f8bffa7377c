// The tests that the language allows at one node.
#pragma once

#include "runtime/learn/language/language.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {

struct Candidate {
  std::vector<Term> goals;
  // What it adds to a Context.
  std::vector<TypedVariable> variables;
  std::vector<std::size_t> declarations;
};

// What the yes-branches above a node have left it.
struct Context {
  tree::Path path;
  std::vector<TypedVariable> variables;
  // Of the modes used, once for each use.
  std::vector<std::size_t> declarations;

  Context after(const Candidate& test) const;
};

inline constexpr std::size_t kMaxCandidates = 500'000;

// Distinct, and in the order of their modes; those without lookahead come first.
// Throws InputError, at the mode that is one too many, beyond kMaxCandidates.
std::vector<Candidate> candidates_for(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                                      const Language& language, const Context& context,
                                      const ExampleList& examples);

}  // namespace hotpack::learn
