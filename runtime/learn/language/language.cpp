#include "runtime/learn/language/language.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/call_graph.hpp"
#include "runtime/learn/language/mode_syntax.hpp"
#include "runtime/learn/language/root.hpp"
#include "runtime/learn/language/signatures.hpp"
#include "runtime/learn/language/table_modes.hpp"

namespace hotpack::learn {
namespace {

// `number` keeps the type variables of one goal apart from those of another.
RefinementMode with_signature(RefinementMode mode, const Term& goal, const Term& signature,
                              std::size_t number) {
  for (const auto& [variable, type] : typed_variables_of(goal, signature)) {
    const auto marker = std::ranges::find(mode.markers, variable.name(), &PlaceMarker::name);
    if (marker == mode.markers.end()) continue;
    // Beside a declared type, the name after a mark is only a name.
    if (marker->name.starts_with(PlaceMarker::kUnnamed)) marker->types.clear();
    marker->types.push_back(type.is_variable() && type.name() != "_"
                                ? Term::variable(fmt::format("{}_{}", type.name(), number))
                                : type);
  }
  return mode;
}

std::vector<Term> outputs_of(const RefinementMode& mode) {
  std::vector<Term> outputs;
  for (const PlaceMarker& marker : mode.markers) {
    if (marker.kind == PlaceMarker::Kind::Either || marker.kind == PlaceMarker::Kind::New)
      outputs.push_back(Term::variable(marker.name));
  }
  return outputs;
}

class LanguageReader {
 public:
  LanguageReader(const KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                 Purpose purpose, const Warn& warn)
      : knowledge_(knowledge),
        settings_(settings),
        data_(data),
        is_for_rules_(purpose == Purpose::Rules),
        warn_(warn) {}

  Language read() {
    for (const auto& [term, place] : settings_.declarations) {
      if (term.is("rmode", 1)) add_ace_mode(parse_rmode(term[0], place));
      if (term.is("modeb", 2)) add_aleph_mode(term, place);
      if (term.is("lookahead", 2)) {
        std::vector<RefinementMode> next = typed_modes(parse_rmode(term[1], place));
        if (!next.empty()) language_.lookaheads.push_back({term[0].conjuncts(), std::move(next)});
      }
      if (term.is("auto_lookahead", 2))
        language_.lookaheads.push_back({term[0].conjuncts(), {}, term[1].variables()});
    }
    if (settings_.table_tests) add_table_modes(language_, settings_, data_);
    if (!data_.constant_keys.empty()) {
      RefinementMode& mode =
          language_.head_constant.emplace(parse_rmode(Term::parse("=(+(Key), #)"), {"<modeh>"}));
      mode.declaration = language_.declarations++;
    }
    read_root(language_, knowledge_, settings_, data_, warn_);
    return std::move(language_);
  }

 private:
  void warn_once(const Place& place, const std::string& message) {
    if (said_.insert(message).second) warn_(place.describe(message));
  }

  // Aleph's mode/2, and every mode of BoostSRL, is for the head and the body alike.
  bool declares_target(const Term& mode, const Place& place) const {
    return data_.target.head && mode[1].is(data_.target.head->name(), data_.target.head->arity()) &&
           std::ranges::any_of(settings_.named("modeh", 2), [&](const SourceTerm& head) {
             return head.place.describe("") == place.describe("");
           });
  }

  bool admit(RefinementMode& mode) {
    const auto drop = [&](const Term& goal, const char* reason) {
      warn_once(mode.place,
                fmt::format("warning: this mode is dropped, since {} {}", indicator_of(goal), reason));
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

  void add_ace_mode(const RefinementMode& untyped) {
    std::vector<RefinementMode> modes = typed_modes(untyped);
    if (settings_.exhaustive_lookahead > 0 && !modes.empty() && !outputs_of(untyped).empty())
      language_.lookaheads.push_back({untyped.goals, {}, outputs_of(untyped)});
    std::ranges::move(modes, std::back_inserter(language_.modes));
  }

  // The place of the goal's among the target's determinations. Unlike in Aleph, a target with none at all may
  // use every mode.
  std::optional<std::size_t> determination_of(const Term& goal) const {
    const auto names = [](const Term& indicator, const Term& term) {
      return indicator.is("/", 2) &&
             term.is(indicator[0].name(), static_cast<std::size_t>(indicator[1].as_integer().value_or(-1)));
    };
    std::size_t others = 0;
    for (const auto& [term, place] : settings_.declarations) {
      if (!term.is("determination", 2) || !data_.target.head || !names(term[0], *data_.target.head)) continue;
      if (names(term[1], goal)) return others;
      ++others;
    }
    return others == 0 ? std::optional(others) : std::nullopt;
  }

  // The search would not let such a call see the rules, and the saved program would.
  void refuse_hidden_recursion(const RefinementMode& mode) const {
    const std::optional<Term>& head = data_.target.head;
    if (head && RuleSet::can_define(data_.target) &&
        reachable_from(knowledge_, goals_called_by(mode.goals.front())).contains(indicator_of(*head)))
      throw InputError(mode.place, fmt::format("the rules of this mode call {}, which is to be learned; for "
                                               "recursion, give that a mode of its own instead",
                                               indicator_of(*head)));
  }

  void add_aleph_mode(const Term& declared, const Place& place) {
    const std::optional<Term>& head = data_.target.head;
    const bool may_recurse = is_for_rules_ && head && RuleSet::can_define(data_.target) &&
                             declared[1].is(head->name(), head->arity());
    const bool is_head_too = declares_target(declared, place);
    if (is_head_too && (!may_recurse || settings_.named("determination", 2).empty())) return;
    RefinementMode mode = parse_modeb(declared[1], place);
    const std::optional<std::size_t> determination = determination_of(mode.goals.front());
    if ((!may_recurse && !admit(mode)) || !determination) return;
    mode.determination = *determination;
    if (declared[0].as_integer() > 0) mode.recall = count_in(declared[0], place);
    if (may_recurse) return language_.recursive_modes.push_back(std::move(mode));
    if (is_for_rules_) refuse_hidden_recursion(mode);
    // A literal that only introduces an object, such as has_car/2, shows its worth in what is asked next.
    const std::vector<Term> outputs = outputs_of(mode);
    if (!outputs.empty() && std::ranges::none_of(mode.markers, &PlaceMarker::is_constant))
      language_.lookaheads.push_back({mode.goals, {}, outputs});
    language_.modes.push_back(std::move(mode));
  }

  const KnowledgeBase& knowledge_;
  const Settings& settings_;
  const Dataset& data_;
  bool is_for_rules_;
  const Warn& warn_;
  Language language_;
  std::set<std::string> said_;
};

}  // namespace

Language read_language(const KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                       Purpose purpose, const Warn& warn) {
  return LanguageReader(knowledge, settings, data, purpose, warn).read();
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
