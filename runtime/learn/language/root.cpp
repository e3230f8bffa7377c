#include "runtime/learn/language/root.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/signatures.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// Its first goal, with the types of its marks for arguments.
Term signature_of_mode(const RefinementMode& mode) {
  Substitution types;
  for (const PlaceMarker& marker : mode.markers) {
    if (!marker.types.empty()) types.bind(marker.name, marker.types.front());
  }
  return mode.goals.front().replace([&](const Term& part) -> std::optional<Term> {
    if (part.is_variable()) return types.apply(part);
    return part.arity() == 0 ? std::optional(Term::variable()) : std::nullopt;
  });
}

// From type/1, or else from the marks of a mode of that predicate.
Term type_in_root(const Term& variable, const Language& language, const Settings& settings) {
  for (const Term& goal : goals_called_by(Term::conjunction(language.root))) {
    std::vector<Term> signatures = signatures_of(goal, settings);
    for (const RefinementMode& mode : language.modes) {
      if (mode.goals.front().is(goal.name(), goal.arity())) signatures.push_back(signature_of_mode(mode));
    }
    for (const Term& signature : signatures) {
      for (const TypedVariable& typed : typed_variables_of(goal, signature)) {
        if (typed.variable == variable && typed.type.is_ground()) return typed.type;
      }
    }
  }
  return Term::variable();
}

class RootReader {
 public:
  RootReader(const KnowledgeBase& knowledge, const Dataset& data, const SourceTerm& root)
      : knowledge_(knowledge), data_(data), place_(root.place), goals_(root.term[0].conjuncts()) {}

  void read(Language& language, const Warn& warn) {
    const auto target = std::ranges::find_if(goals_, [&](const Term& goal) { return is_target(goal); });
    if (target != goals_.end()) {
      name_keys(*target);
      goals_.erase(target);
    }
    for (const Term& goal : goals_) {
      if (goal.is("true", 0)) continue;
      if (!goal.is_callable() || goal.is("!", 0))
        throw InputError(place_, "expected a goal in this root, found " + goal.text());
      if (const std::optional<std::string> fault = fault_of(goal)) {
        warn(place_.describe(
            fmt::format("warning: {} is left out of the root, since {}", goal.text(), *fault)));
      } else {
        language.root.push_back(renamed(goal, language.root_variables));
      }
    }
  }

 private:
  bool is_target(const Term& goal) const {
    return data_.target.head && goal.is(data_.target.head->name(), data_.target.head->arity());
  }

  void name_keys(const Term& target) {
    for (const auto& [variable, in_head] : typed_variables_of(target, data_.target.head.value_or(Term()))) {
      if (variable.name() == "_") continue;
      if (in_head == Term::variable()) {
        hidden_.push_back(variable);
      } else {
        names_.bind(variable.name(), in_head);
      }
    }
  }

  std::optional<std::string> fault_of(const Term& goal) const {
    if (std::ranges::any_of(goal.variables(),
                            [&](const Term& one) { return std::ranges::count(hidden_, one) > 0; }))
      return "it uses the class";
    for (const Term& called : goals_called_by(goal)) {
      if (is_target(called)) return indicator_of(called) + " is what is to be learned";
      if (!knowledge_.is_defined(called.name(), called.arity()))
        return indicator_of(called) + " is not defined";
    }
    return std::nullopt;
  }

  Term renamed(const Term& goal, std::vector<TypedVariable>& variables) {
    return goal.replace([&](const Term& part) -> std::optional<Term> {
      if (!part.is_variable()) return std::nullopt;
      if (const Term* const known = names_.find(part.name())) return *known;
      Term variable = tree::variable_at(data_.keys.size() + variables.size());
      variables.push_back({variable, Term::variable()});
      if (part.name() != "_") names_.bind(part.name(), variable);
      return variable;
    });
  }

  const KnowledgeBase& knowledge_;
  const Dataset& data_;
  Place place_;
  std::vector<Term> goals_;
  Substitution names_;
  // The target's variables that are no keys.
  std::vector<Term> hidden_;
};

}  // namespace

void read_root(Language& language, const KnowledgeBase& knowledge, const Settings& settings,
               const Dataset& data, const Warn& warn) {
  if (!settings.root) return;
  RootReader(knowledge, data, *settings.root).read(language, warn);
  for (TypedVariable& each : language.root_variables)
    each.type = type_in_root(each.variable, language, settings);
}

}  // namespace hotpack::learn
