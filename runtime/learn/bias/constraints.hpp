// Checks programs against the constraints of a bias.
#pragma once

#include "runtime/learn/bias/vocabulary.hpp"

namespace hotpack::learn {

class Constraints {
 public:
  // `known` has the bias's own facts, and the statements are those that depend on the vocabulary. All three
  // references must outlive it. Like the checks, it throws InputError.
  Constraints(TermTable& terms, const Declarations& declared, asp::Facts& known,
              std::vector<asp::Statement> statements);

  // By bad_body/2 or /3. Any thread may ask.
  bool bans(Literal literal) const { return !banned_.empty() && banned_.contains(pattern_of(literal)); }
  // Whether no program may have this body, or a longer one, in its clause of this number.
  bool rule_out(const Body& body, std::size_t clause);
  // The bodies are in the order of their clauses.
  bool allow(std::span<const Body> program);
  // Whether a rule may need a literal only to satisfy them.
  bool may_demand_literals() const { return may_demand_literals_; }
  // Whether they see no more of this predicate than its types.
  bool ignore_name_of(std::size_t predicate) const {
    return !look_at_literals_ &&
           std::ranges::none_of(banned_, [&](Literal literal) { return literal.predicate() == predicate; });
  }

 private:
  // The numbers that all the facts about a program follow from.
  using Key = absl::InlinedVector<std::uint64_t, 12>;

  Literal pattern_of(Literal literal) const;
  void read_bans();
  bool is_broken_however_numbered(std::span<const Body> program, std::size_t first_clause, bool is_whole);
  bool is_broken(std::span<const Body> program, std::size_t first_clause, bool is_whole);

  TermTable& terms_;
  const Declarations& declared_;
  asp::Facts& known_;
  asp::Predicates read_;
  asp::Predicates about_programs_;
  asp::Strata strata_;
  // If not, they look only at the variables and their types.
  bool look_at_literals_ = false;
  bool look_at_numbers_ = false;
  bool may_demand_literals_ = false;
  HashSet<Literal> banned_;
  HashMap<Key, bool> verdicts_;
};

}  // namespace hotpack::learn
