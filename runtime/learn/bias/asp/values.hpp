// What the terms of a statement stand for, once its variables have values.
#pragma once

#include "runtime/learn/bias/asp/statement.hpp"

namespace hotpack::learn::asp {

// By variable; TermTable::kUnbound for none yet.
using Values = absl::InlinedVector<TermId, 12>;

// All that there may be of facts, and of the values of one term.
inline constexpr std::size_t kMostFacts = 200'000;

// Empty unless it is an operator's compound.
std::string_view sign_of(const TermTable& terms, TermId term);

class Evaluation {
 public:
  Evaluation(TermTable& terms, const Place& place) : terms_(terms), place_(place) {}

  // Whether all its variables but `_` have values.
  bool is_bound(TermId term, const Values& values) const;
  // Whether it has no `_` either.
  bool is_whole(TermId term, const Values& values) const;
  // Whether its operators have their operands.
  bool is_matchable(TermId term, const Values& values) const;
  // Several for an interval or for alternatives, and none where arithmetic is undefined. Throws InputError
  // for a variable without a value, and for `_` unless that may stay.
  TermIds values_of(TermId term, const Values& values, bool may_keep_anonymous = false) const;
  // Binds the pattern's variables so that it is the value. If it cannot be, some may stay bound.
  bool match(TermId pattern, TermId value, Values& values) const;
  // The order is numbers, names, strings, compounds.
  bool holds(TermId left, Relation relation, TermId right) const;
  std::optional<std::int64_t> number_in(TermId value) const;

  [[noreturn]] void fail_as_unsafe() const;
  [[noreturn]] void fail_as_too_large() const;

 protected:
  TermTable& terms_;

 private:
  void apply(TermId term, const TermIds& arguments, TermIds& results) const;
  std::strong_ordering compare(TermId left, TermId right) const;

  const Place& place_;
};

}  // namespace hotpack::learn::asp
