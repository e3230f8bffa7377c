#include "runtime/learn/language/signatures.hpp"

namespace hotpack::learn {

std::vector<Term> signatures_of(const Term& goal, const Settings& settings) {
  std::vector<Term> signatures;
  for (const auto& [term, place] : settings.declarations) {
    if (settings.typed && term.is("type", 1) && term[0].is(goal.name(), goal.arity()))
      signatures.push_back(term[0]);
  }
  return signatures;
}

std::vector<TypedVariable> typed_variables_of(const Term& goal, const Term& signature) {
  std::vector<TypedVariable> typed;
  for (std::vector<std::pair<Term, Term>> pending{{goal, signature}}; !pending.empty();) {
    const auto [part, type] = pending.back();
    pending.pop_back();
    if (part.is_variable()) typed.push_back({part, type});
    if (!type.is(part.name(), part.arity())) continue;
    for (std::size_t at = part.arity(); at-- > 0;) pending.emplace_back(part[at], type[at]);
  }
  return typed;
}

}  // namespace hotpack::learn
