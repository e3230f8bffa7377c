// What the data tells about the predicates of a bias: their keys, and which are another under a second name.
#include "runtime/learn/learners/rules/optimal/rule_space.hpp"

namespace hotpack::learn {
namespace {

// No two rows agree on the key and differ elsewhere.
bool is_key_of_table(Evaluator& engine, const Term& row, Mask key) {
  const auto other_at = [&](std::size_t at) {
    return is_within(mask_of(at), key) ? row[at] : variable_at(row.arity() + at);
  };
  const Term other = Term::compound(row.name(), transformed(indices(row.arity()), other_at));
  const std::array goals{row, other, Term::compound("\\==", {row, other})};
  const Solutions twins = engine.solve({}, Term::conjunction(goals), 1);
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
  for_each_subterm(Term::list(others),
                   [&](const Term& part) { is_decided &= !part.is_variable() || contains(known, part); });
  return is_decided;
}

}  // namespace

std::vector<Mask> keys_of(Evaluator& engine, const Mode& mode) {
  constexpr std::size_t kMostArity = 5;
  const Callee& callee = mode.callee;
  if (callee.kind == Callee::Kind::Constant) return {0};
  if (callee.kind == Callee::Kind::Target || mode.arity() > kMostArity) return {};
  const bool is_table = callee.kind == Callee::Kind::Table;
  const std::vector<Term> rules = is_table ? std::vector<Term>() : engine.rules(callee.name, mode.arity());
  if (!is_table && (rules.size() != 1 || !rules[0][1].is("true", 0) || callee.facts > 0)) return {};
  std::vector<Mask> keys;
  for (Mask key = 0; key < mask_below(mode.arity()); ++key) {
    if (std::ranges::none_of(keys, [&](Mask smaller) { return is_within(smaller, key); }) &&
        (is_table ? is_key_of_table(engine, mode.literals.front(), key) : is_key_of_fact(rules[0][0], key)))
      keys.push_back(key);
  }
  return keys;
}

std::vector<bool> find_copies(Evaluator& engine, const Bias& bias) {
  // Only tables that agree in all this are read.
  std::map<std::tuple<std::size_t, std::vector<TermId>, Mask>, std::vector<std::size_t>> alike;
  for (std::size_t place = 0; place < bias.modes.size(); ++place) {
    const Mode& mode = bias.modes[place];
    if (mode.callee.kind == Callee::Kind::Table && bias.constraints->ignore_name_of(place))
      alike[{mode.callee.facts, transformed(mode.slots, &Slot::type), mode.callee.inputs}].push_back(place);
  }
  std::vector<bool> is_copy(bias.modes.size());
  for (const auto& [outline, tables] : alike) {
    if (tables.size() == 1) continue;
    TermTable table;
    HashSet<std::vector<TermId>> seen;
    for (const std::size_t place : tables) {
      const Term& goal = bias.modes[place].literals.front();
      const std::size_t facts = bias.modes[place].callee.facts;
      const Solutions solved = engine.solve(Term::compound("row", goal.variables()), goal, facts);
      const auto rows = transformed(solved.found, [&](const Term& row) { return table.add(row); });
      // There are fewer than its facts if some cannot be seen, or stand twice.
      is_copy[place] = rows.size() == facts && !seen.insert(sorted_distinct(rows)).second;
    }
  }
  return is_copy;
}

}  // namespace hotpack::learn
