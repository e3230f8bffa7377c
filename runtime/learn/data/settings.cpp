#include "runtime/learn/data/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "runtime/learn/data/foreign_settings.hpp"
#include "runtime/learn/data/substitution.hpp"

namespace hotpack::learn {
namespace {

using Indicators = std::set<std::string, std::less<>>;

const Indicators kDeclarations{
    "rmode/1", "type/1",  "lookahead/2", "auto_lookahead/2", "to_be_discretized/2", "to_be_discretized/3",
    "modeh/2", "modeb/2", "mode/2",      "determination/2",  "table_join/3",        "warmode/1"};
// These are about how ACE runs, what it prints, or its other algorithms.
const Indicators kWithoutEffect{"load/1",
                                "load_package/1",
                                "talking/1",
                                "use_packs/1",
                                "resume/1",
                                "execute/1",
                                "output_options/1",
                                "write_predictions/1",
                                "granularity/1",
                                "huge/1",
                                "minfreq/1",
                                "warmr_maxdepth/1",
                                "query_batch_size/1",
                                "use_smartcall/1",
                                "optimize_query/1",
                                "use_package/1",
                                "report_timings/1",
                                "log_queries/1",
                                "transform_queries/1",
                                "tilde_rst_optimization/1",
                                "combination_rule/1",
                                "warmr_assoc/1",
                                "warmr_assoc_output_options/1",
                                "warmr_valid_func/1"};

// As in sampling_strategy(none): what is not supported is not asked for either.
bool is_switched_off(const Term& setting) {
  static const Indicators kOff{"none", "off", "no", "false", "0", "0.0", "[]"};
  return setting.arity() == 1 && kOff.contains(setting[0].text());
}

// Returns whether this is a parameter, with a value that is supported.
bool set_choice(Settings& settings, const std::string& name, const Term& value) {
  if (name == "heuristic") {
    return value.is("eucl", 0) || value.is("variance", 0) ||
           choose(value, settings.heuristic,
                  {{"gainratio", Heuristic::GainRatio}, {"gain", Heuristic::Gain}});
  }
  if (name == "pruning")
    return choose(value, settings.pruning,
                  {{"c45", Pruning::C45}, {"safe", Pruning::Safe}, {"none", Pruning::None}});
  if (name == "discretize" || name == "discretization")
    return choose(value, settings.equal_frequency, {{"entropy", false}, {"equal_freq", true}});
  return (name == "typed_language" || name == "table_tests") &&
         choose(
             value, name == "table_tests" ? settings.table_tests : settings.typed,
             {{"yes", true}, {"on", true}, {"true", true}, {"no", false}, {"off", false}, {"false", false}});
}

// Returns whether it is the first, or says the same.
bool keep_first(std::optional<SourceTerm>& kept, const SourceTerm& setting) {
  if (!kept) kept = setting;
  return kept->term == setting.term;
}

bool asks_for_regression(const SourceTerm& tilde_mode) {
  const Term& value = tilde_mode.term[0];
  if (!value.is("classify", 0) && !value.is("classification", 0) && !value.is("regression", 0))
    throw InputError(tilde_mode.place, "expected classify or regression, found " + value.text());
  return value.is("regression", 0);
}

bool set_parameter(Settings& settings, const SourceTerm& setting, Purpose purpose) {
  const auto& [term, place] = setting;
  if (term.is("classes", 1)) {
    settings.classes = setting;
  } else if (term.is("predict", 1)) {
    // The first one has named the examples.
    return keep_first(settings.predict, setting);
  } else if (term.is("warmode_key", 1)) {
    return keep_first(settings.key, setting);
  } else if (term.is("euclid", 2)) {
    return keep_first(settings.euclid, setting);
  } else if (term.is("root", 1)) {
    return keep_first(settings.root, setting);
  } else if (term.is("hotpack_schema", 1)) {
    settings.schema = Schema::from_fact(setting);
  } else if (term.is("dependent", 1)) {
    settings.dependent = setting;
  } else if (term.is("tilde_mode", 1)) {
    settings.regression = asks_for_regression(setting);
  } else if (term.is("aleph_depth", 1)) {
    settings.proof_depth = bound_in(term[0], place, 1);
  } else if (term.is("minimal_cases", 1)) {
    settings.minimal_cases = std::max<std::size_t>(count_in(term[0], place), 1);
  } else if (term.is("max_depth", 1)) {
    settings.max_depth = std::min(bound_in(term[0], place), Tree::kMaxDepth);
  } else if (term.is("max_lookahead", 1)) {
    settings.max_lookahead = count_in(term[0], place);
  } else if (term.is("exhaustive_lookahead", 1)) {
    settings.exhaustive_lookahead = count_in(term[0], place);
  } else if (term.is("accuracy", 1)) {
    settings.accuracy = fraction_in(setting);
  } else if (term.is("ftest", 1)) {
    settings.ftest = fraction_in(setting);
  } else if (term.is("confidence_level", 1)) {
    settings.confidence_level = fraction_in(setting);
  } else if ((term.is("discretization", 1) || term.is("discretize", 1)) && term[0].is("bounds", 1)) {
    settings.bounds = count_in(term[0][0], place, 1);
  } else {
    return set_method_parameter(settings.method, setting) ||
           ((purpose == Purpose::Rules || term.is("time_limit", 1)) &&
            set_rule_parameter(settings.rules, setting)) ||
           (term.arity() == 1 && set_choice(settings, term.name(), term[0]));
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
  for (const SourceTerm& clause : clauses) {
    // What only another method's modes call is no setting either.
    const Term& term = clause.term.is("for_method", 2) ? clause.term[1] : clause.term;
    if (term.is(":-", 2)) term[1].replace(note);
    if (kDeclarations.contains(indicator_of(term)) || term.is("root", 1)) term.replace(note);
  }
  return mentioned;
}

void declare(Settings& settings, const SourceTerm& declaration) {
  const Term& term = declaration.term;
  const auto add_as = [&](const char* name) {
    settings.declarations.push_back(
        {Term::compound(name, {term.arguments().begin(), term.arguments().end()}), declaration.place});
  };
  if (term.is("mode", 2)) {
    add_as("modeh");
    add_as("modeb");
  } else {
    add_as(term.is("warmode", 1) ? "rmode" : term.name().c_str());
  }
}

// The loader has obeyed it, if it has chosen among BoostSRL's examples.
bool names_target(const KnowledgeBase& knowledge, const Term& setting) {
  return setting.is("target", 1) && knowledge.example_count() > 0 &&
         knowledge.example(1).name() == setting[0].name();
}

void warn_of_unused_types(const Settings& settings, const Warn& warn) {
  const std::vector<SourceTerm> types = settings.named("type", 1);
  if (!types.empty() && settings.has_modes() && !settings.has("typed_language/1"))
    warn(types.front().place.describe("warning: type/1 is ignored without typed_language(yes), as in ACE"));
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

std::size_t bound_in(const Term& term, const Place& place, std::size_t least) {
  return term.is("inf", 0) || term.is("infinite", 0) ? SIZE_MAX : count_in(term, place, least);
}

double fraction_in(const SourceTerm& setting) {
  const double value = setting.term[0].as_double().value_or(0);
  if (value > 0 && value <= 1) return value;
  throw InputError(setting.place, "expected a number above 0 and at most 1, found " + setting.term[0].text());
}

Settings read_settings(KnowledgeBase& knowledge, std::string_view more, Purpose purpose, const Warn& warn) {
  std::vector<SourceTerm> clauses = knowledge.settings();
  for (auto& [term, place] : parse_terms(more, "<settings>", knowledge.dialect())) {
    if (!term.is(":-", 1) || !term[0].is("encoding", 1))
      clauses.push_back({term.is(":-", 1) ? term[0] : term, place});
  }
  clauses = without_foreign(std::move(clauses), purpose, warn);
  const Indicators mentioned = mentioned_in(clauses);
  clauses = settings_for(purpose, std::move(clauses));
  Settings settings;
  if (purpose != Purpose::Rules) settings.rules.time_limit = kInfinite;
  Indicators named;
  for (const SourceTerm& clause : clauses) {
    for (const SourceTerm& setting : facts_of(knowledge, clause)) {
      const std::string indicator = indicator_of(setting.term);
      settings.predicates.push_back(indicator);
      std::optional<std::string> warning = warning_if_unused(purpose, setting.term);
      if (kDeclarations.contains(indicator)) {
        declare(settings, setting);
      } else if (!warning && (clause.term.is(":-", 2) || !set_parameter(settings, setting, purpose)) &&
                 !kWithoutEffect.contains(indicator) && !is_switched_off(setting.term) &&
                 !mentioned.contains(indicator) && !names_target(knowledge, setting.term)) {
        warning =
            fmt::format("warning: the setting {} is not supported, and is ignored", setting.term.text());
      }
      if (warning && named.insert(indicator).second) warn(setting.place.describe(*warning));
    }
  }
  settings.max_lookahead = std::max(settings.max_lookahead, settings.exhaustive_lookahead);
  warn_of_unused_types(settings, warn);
  return settings;
}

}  // namespace hotpack::learn
