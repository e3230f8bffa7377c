#include "runtime/learn/language/language.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/mode_syntax.hpp"

namespace hotpack::learn {
namespace {

// The types that are declared for a goal's predicate.
std::vector<Term> signatures_of(const Term& goal, const Settings& settings) {
  std::vector<Term> signatures;
  for (const auto& [term, place] : settings.declarations) {
    if (settings.typed && term.is("type", 1) && term[0].is(goal.name(), goal.arity()))
      signatures.push_back(term[0]);
  }
  return signatures;
}

// `number` keeps the type variables of one goal apart from those of another.
RefinementMode with_signature(RefinementMode mode, const Term& goal, const Term& signature,
                              std::size_t number) {
  for (std::size_t at = 0; at < goal.arity(); ++at) {
    const auto marker = std::ranges::find(mode.markers, goal[at].name(), &PlaceMarker::name);
    if (!goal[at].is_variable() || marker == mode.markers.end()) continue;
    const Term& type = signature[at];
    marker->types.push_back(type.is_variable() && type.name() != "_"
                                ? Term::variable(fmt::format("{}_{}", type.name(), number))
                                : type);
  }
  return mode;
}

class LanguageReader {
 public:
  LanguageReader(const KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                 const Warn& warn)
      : knowledge_(knowledge), settings_(settings), data_(data), warn_(warn) {}

  Language read() {
    for (const auto& [term, place] : settings_.declarations) {
      if (term.is("rmode", 1))
        std::ranges::move(typed_modes(parse_rmode(term[0], place)), std::back_inserter(language_.modes));
      if (term.is("modeb", 2)) add_aleph_mode(parse_modeb(term[1], place));
      if (term.is("lookahead", 2)) {
        std::vector<RefinementMode> next = typed_modes(parse_rmode(term[1], place));
        if (!next.empty()) language_.lookaheads.push_back({term[0].conjuncts(), std::move(next)});
      }
      if (term.is("auto_lookahead", 2))
        language_.lookaheads.push_back({term[0].conjuncts(), {}, term[1].variables()});
    }
    return std::move(language_);
  }

 private:
  bool admit(RefinementMode& mode) {
    const auto drop = [&](const Term& goal, const char* reason) {
      warn_(mode.place.describe(
          fmt::format("warning: this mode is dropped, since {} {}", indicator_of(goal), reason)));
      return false;
    };
    const std::optional<Term>& head = data_.target.head;
    for (const Term& goal : goals_called_by(Term::conjunction(mode.goals))) {
      if (head && goal.is(head->name(), head->arity())) return drop(goal, "is what is to be learned");
      if (!knowledge_.is_defined(goal.name(), goal.arity())) return drop(goal, "is not defined");
    }
    for (const Term& goal : mode.generator ? goals_called_by(mode.generator->goal) : std::vector<Term>()) {
      const bool asks_thresholds = goal.is("threshold", 3) || goal.is("discretized", 3);
      if (!asks_thresholds && !knowledge_.is_defined(goal.name(), goal.arity()))
        return drop(goal, "is not defined");
    }
    mode.declaration = language_.declarations++;
    return true;
  }

  // One for each way of typing its goals.
  std::vector<RefinementMode> typed_modes(RefinementMode untyped) {
    constexpr std::size_t kMaxTypings = 1000;
    if (!admit(untyped)) return {};
    std::vector<RefinementMode> modes{untyped};
    std::size_t number = 0;
    for (const Term& goal : goals_called_by(Term::conjunction(untyped.goals))) {
      const std::vector<Term> signatures = signatures_of(goal, settings_);
      if (signatures.empty()) continue;
      if (modes.size() * signatures.size() > kMaxTypings)
        throw InputError(untyped.place, fmt::format("a mode may have at most {} typings", kMaxTypings));
      ++number;
      for (const RefinementMode& mode : std::exchange(modes, {})) {
        for (const Term& signature : signatures)
          modes.push_back(with_signature(mode, goal, signature, number));
      }
    }
    return modes;
  }

  // As in Aleph, but for a target with no determinations at all, which may use every mode.
  bool is_determined(const Term& goal) const {
    const auto names = [](const Term& indicator, const Term& term) {
      return indicator.is("/", 2) &&
             term.is(indicator[0].name(), static_cast<std::size_t>(indicator[1].as_integer().value_or(-1)));
    };
    bool any = false;
    for (const auto& [term, place] : settings_.named("determination", 2)) {
      if (!data_.target.head || !names(term[0], *data_.target.head)) continue;
      if (names(term[1], goal)) return true;
      any = true;
    }
    return !any;
  }

  void add_aleph_mode(RefinementMode mode) {
    if (!admit(mode) || !is_determined(mode.goals.front())) return;
    // A literal that only introduces an object, such as has_car/2, shows its worth in what is asked next.
    std::vector<Term> outputs;
    for (const PlaceMarker& marker : mode.markers) {
      if (marker.kind == PlaceMarker::Kind::Either) outputs.push_back(Term::variable(marker.name));
    }
    if (!outputs.empty() && std::ranges::none_of(mode.markers, &PlaceMarker::is_constant))
      language_.lookaheads.push_back({mode.goals, {}, outputs});
    language_.modes.push_back(std::move(mode));
  }

  const KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  const Warn& warn_;
  Language language_;
};

}  // namespace

Language read_language(const KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                       const Warn& warn) {
  return LanguageReader(knowledge, settings, data, warn).read();
}

Term with_keys(const Term& goals, const Settings& settings, std::span<const TypedVariable> keys,
               std::span<const Term> keep) {
  // Anonymous variables are named, so that one can be bound too.
  std::size_t anonymous = 0;
  const Term named = goals.replace([&](const Term& part) {
    return part.is_variable() && part.name() == "_"
               ? std::optional(Term::variable(fmt::format("_Any{}", ++anonymous)))
               : std::nullopt;
  });
  Substitution substitution;
  for (const Term& goal : goals_called_by(named)) {
    for (const Term& signature : signatures_of(goal, settings)) {
      for (const TypedVariable& key : keys) {
        const auto at = static_cast<std::size_t>(std::ranges::find(signature.arguments(), key.type) -
                                                 signature.arguments().begin());
        if (key.type.is_ground() && at < goal.arity() && goal[at].is_variable() &&
            std::ranges::count(keep, goal[at]) == 0)
          substitution.bind(goal[at].name(), key.variable);
      }
    }
  }
  return substitution.apply(named);
}

}  // namespace hotpack::learn
