#include "runtime/learn/smallest/table_keys.hpp"

#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// No two rows agree on the key and differ elsewhere.
bool is_key_of_table(KnowledgeBase& knowledge, const DeclaredPredicate& table, Mask key) {
  std::vector<Term> one;
  std::vector<Term> other;
  for (std::size_t at = 0; at < table.arity; ++at) {
    one.push_back(tree::variable_at(at));
    other.push_back(tree::variable_at(is_within(mask_of(at), key) ? at : table.arity + at));
  }
  const std::array rows{Term::compound(table.name, one), Term::compound(table.name, other)};
  const std::array goals{rows[0], rows[1], Term::compound("\\==", {rows[0], rows[1]})};
  const Solutions twins = knowledge.find_all({}, tree::query_of(std::nullopt, goals), std::nullopt, 1);
  return twins.found.empty() && twins.reason.empty();
}

// As the first argument of tail([_|T], T) is. `fact` is the predicate's only clause.
bool is_key_of_fact(const Term& fact, Mask key) {
  std::vector<Term> known;
  std::vector<Term> others;
  for (std::size_t at = 0; at < fact.arity(); ++at)
    (is_within(mask_of(at), key) ? known : others).push_back(fact[at]);
  known = Term::list(known).variables();
  bool is_decided = true;
  Term::list(others).replace([&](const Term& part) {
    is_decided &= !part.is_variable() || std::ranges::count(known, part) > 0;
    return std::optional<Term>();
  });
  return is_decided;
}

std::optional<Term> only_fact_of(const KnowledgeBase& knowledge, const DeclaredPredicate& predicate) {
  const std::vector<Term> rules = knowledge.rules(predicate.name, predicate.arity);
  const bool is_alone = rules.size() == 1 && rules[0][1].is("true", 0) && predicate.facts == 0;
  return is_alone ? std::optional(rules[0][0]) : std::nullopt;
}

}  // namespace

std::vector<Mask> keys_of(KnowledgeBase& knowledge, const DeclaredPredicate& predicate) {
  using Kind = DeclaredPredicate::Kind;
  constexpr std::size_t kMostArity = 5;
  if (predicate.kind == Kind::Constant) return {0};
  if (predicate.kind == Kind::Target || predicate.arity > kMostArity) return {};
  const std::optional<Term> fact =
      predicate.kind == Kind::Rules ? only_fact_of(knowledge, predicate) : std::nullopt;
  if (predicate.kind == Kind::Rules && !fact) return {};
  std::vector<Mask> keys;
  for (Mask key = 0; key < mask_below(predicate.arity); ++key) {
    if (std::ranges::none_of(keys, [&](Mask smaller) { return is_within(smaller, key); }) &&
        (fact ? is_key_of_fact(*fact, key) : is_key_of_table(knowledge, predicate, key)))
      keys.push_back(key);
  }
  return keys;
}

}  // namespace hotpack::learn
