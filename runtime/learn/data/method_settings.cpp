#include "runtime/learn/data/method_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {
namespace {

// In the order of Purpose.
constexpr std::array<std::string_view, 5> kPurposeNames{"tree", "forest", "boost", "rules", "features"};

constexpr unsigned bit_of(Purpose purpose) { return 1U << static_cast<unsigned>(purpose); }
constexpr unsigned kEnsembles = bit_of(Purpose::Forest) | bit_of(Purpose::Boost);

struct Scope {
  std::string_view setting;
  unsigned purposes;
};

// ACE's files hold the settings of TILDE and of WARMR side by side, so those of one are no news to the other.
constexpr unsigned kAceTrees = bit_of(Purpose::Tree) | bit_of(Purpose::Features);
constexpr std::array kScopes{Scope{"heuristic", kAceTrees},
                             Scope{"accuracy", kAceTrees},
                             Scope{"pruning", kAceTrees},
                             Scope{"confidence_level", kAceTrees},
                             Scope{"ftest", kAceTrees},
                             Scope{"trees", kEnsembles},
                             Scope{"class_weight", kEnsembles},
                             Scope{"learning_rate", bit_of(Purpose::Boost)},
                             Scope{"noisy", bit_of(Purpose::Rules)},
                             Scope{"minimal_cases", ~bit_of(Purpose::Rules)},
                             Scope{"max_depth", ~bit_of(Purpose::Rules)},
                             Scope{"max_queries", ~bit_of(Purpose::Tree)},
                             Scope{"max_length", kEnsembles | bit_of(Purpose::Features)}};

unsigned purposes_named(const Term& names, const Place& place) {
  unsigned purposes = 0;
  for (const Term& name : names.as_list().value_or(std::vector{names})) {
    const auto* const found = std::ranges::find_if(kPurposeNames, [&](auto one) { return name.is(one, 0); });
    if (found == kPurposeNames.end())
      throw InputError(place, "expected tree, forest, boost, rules or features, found " + name.text());
    purposes |= bit_of(Purpose(found - kPurposeNames.begin()));
  }
  return purposes;
}

}  // namespace

bool set_method_parameter(MethodSettings& settings, const SourceTerm& setting) {
  const auto& [term, place] = setting;
  if (term.is("trees", 1)) {
    settings.trees = count_in(term[0], place, 1);
  } else if (term.is("learning_rate", 1)) {
    settings.learning_rate = fraction_in(setting);
  } else if (term.is("class_weight", 1)) {
    if (!term[0].is("balanced", 0) && !term[0].is("none", 0))
      throw InputError(place, "expected balanced or none, found " + term[0].text());
    settings.balanced = term[0].is("balanced", 0);
  } else if (term.is("max_queries", 1)) {
    settings.max_queries = count_in(term[0], place, 1);
  } else if (term.is("max_length", 1)) {
    settings.max_length = count_in(term[0], place, 1);
  } else if (term.is("minfreq", 1) && term[0].is_number()) {
    settings.min_support = term[0].as_double();
  } else if (term.is("warmr_maxdepth", 1) && term[0].as_integer() > 0) {
    settings.max_refinements = count_in(term[0], place);
  } else {
    return false;
  }
  return true;
}

std::vector<SourceTerm> settings_for(Purpose purpose, std::vector<SourceTerm> clauses) {
  std::vector<SourceTerm> kept;
  for (SourceTerm& clause : clauses) {
    if (!clause.term.is("for_method", 2)) {
      kept.push_back(std::move(clause));
    } else if ((purposes_named(clause.term[0], clause.place) & bit_of(purpose)) != 0) {
      kept.push_back({clause.term[1], clause.place});
    }
  }
  return kept;
}

std::optional<std::string> warning_if_unused(Purpose purpose, const Term& setting) {
  const auto* const scope = std::ranges::find(kScopes, setting.name(), &Scope::setting);
  if (scope == kScopes.end() || setting.arity() != 1 || (scope->purposes & bit_of(purpose)) != 0)
    return std::nullopt;
  // That is what an ensemble goes by.
  if (setting[0].is("gain", 0)) return std::nullopt;
  return fmt::format("warning: the setting {} is not for the method {}, and is ignored", setting.text(),
                     kPurposeNames[static_cast<std::size_t>(purpose)]);
}

}  // namespace hotpack::learn
