#include "runtime/learn/language/candidates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/constants.hpp"

namespace hotpack::learn {
namespace {

// What the candidates of one node are made from, and those made so far.
struct Enumeration {
  const Settings& settings;
  const Dataset& data;
  const Context& context;
  Constants constants;
  std::vector<Candidate> made = {};
  std::unordered_set<Term> bodies = {};
  // With the repeats, which take time too.
  std::size_t tried = 0;
};

// A comparison cannot bind its constant, so that takes the values of the other side.
Term as_source_of_values(const Term& goal) {
  constexpr std::array kComparisons{
      "<", ">", "=<", ">=", "=:=", "=\\=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>="};
  const bool compares = std::ranges::any_of(kComparisons, [&](const char* name) { return goal.is(name, 2); });
  const auto is_constant = [](const Term& side) {
    return side.is_variable() && side.name().starts_with(PlaceMarker::kUnnamed);
  };
  return compares && (is_constant(goal[0]) || is_constant(goal[1])) ? Term::compound("=", {goal[0], goal[1]})
                                                                    : goal;
}

// Fills one mode's place markers in every way, to follow the goals of `start`.
class ModeExpander {
 public:
  // Unless `wanted` is empty, one of those variables must be used.
  ModeExpander(Enumeration& enumeration, const RefinementMode& mode, Candidate start, Substitution given,
               std::span<const Term> wanted)
      : enumeration_(enumeration),
        mode_(mode),
        start_(std::move(start)),
        chosen_(std::move(given)),
        wanted_(wanted),
        old_(enumeration.context.variables) {
    old_.insert(old_.end(), start_.variables.begin(), start_.variables.end());
  }

  void fill() {
    const auto uses = std::ranges::count(enumeration_.context.declarations, mode_.declaration) +
                      std::ranges::count(start_.declarations, mode_.declaration);
    if (static_cast<std::size_t>(uses) >= mode_.most_uses) return;
    start_.declarations.push_back(mode_.declaration);
    choose_variables(0, wanted_.empty());
  }

 private:
  template <typename Next>
  void with_value(const PlaceMarker& marker, const Term& value, Next next) {
    const std::size_t before = chosen_.size();
    chosen_.bind(marker.name, value);
    next();
    chosen_.keep_first(before);
  }

  void count_try() {
    constexpr std::size_t kTriesPerCandidate = 20;
    if (enumeration_.made.size() <= kMaxCandidates &&
        ++enumeration_.tried <= kTriesPerCandidate * kMaxCandidates)
      return;
    throw InputError(
        mode_.place,
        fmt::format(
            "with this mode a node has more than {} candidates; give it types, or allow less lookahead",
            kMaxCandidates));
  }

  void choose_variables(std::size_t at, bool uses_wanted) {
    count_try();
    if (at == mode_.markers.size()) {
      if (uses_wanted) choose_listed(0);
      return;
    }
    const PlaceMarker& marker = mode_.markers[at];
    if (marker.is_constant() || chosen_.find(marker.name) != nullptr)
      return choose_variables(at + 1, uses_wanted);
    // A new variable makes the more general test, which so wins a tie.
    if (marker.kind != PlaceMarker::Kind::Old) {
      const Term variable = tree::variable_at(old_.size() + fresh_.size());
      fresh_.emplace_back(variable, &marker);
      with_value(marker, variable, [&] { choose_variables(at + 1, uses_wanted); });
      fresh_.pop_back();
    }
    if (marker.kind == PlaceMarker::Kind::New) return;
    for (const TypedVariable& old : old_) {
      const std::size_t before = types_.size();
      if (old.type.is_variable() ||
          std::ranges::all_of(marker.types, [&](const Term& type) { return types_.match(type, old.type); }))
        with_value(marker, old.variable, [&] {
          choose_variables(at + 1, uses_wanted || std::ranges::count(wanted_, old.variable) > 0);
        });
      types_.keep_first(before);
    }
  }

  void choose_listed(std::size_t at) {
    while (at < mode_.markers.size() && mode_.markers[at].kind != PlaceMarker::Kind::Listed) ++at;
    if (at == mode_.markers.size()) return choose_generated();
    for (const Term& value : mode_.markers[at].values)
      with_value(mode_.markers[at], value, [&] { choose_listed(at + 1); });
  }

  Term query_after_start(std::span<const Term> goals) const {
    if (start_.goals.empty()) return enumeration_.context.path.query_for(goals);
    return enumeration_.context.path.then(start_.goals).query_for(goals);
  }

  template <typename Next>
  void with_each(const Term& pattern, const std::vector<Term>& values, Next next) {
    const std::size_t before = chosen_.size();
    for (const Term& value : values) {
      if (chosen_.match(pattern, value)) next();
      chosen_.keep_first(before);
    }
  }

  void choose_generated() {
    if (!mode_.generator) return choose_found();
    const Generator& generator = *mode_.generator;
    // The generator's own variables must not be taken for those of the path.
    Substitution names = chosen_;
    std::vector<Term> kept;
    for (const Term& variable : Term::compound("-", {generator.pattern, generator.goal}).variables()) {
      if (const Term* const value = names.find(variable.name())) kept.push_back(*value);
      names.bind(variable.name(), Term::variable("_Own" + variable.name()));
    }
    const Term pattern = names.apply(generator.pattern);
    std::ranges::copy(pattern.variables(), std::back_inserter(kept));
    const Term goal =
        with_keys(names.apply(generator.goal), enumeration_.settings, enumeration_.data.keys, kept);
    with_each(generator.pattern,
              enumeration_.constants.generate(pattern, query_after_start({&goal, 1}), generator.examples,
                                              generator.per_example),
              [&] { choose_found(); });
  }

  void choose_found() {
    std::vector<Term> open;
    for (const PlaceMarker& marker : mode_.markers) {
      if (marker.kind == PlaceMarker::Kind::Found) open.push_back(Term::variable(marker.name));
    }
    if (open.empty()) return finish();
    std::vector<Term> goals;
    goals.reserve(mode_.goals.size());
    for (const Term& goal : mode_.goals) goals.push_back(as_source_of_values(chosen_.apply(goal)));
    const Term pattern = Term::compound("values", open);
    with_each(pattern, enumeration_.constants.find(pattern, query_after_start(goals)), [&] { finish(); });
  }

  void finish() {
    count_try();
    Candidate candidate = start_;
    bool is_news = false;
    for (const Term& pattern : mode_.goals) {
      const Term goal = chosen_.apply(pattern);
      is_news |= !enumeration_.context.path.has(goal) && std::ranges::count(candidate.goals, goal) == 0;
      candidate.goals.push_back(goal);
    }
    if (!is_news || !enumeration_.bodies.insert(Term::conjunction(candidate.goals)).second) return;
    for (const auto& [variable, marker] : fresh_) {
      Term type = Term::variable();
      for (const Term& declared : marker->types) type = type.is_variable() ? types_.apply(declared) : type;
      candidate.variables.push_back({variable, type});
    }
    enumeration_.made.push_back(std::move(candidate));
  }

  Enumeration& enumeration_;
  const RefinementMode& mode_;
  Candidate start_;
  Substitution chosen_;
  Substitution types_;
  std::span<const Term> wanted_;
  std::vector<TypedVariable> old_;
  std::vector<std::pair<Term, const PlaceMarker*>> fresh_;
};

// Calls `found(bindings)` for each way in which the patterns match goals of the candidate, the last of them
// one of its newest.
template <typename Found>
void match_goals(std::span<const Term> patterns, std::span<const Term> goals, std::size_t newest,
                 Substitution& substitution, const Found& found) {
  if (patterns.empty()) return found(substitution);
  for (const Term& goal : goals.last(patterns.size() == 1 ? newest : goals.size())) {
    const std::size_t before = substitution.size();
    if (substitution.match(patterns.front(), goal))
      match_goals(patterns.subspan(1), goals, newest, substitution, found);
    substitution.keep_first(before);
  }
}

void look_ahead(Enumeration& enumeration, const Language& language, const Lookahead& lookahead,
                const Candidate& start, const Substitution& matched) {
  for (const RefinementMode& mode : lookahead.next)
    ModeExpander(enumeration, mode, start, matched, {}).fill();
  std::vector<Term> wanted;
  for (const Term& name : lookahead.uses) {
    const Term value = matched.apply(name);
    if (matched.find(name.name()) != nullptr &&
        std::ranges::count(start.variables, value, &TypedVariable::variable) > 0)
      wanted.push_back(value);
  }
  if (wanted.empty()) return;
  for (const RefinementMode& mode : language.modes) ModeExpander(enumeration, mode, start, {}, wanted).fill();
}

}  // namespace

Context Context::after(const Candidate& test) const {
  Context next{path.then(test.goals), variables, declarations};
  std::ranges::copy(test.variables, std::back_inserter(next.variables));
  std::ranges::copy(test.declarations, std::back_inserter(next.declarations));
  return next;
}

std::vector<Candidate> candidates_for(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                                      const Language& language, const Context& context,
                                      const ExampleList& examples) {
  Enumeration enumeration{settings, data, context, Constants(knowledge, examples)};
  for (const RefinementMode& mode : language.modes) ModeExpander(enumeration, mode, {}, {}, {}).fill();
  // For each candidate, how many of its goals came with its last mode.
  std::vector<std::size_t> newest;
  newest.reserve(enumeration.made.size());
  for (const Candidate& candidate : enumeration.made) newest.push_back(candidate.goals.size());
  for (std::size_t at = 0;
       at < enumeration.made.size() && enumeration.made[at].declarations.size() <= settings.max_lookahead;
       ++at) {
    const Candidate start = enumeration.made[at];
    for (const Lookahead& lookahead : language.lookaheads) {
      Substitution substitution;
      match_goals(lookahead.after, start.goals, newest[at], substitution, [&](const Substitution& matched) {
        look_ahead(enumeration, language, lookahead, start, matched);
      });
    }
    while (newest.size() < enumeration.made.size())
      newest.push_back(enumeration.made[newest.size()].goals.size() - start.goals.size());
  }
  return std::move(enumeration.made);
}

}  // namespace hotpack::learn
