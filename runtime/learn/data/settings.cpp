#include "runtime/learn/data/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/learn/data/substitution.hpp"

namespace hotpack::learn {
namespace {

using Indicators = std::set<std::string, std::less<>>;

const Indicators kDeclarations{
    "rmode/1", "type/1",  "lookahead/2", "auto_lookahead/2", "to_be_discretized/2", "to_be_discretized/3",
    "modeh/2", "modeb/2", "mode/2",      "determination/2"};
// These are about how ACE runs, what it prints, or its other algorithms.
const Indicators kWithoutEffect{
    "load/1",    "load_package/1",   "talking/1",           "use_packs/1",     "resume/1",
    "execute/1", "output_options/1", "write_predictions/1", "granularity/1",   "huge/1",
    "minfreq/1", "warmr_maxdepth/1", "query_batch_size/1",  "use_smartcall/1", "optimize_query/1"};

// As in sampling_strategy(none): what is not supported is not asked for either.
bool is_switched_off(const Term& setting) {
  static const Indicators kOff{"none", "off", "no", "false", "0", "0.0", "[]"};
  return setting.arity() == 1 && kOff.contains(setting[0].text());
}

double fraction_in(const SourceTerm& setting) {
  const double value = setting.term[0].as_double().value_or(0);
  if (value > 0 && value <= 1) return value;
  throw InputError(setting.place, "expected a number above 0 and at most 1, found " + setting.term[0].text());
}

template <typename Value>
bool choose(const Term& choice, Value& value, std::initializer_list<std::pair<const char*, Value>> names) {
  const auto found = std::ranges::find_if(names, [&](const auto& name) { return choice.is(name.first, 0); });
  if (found != names.end()) value = found->second;
  return found != names.end();
}

// Returns whether this is a parameter, with a value that is supported.
bool set_choice(Settings& settings, const std::string& name, const Term& value) {
  if (name == "tilde_mode")
    return choose(value, settings.regression,
                  {{"classify", false}, {"classification", false}, {"regression", true}});
  if (name == "heuristic") {
    return value.is("eucl", 0) || value.is("variance", 0) ||
           choose(value, settings.heuristic,
                  {{"gainratio", Heuristic::GainRatio}, {"gain", Heuristic::Gain}});
  }
  if (name == "pruning")
    return choose(value, settings.pruning,
                  {{"c45", Pruning::C45}, {"safe", Pruning::Safe}, {"none", Pruning::None}});
  return name == "typed_language" &&
         choose(value, settings.typed, {{"yes", true}, {"on", true}, {"no", false}, {"off", false}});
}

bool set_parameter(Settings& settings, const SourceTerm& setting) {
  const auto& [term, place] = setting;
  if (term.is("classes", 1)) {
    settings.classes = setting;
  } else if (term.is("predict", 1)) {
    // The first one has named the examples.
    if (!settings.predict) settings.predict = setting;
    return settings.predict->term == term;
  } else if (term.is("euclid", 2)) {
    if (!settings.euclid) settings.euclid = setting;
    return settings.euclid->term == term;
  } else if (term.is("minimal_cases", 1)) {
    settings.minimal_cases = std::max<std::size_t>(count_in(term[0], place), 1);
  } else if (term.is("max_depth", 1)) {
    settings.max_depth = std::min(count_in(term[0], place), Tree::kMaxDepth);
  } else if (term.is("max_lookahead", 1)) {
    settings.max_lookahead = count_in(term[0], place);
  } else if (term.is("accuracy", 1)) {
    settings.accuracy = fraction_in(setting);
  } else if (term.is("ftest", 1)) {
    settings.ftest = fraction_in(setting);
  } else if (term.is("confidence_level", 1)) {
    settings.confidence_level = fraction_in(setting);
  } else if (term.is("discretization", 1) && term[0].is("bounds", 1)) {
    settings.bounds = count_in(term[0][0], place, 1);
  } else {
    return term.arity() == 1 && set_choice(settings, term.name(), term[0]);
  }
  return true;
}

// A rule for a setting stands for its solutions.
std::vector<SourceTerm> facts_of(KnowledgeBase& knowledge, const SourceTerm& clause) {
  if (!clause.term.is(":-", 2)) return {clause};
  const Term& head = clause.term[0];
  if (!kDeclarations.contains(indicator_of(head)) && !head.is("classes", 1)) return {{head, clause.place}};
  const Solutions solutions =
      knowledge.find_all(head, Term::compound("?-", {clause.term[1]}), std::nullopt, SIZE_MAX);
  if (!solutions.reason.empty()) throw InputError(clause.place, "this rule stopped: " + solutions.reason);
  std::vector<SourceTerm> facts;
  facts.reserve(solutions.found.size());
  for (const Term& fact : solutions.found) facts.push_back({fact, clause.place});
  return facts;
}

// A settings file may also define predicates for its modes to call.
Indicators mentioned_in(std::span<const SourceTerm> clauses) {
  Indicators mentioned;
  const auto note = [&](const Term& part) {
    if (part.is_callable()) mentioned.insert(indicator_of(part));
    return std::optional<Term>();
  };
  for (const auto& [term, place] : clauses) {
    if (term.is(":-", 2)) term[1].replace(note);
    if (kDeclarations.contains(indicator_of(term))) term.replace(note);
  }
  return mentioned;
}

}  // namespace

std::vector<SourceTerm> Settings::named(std::string_view name, std::size_t arity) const {
  std::vector<SourceTerm> found;
  std::ranges::copy_if(declarations, std::back_inserter(found),
                       [&](const SourceTerm& one) { return one.term.is(name, arity); });
  return found;
}

std::size_t count_in(const Term& term, const Place& place, std::size_t least) {
  const std::int64_t value = term.as_integer().value_or(-1);
  if (value >= 0 && static_cast<std::size_t>(value) >= least) return static_cast<std::size_t>(value);
  throw InputError(place, fmt::format("expected an integer of at least {}, found {}", least, term.text()));
}

Settings read_settings(KnowledgeBase& knowledge, std::string_view more, const Warn& warn) {
  std::vector<SourceTerm> clauses = knowledge.settings();
  for (auto& [term, place] : parse_terms(more, "<settings>", knowledge.dialect()))
    clauses.push_back({term.is(":-", 1) ? term[0] : term, place});
  const Indicators mentioned = mentioned_in(clauses);
  Settings settings;
  for (const SourceTerm& clause : clauses) {
    for (SourceTerm& setting : facts_of(knowledge, clause)) {
      const std::string indicator = indicator_of(setting.term);
      settings.predicates.push_back(indicator);
      if (indicator == "mode/2") setting.term = Term::compound("modeb", {setting.term[0], setting.term[1]});
      if (kDeclarations.contains(indicator)) {
        settings.declarations.push_back(setting);
      } else if ((clause.term.is(":-", 2) || !set_parameter(settings, setting)) &&
                 !kWithoutEffect.contains(indicator) && !is_switched_off(setting.term) &&
                 !mentioned.contains(indicator)) {
        warn(setting.place.describe(
            fmt::format("warning: the setting {} is not supported, and is ignored", setting.term.text())));
      }
    }
  }
  return settings;
}

}  // namespace hotpack::learn
