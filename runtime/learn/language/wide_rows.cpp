#include "runtime/learn/language/wide_rows.hpp"

#include <fmt/core.h>

#include "runtime/learn/data/substitution.hpp"

namespace hotpack::learn {
namespace {

// The query with the variables of the wide goal named by their columns, so that it is the same for all of
// those.
Term query_of_rows(const Term& head, std::vector<Term> goals, Term& wide) {
  Substitution names;
  for (const Term& key : head.variables()) names.bind(key.name(), key);
  std::vector<Term> arguments;
  arguments.reserve(wide.arity());
  for (const Term& argument : wide.arguments()) {
    const Term column = Term::variable(fmt::format("_Column{}", arguments.size()));
    if (argument.is_variable() && argument.name() != "_") names.bind(argument.name(), column);
    arguments.push_back(argument.is_variable() && argument.name() == "_" ? column : names.apply(argument));
  }
  const Term renamed = Term::compound(wide.name(), std::move(arguments));
  for (Term& goal : goals) goal = goal == wide ? renamed : names.apply(goal);
  wide = renamed;
  return Term::clause(head, goals);
}

}  // namespace

std::optional<WideRows::Values> WideRows::column(const Term& variable, const Term& query) {
  constexpr std::size_t kNarrow = 16;
  constexpr std::size_t kColumnsAtOnce = 128;
  if (!query.is(":-", 2)) return std::nullopt;
  std::vector<Term> goals = query[1].conjuncts();
  const auto has_column = [&](const Term& goal) {
    return goal.arity() > kNarrow && std::ranges::count(goal.arguments(), variable) > 0;
  };
  const auto found = std::ranges::find_if(goals, has_column);
  Term wide = found != goals.end() ? *found : query[0];
  if (!has_column(wide)) return std::nullopt;
  const auto place =
      static_cast<std::size_t>(std::ranges::find(wide.arguments(), variable) - wide.arguments().begin());
  std::erase(goals, Term::compound("number", {variable}));
  const Term of_rows = query_of_rows(query[0], std::move(goals), wide);
  const std::size_t first = place - (place % kColumnsAtOnce);
  const auto some = wide.arguments().subspan(first, std::min(kColumnsAtOnce, wide.arity() - first));
  const std::optional<Values>& rows = rows_for(Term::compound("row", {some.begin(), some.end()}), of_rows);
  if (!rows) return std::nullopt;
  Values values(rows->size());
  for (std::size_t at = 0; at < values.size(); ++at) {
    for (const Term& row : (*rows)[at]) values[at].push_back(row[place - first]);
  }
  return values;
}

const std::optional<WideRows::Values>& WideRows::rows_for(const Term& pattern, const Term& query) {
  constexpr std::size_t kMostRows = 10'000;
  const Term request = Term::compound("-", {pattern, query});
  if (request == request_) return rows_;
  KnowledgeBase::Sample sample = knowledge_.sample(pattern, query, examples_, kMostRows, kMostRows);
  request_ = request;
  rows_ = sample.solutions < kMostRows ? std::optional(std::move(sample.values)) : std::nullopt;
  return rows_;
}

}  // namespace hotpack::learn
