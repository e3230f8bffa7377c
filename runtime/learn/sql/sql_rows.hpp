// The solutions of Prolog goals as the rows of a query in SQL. Whatever SQL would answer otherwise is
// refused.
#pragma once

#include "runtime/learn/sql/sql_text.hpp"

namespace hotpack::learn {

class SqlRows {
 public:
  // Computes an aggregate of some rows for each example, and returns what stands for that.
  using Grouping =
      std::function<std::string(const SqlRows& rows, const std::string& function, const std::string& of)>;

  // The target's variables are the columns of the row `e`. Aggregates of those alone go to `grouping`, and
  // others become subqueries. Both must outlive it.
  SqlRows(const Target& target, const Grouping& grouping);

  // Throws Error, and names the goal that has no counterpart.
  void add(const Term& goal);
  // Of a variable that has one, or of a constant.
  std::optional<SqlValue> value_of(const Term& term) const;

  // As in `"orders" t1`.
  std::vector<std::string> tables;
  // The equalities between their columns, and all other conditions.
  std::vector<std::string> joins;
  std::vector<std::string> filters;
  // The examples' columns, and the results of `grouping`, that they mention.
  std::set<std::string> inputs;

 private:
  // For goals within these. With `counts_rows`, it matters how many solutions they have.
  SqlRows inner(const Term& goal, bool counts_rows) const;
  std::string condition_of(const SqlRows& inner);
  std::string from_and_where() const;
  void hide_variables_of(const Term& goal);
  std::optional<SqlValue> read(const Term& term);
  void require_present(const Term& term, SqlValue value);

  bool try_control(const Term& goal);
  bool try_comparison(const Term& goal);
  bool try_unification(const Term& goal);
  bool try_aggregate(const Term& goal);
  bool try_table(const Term& goal);
  bool try_rule(const Term& goal);
  bool unify(const Term& term, const SqlValue& value, std::vector<std::string>& conditions);
  bool add_alternatives(const Term& goal, std::span<const Term> alternatives, bool are_exclusive);
  bool add_result(const SqlRows& rows, const Term& operation, const std::optional<Term>& distinct,
                  const Term& result);

  const Target* target_;
  const Grouping* grouping_;
  // By variable. One without a value was bound where SQL cannot reach it.
  std::map<std::string, std::optional<SqlValue>> values_;
  // By variable: the inputs that its value mentions.
  std::map<std::string, std::set<std::string>> inputs_of_;
  // Of this query and of those around it.
  std::size_t table_count_ = 0;
  bool is_inner_ = false;
  bool counts_rows_ = false;
  // The rules that are being written out, and how many have been.
  std::vector<std::string> open_rules_;
  std::shared_ptr<std::size_t> unfolded_ = std::make_shared<std::size_t>();
};

}  // namespace hotpack::learn
