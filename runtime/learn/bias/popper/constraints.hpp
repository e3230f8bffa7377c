// Checks programs against the constraints of Popper's bias.
#pragma once

#include "runtime/learn/bias/popper/vocabulary.hpp"

namespace hotpack::learn {

class Constraints {
 public:
  // `known` has the bias's own facts, and the statements are those that depend on the vocabulary. The table
  // and the bias must outlive it. Like the checks, it throws InputError.
  Constraints(TermTable& terms, const Bias& bias, asp::Facts known, std::vector<asp::Statement> statements);

  // By bad_body/2 or /3. Any thread may ask.
  bool bans(Literal literal) const { return !banned_.empty() && banned_.contains(pattern_of(literal)); }
  // Whether no program may have this body, or a longer one, in its clause of this number.
  bool rule_out(const PackedBody& body, std::size_t clause);
  // Of a base and its recursive rules, if any: whether Popper could have joined them from programs that are
  // allowed. Each of those has the base and some of the others, and at most max_clauses rules.
  bool allow(std::span<const PackedBody> program);
  // Whether it has rejected a program without trying all the numberings of its variables.
  bool has_given_up() const { return has_given_up_; }
  // Whether a rule may need a literal only to satisfy them.
  bool may_demand_literals() const { return may_demand_literals_; }
  // Whether a rule that they allow is still allowed once two of its variables of one type are merged.
  bool allow_merging() const { return allow_merging_; }
  // Whether they see no more of this mode than its types.
  bool ignore_name_of(std::size_t mode) const {
    return !look_at_literals_ &&
           std::ranges::none_of(banned_, [&](Literal literal) { return literal.mode() == mode; });
  }

 private:
  // The numbers that all the facts about a program follow from.
  using Key = absl::InlinedVector<std::uint64_t, 12>;

  Literal pattern_of(Literal literal) const;
  bool read_bans();
  void study(const std::vector<asp::Statement>& checks);
  Mask allowed_with(std::vector<PackedBody>& start, std::span<const PackedBody> recursive, Mask taken);
  bool is_broken_however_numbered(std::span<const PackedBody> program);
  bool is_broken(std::span<const PackedBody> program, std::size_t first_clause, bool is_whole);

  TermTable& terms_;
  const Bias& bias_;
  asp::Facts known_;
  asp::Predicates read_;
  asp::Predicates about_programs_ = predicates_named(terms_, {kOfVariables, kOfLiterals});
  asp::Strata strata_;
  // For a body that may grow, and whose variables may then get other numbers.
  asp::Strata blind_to_numbers_;
  // If not, they look only at the variables and their types.
  bool look_at_literals_ = false;
  bool look_at_numbers_ = false;
  bool may_demand_literals_ = false;
  bool allow_merging_ = false;
  bool has_given_up_ = false;
  HashSet<Literal> banned_;
  HashMap<Key, bool> verdicts_;
};

}  // namespace hotpack::learn
