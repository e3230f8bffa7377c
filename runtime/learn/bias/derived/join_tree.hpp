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
  // Whether a row of the parent has at most one here.
  bool is_to_one() const {
    const auto role_here = [&](EqualColumns equal) { return table->columns[equal.second].role; };
    return on.empty() || contains(on, Schema::Role::Key, role_here);
  }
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
  bool reaches(const Schema::Table& table) const { return contains(joins_, &table, &Join::table); }
  void add(Join join);
  // As that setting.
  std::string text(std::size_t join) const;

  // Whether going on from a join by `next` only leads back by the way that it came.
  bool goes_back(std::size_t join, const Join& next) const;
  // From the first join after `ancestor` down to this one.
  std::vector<std::size_t> path(std::size_t ancestor, std::size_t join) const;
  // The variable of the target's head for a column of the examples, unless that holds their class.
  std::optional<Term> in_head(std::size_t column) const;
  const std::optional<Term>& moment() const { return moment_; }
  // The guards that it is a date at or before the moment.
  std::vector<Term> not_later(const Term& time) const;
  // For a column of a join's row: the head's for the examples, and the parent's if the join is on it.
  Term variable(std::size_t join, std::size_t column) const;
  // The join that a variable of those is named for. Empty for any other.
  std::optional<std::size_t> join_of(const Term& variable) const;

 private:
  void add_declared(const SourceTerm& declared);

  const Dataset* data_;
  std::vector<Join> joins_;
  std::optional<Term> moment_;
  // By join: its table's name, and after that a number if an earlier join has it too.
  std::vector<Term> names_{Term::atom("examples")};
};

// Goals that follow joins, and see no row that is later than the example's moment.
class JoinGoals {
 public:
  // By column: variables and constants that the row's goal is to have. The others are left as `_`.
  using Arguments = std::map<std::size_t, Term>;

  // Those of the joins from `ancestor` down to `join`, of which the last gets the arguments. By join, `kept`
  // has further columns that it is to have variables for.
  explicit JoinGoals(const JoinTree& tree, std::size_t ancestor = 0, std::size_t join = 0,
                     const Arguments& arguments = {}, std::span<const std::vector<std::size_t>> kept = {});

  void add_guards(const std::vector<Term>& more);
  // Whether its rows have a time of their own, or link to some that have.
  bool has_time(const Schema::Table& table);

  const std::vector<std::size_t> path;
  std::vector<Term> goals;
  // How many of the goals are guards.
  std::size_t guards = 0;

 private:
  void add_join(std::size_t join, Arguments arguments);
  std::vector<Term> visibility_of(const Schema::Table& table, Arguments& arguments,
                                  std::vector<const Schema::Table*> passed, std::optional<std::size_t> join);

  const JoinTree& tree_;
  // The variables of rows that are only looked up are named by these.
  std::size_t last_join_ = 0;
  std::size_t unnamed_ = 0;
};

// Chooses the joins of a derived language: outwards from the examples, for as long as they stay cheap. A
// table that stays out is named in a warning, unless it is `hidden`.
JoinTree choose_joins(const Problem& problem, const std::set<std::string>& hidden);

}  // namespace hotpack::learn
