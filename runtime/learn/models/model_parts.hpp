// What the learners and the predictor need of models, beyond their public interface.
#pragma once

#include "hotpack/model.hpp"
#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn {

// Of an ensemble, in a listing.
inline constexpr std::size_t kTestsShown = 20;
// Its description, or else its goals.
inline std::string name_of(const Ensemble::Test& test) {
  return test.description.empty() ? goals_text(test.goals) : plain_text(test.description);
}

// A forest of classes has their shares in its leaves, and multiplies them by its base.
inline bool has_shares(const Ensemble& ensemble) {
  return ensemble.method() == Method::Forest && !ensemble.is_regression();
}

// By node: its test, after those goals of the yes-branches above that can affect it. Empty for a leaf.
std::vector<std::vector<Term>> whole_tests(const Tree& tree);
// Of all its tests and rules. Variables of one name need not be the same.
std::vector<Term> goals_of_tests(const Model& model);

// A saved model quotes lists of codes as its data did, so that whatever reads the two makes the same of both.
// This puts a string for each list whose text `is_quoted`.
Term with_quotes(const Term& term, const std::function<bool(const std::string&)>& is_quoted);
// The texts of its strings.
std::vector<std::string> strings_in(const Term& term);

template <typename... Values>
void require_that(bool holds, fmt::format_string<Values...> complaint, Values&&... values) {
  if (!holds) throw_error(complaint, std::forward<Values>(values)...);
}

// As in "1 rule" and "2 rules".
inline std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}
inline bool are_goals(std::span<const Term> goals) {
  return std::ranges::all_of(goals, [](const Term& goal) { return goal.is_callable() && !goal.is(",", 2); });
}

}  // namespace hotpack::learn
