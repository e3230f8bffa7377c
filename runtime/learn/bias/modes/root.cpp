// Reads ACE's root(...).
#include "runtime/learn/bias/modes/mode_syntax.hpp"

namespace hotpack::learn {
namespace {

// From type/1, or else from the marks of a mode of that predicate.
TermId type_in_root(const Problem& problem, const Bias& bias, std::span<const Term> root,
                    const Term& variable) {
  TermTable& terms = problem.terms;
  for (const Term& goal : goals_called_by(Term::conjunction(root))) {
    for (const Term& signature : signatures_of(goal, problem.settings)) {
      for (const TypedVariable& typed : typed_variables_of(goal, signature)) {
        if (typed.variable == variable && typed.type.is_ground()) return terms.add(typed.type);
      }
    }
    for (const Mode& mode : bias.modes) {
      for (const auto& [own, theirs] : typed_variables_of(goal, mode.literals.front())) {
        const std::size_t slot = mode.slot_of(theirs);
        if (own == variable && slot < mode.arity() && terms.is_ground(mode.slots[slot].type()))
          return mode.slots[slot].type();
      }
    }
  }
  return TermTable::kAnonymous;
}

// `hidden` are the target's variables that are no keys.
std::string fault_of(const Problem& problem, const Term& goal, std::span<const Term> hidden) {
  const auto is_hidden = [&](const Term& variable) { return contains(hidden, variable); };
  if (std::ranges::any_of(goal.variables(), is_hidden)) return "it uses the class";
  return objection_to(problem, goals_called_by(goal));
}

}  // namespace

void read_root(const Problem& problem, Bias& bias) {
  if (!problem.settings.root) return;
  const auto& [declared, place] = *problem.settings.root;
  const std::optional<Term>& head = problem.data.target.head;
  std::vector<Term> goals = declared[0].conjuncts();
  Substitution names;
  std::vector<Term> hidden;
  if (const auto target = std::ranges::find_if(goals, [&](const Term& goal) { return calls(goal, head); });
      target != goals.end()) {
    for (const auto& [variable, in_head] : typed_variables_of(*target, head.value_or(Term()))) {
      if (!is_anonymous(variable))
        is_anonymous(in_head) ? hidden.push_back(variable) : names.bind(variable.name(), in_head);
    }
    goals.erase(target);
  }

  std::size_t variables = bias.keys;
  const auto number = [&](const Term& variable) {
    if (const Term* const known = names.find(variable.name())) return *known;
    if (!is_anonymous(variable)) names.bind(variable.name(), variable_at(variables));
    return variable_at(variables++);
  };
  std::vector<Term> root;
  for (const Term& goal : goals) {
    if (!goal.is_callable() || goal.is("!", 0))
      throw InputError(place, "expected a goal in this root, found " + goal.text());
    if (const std::string fault = fault_of(problem, goal, hidden); !fault.empty()) {
      warn_at(problem.warn, place, "{} is left out of the root, since {}", goal.text(), fault);
    } else if (!goal.is("true", 0)) {
      root.push_back(with_variables(goal, number));
    }
  }
  for (const Term& goal : root) bias.start.goals.push_back(problem.terms.add(goal, variables));
  while (bias.start.types.size() < variables)
    bias.start.types.push_back(type_in_root(problem, bias, root, variable_at(bias.start.types.size())));
}

}  // namespace hotpack::learn
