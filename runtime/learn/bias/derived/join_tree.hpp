// The joins by which tests go from an example to the rows of tables, and the goals that make them.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {

// Whatever goes through columns does so in this order, so that theirs in a file changes no model.
std::vector<std::size_t> columns_by_name(const Schema::Table& table);

using EqualColumns = std::pair<std::size_t, std::size_t>;

struct Join {
  // A place in the tree. The first is that of the examples, and joins nothing.
  std::size_t parent;
  const Schema::Table* table;
  // Columns of the parent's table, and of this, that are equal.
  std::vector<EqualColumns> on = {};

  bool is_on(std::size_t own_column) const { return contains(on, own_column, &EqualColumns::second); }
  // Whether these columns of its table, and of the parent's, only lead back by the way that it came.
  bool is_reverse_of(std::span<const EqualColumns> others) const {
    return std::ranges::all_of(
        others, [&](EqualColumns equal) { return contains(on, EqualColumns(equal.second, equal.first)); });
  }

  // Whether a row of the parent has at most one here.
  bool is_to_one() const;
};

// It refers to the target's schema, which must describe the examples.
class JoinTree {
 public:
  // From the settings table_join(From, To, [Column = Column, ...]). Throws InputError.
  explicit JoinTree(const Dataset& data, std::span<const SourceTerm> declared = {});

  const Schema& schema() const { return data_->target.schema; }
  const Join& operator[](std::size_t join) const { return joins_[join]; }
  std::size_t size() const { return joins_.size(); }
  const Schema::Table& table(std::size_t join) const { return *joins_[join].table; }
  void add(Join join) { joins_.push_back(std::move(join)); }
  // As that setting.
  std::string text(std::size_t join) const;

  // From the first join after `ancestor` down to this one.
  std::vector<std::size_t> path(std::size_t ancestor, std::size_t join) const;
  // The variable of the target's head for a column of the examples, unless that holds their class.
  std::optional<Term> in_head(std::size_t column) const;
  const std::optional<Term>& moment() const { return moment_; }
  // For a column of a join's row. Those of the examples are the head's, and a column that
  // the join is on has its parent's.
  Term variable(std::size_t join, std::size_t column) const;
  // The join that a variable of those is named for. Empty for any other.
  std::optional<std::size_t> join_of(const Term& variable) const;

 private:
  // The table's name, and after it a number if an earlier join has that too.
  Term name_of(std::size_t join) const;
  void add_declared(const SourceTerm& declared);

  const Dataset* data_;
  std::vector<Join> joins_;
  std::optional<Term> moment_;
  // By join, as the settings have them.
  std::map<std::size_t, Term> declared_names_;
};

// Goals that follow joins, and see no row that is later than the example's moment.
class JoinGoals {
 public:
  // By column: variables and constants that the row's goal is to have. The others are left as `_`.
  using Arguments = std::map<std::size_t, Term>;

  explicit JoinGoals(const JoinTree& tree) : tree_(tree) {}

  void add_join(std::size_t join, Arguments arguments);
  // Adds the joins from `ancestor` down to `join`, of which the last gets the arguments. `more(join)` gives
  // further columns that a join is to have variables for.
  void add_path(std::size_t ancestor, std::size_t join, const Arguments& arguments,
                const std::function<std::vector<std::size_t>(std::size_t)>& more = {});
  void add_test(Term goal) { goals_.push_back(std::move(goal)); }
  void add_guard(Term goal);
  // Guards that it is a date at or before the moment.
  void add_not_later(const Term& time);

  // Whether its rows have a time of their own, or link to some that have.
  bool has_time(const Schema::Table& table);

  const std::vector<Term>& goals() const { return goals_; }
  std::size_t guards() const { return guards_; }

 private:
  std::vector<Term> visibility_of(const Schema::Table& table, Arguments& arguments,
                                  std::vector<const Schema::Table*> passed,
                                  const std::function<Term(std::size_t)>& variable_for, const Join* entered);

  const JoinTree& tree_;
  std::vector<Term> goals_;
  std::size_t guards_ = 0;
  std::size_t unnamed_ = 0;
};

// Chooses the joins of a derived language: outwards from the examples, for as long as they stay cheap. A
// table that stays out is named in a warning, unless it is `hidden`.
JoinTree choose_joins(const Problem& problem, const std::set<std::string>& hidden);

}  // namespace hotpack::learn
