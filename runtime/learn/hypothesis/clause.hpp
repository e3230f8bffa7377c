// A hypothesis: the test of a tree's node, a frequent query, or a rule.
#pragma once

#include "hotpack/rules.hpp"
#include "runtime/learn/hypothesis/parts.hpp"
#include "runtime/learn/hypothesis/term_table.hpp"

namespace hotpack::learn {

struct Clause {
  using Goals = absl::InlinedVector<TermId, 8>;

  // `_` for model blocks.
  TermId head = TermTable::kAnonymous;
  Goals goals = {};
  // The rest is for refining it. By variable, of which the head's come first; an unknown type is `_`.
  TermIds types = {};
  // Of the modes that have made it, once for each use.
  absl::InlinedVector<std::uint32_t, 4> declarations = {};
  // See Mode::guards.
  std::size_t guards = 0;

  std::size_t length() const { return goals.size() - guards; }
  Clause after(const Clause& step) const;
};

// What one refinement adds to a clause. Its types are of the new variables, which are numbered on.
using Step = Clause;

Parts::Numbers variables_of(const TermTable& terms, std::span<const TermId> goals);
// `keys` is the number of the head's variables.
Parts parts_of(const TermTable& terms, const Clause& clause, std::size_t keys);

// Two clauses with one form are the same but for the order of their goals and the names of their variables.
// The converse can fail if the variables all look alike from nearby, as in a ring. That costs only a repeat.
using CanonicalForm = std::vector<std::uint32_t>;
// The first `fixed` variables keep their numbers.
CanonicalForm canonical_form(TermTable& terms, const Clause& clause, std::size_t fixed);

Term query_of(const TermTable& terms, const Clause& clause);
inline Term as_clause(const RuleSet::Rule& rule) { return Term::clause(rule.head, rule.goals); }
inline Term query_of(const Target& target, const RuleSet::Rule& rule) {
  return query_of(target.head ? std::optional(rule.head) : std::nullopt, rule.goals);
}
// With tidy names for its variables. It has only its head and its goals.
RuleSet::Rule rule_of(const TermTable& terms, const Clause& clause);

}  // namespace hotpack::learn
