// The values in the columns of a wide table. A call of it takes time for all its columns, so its rows are
// fetched once for many of them.
#pragma once

#include "runtime/learn/data/knowledge_base.hpp"

namespace hotpack::learn {

class WideRows {
 public:
  // By example.
  using Values = std::vector<std::vector<Term>>;

  WideRows(KnowledgeBase& knowledge, std::vector<ExampleNumber> examples)
      : knowledge_(knowledge), examples_(std::move(examples)) {}

  // The variable's value in each row that the query finds, whatever number/1 says of it. Empty unless it is
  // an argument of a wide goal or head, whose rows are few enough to keep.
  std::optional<Values> column(const Term& variable, const Term& query);

 private:
  const std::optional<Values>& rows_for(const Term& pattern, const Term& query);

  KnowledgeBase& knowledge_;
  std::vector<ExampleNumber> examples_;
  // What was last asked, and its rows.
  Term request_;
  std::optional<Values> rows_;
};

}  // namespace hotpack::learn
