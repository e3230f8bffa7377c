#include "runtime/learn/refine/refiner.hpp"

#include "runtime/learn/bias/modes/mode_syntax.hpp"
#include "runtime/learn/refine/slot_filler.hpp"

namespace hotpack::learn {
namespace {

// The numbers of variables of which a step must use one. Without any, each step will do.
using Wanted = std::vector<std::uint32_t>;

// The steps from one clause, as they are made.
struct Steps {
  void count_try(const Mode& mode) {
    constexpr std::size_t kTriesPerStep = 20;
    if (made.size() > request.most_steps || ++tried / kTriesPerStep > request.most_steps)
      throw_at(mode.place,
               "with this mode a node has more than {} candidates; give it types, or allow less lookahead",
               request.most_steps);
  }

  void count_goals(const Mode& mode, const Step& step) {
    constexpr std::size_t kMostLookaheads = 100;
    constexpr std::size_t kGoalsPerStep = 10;
    goals += step.goals.size();
    if (step.declarations.size() > kMostLookaheads + 1)
      throw_at(mode.place, "with this mode a candidate looks ahead more than {} times; allow less lookahead",
               kMostLookaheads);
    if (goals / kGoalsPerStep > request.most_steps)
      throw_at(mode.place,
               "with this mode the candidates of a node have more than {} goals; allow less lookahead",
               kGoalsPerStep * request.most_steps);
  }

  bool is_first_like(const Step& step) {
    TermIds key(step.goals.begin(), step.goals.end());
    key.push_back(TermTable::kUnbound);
    for (const std::uint32_t declaration : step.declarations) {
      if (request.tells_counts_apart && bias.is_counted[declaration]) key.push_back(declaration);
    }
    return seen.insert(std::move(key)).second;
  }

  const Problem& problem;
  const Bias& bias;
  const Clause& clause;
  const Refiner::Request& request;
  Constants constants;
  TermTable& terms = problem.terms;
  std::vector<Step> made = {};
  HashSet<TermIds> seen = {};
  // With the repeats, which take time too.
  std::size_t tried = 0;
  // Of all that have been made.
  std::size_t goals = 0;
};

// Makes the steps by which one mode may follow the goals of `start`: first the variables, then the constants.
class ModeExpander {
 public:
  // `whole` is the clause with that start.
  ModeExpander(Steps& steps, const Mode& mode, const Step& start, const Clause& whole,
               const SlotValues& given)
      : steps_(steps),
        mode_(mode),
        start_(start),
        whole_(whole),
        filler_(terms_, steps.bias, mode, whole.types, given) {}

  void expand(const Wanted& wanted) {
    const auto uses = static_cast<std::size_t>(std::ranges::count(whole_.declarations, mode_.declaration));
    if (uses >= mode_.most_uses || (mode_.is_recursive && !steps_.request.may_recurse) ||
        start_.length() + mode_.goals.size() - mode_.guards > steps_.request.most_goals)
      return;
    const auto all_variables = [&](const Slot& /*any*/) {
      steps_.count_try(mode_);
      return std::views::iota(0U, static_cast<std::uint32_t>(whole_.types.size()));
    };
    filler_.fill(all_variables, [&] {
      steps_.count_try(mode_);
      if (wanted.empty() || std::ranges::find_first_of(filler_.taken, wanted) != filler_.taken.end())
        choose_listed(0);
    });
  }

 private:
  void choose_listed(std::size_t at) {
    while (at < mode_.arity() && mode_.slots[at].kind != Slot::Kind::Listed) ++at;
    if (at == mode_.arity()) return mode_.generator ? choose_generated(*mode_.generator) : choose_found();
    for (const TermId value : mode_.slots[at].values) {
      values_[mode_.slots[at].number] = value;
      choose_listed(at + 1);
    }
  }

  Substitution chosen_by_name() const {
    Substitution chosen;
    for (std::size_t slot = 0; slot < values_.size(); ++slot) {
      if (values_[slot] != TermTable::kUnbound) chosen.bind(mode_.names[slot], terms_.term(values_[slot]));
    }
    return chosen;
  }

  // The goals may have variables of their own, besides those that have been chosen.
  Term query_after_start(std::span<const Term> goals) const {
    const std::vector<Term> named = Term::conjunction(goals).variables();
    const auto is_named = [&](TermId value) {
      return value != TermTable::kUnbound && contains(named, terms_.term(value));
    };
    const Parts parts = parts_of(terms_, whole_, steps_.bias.keys);
    std::vector<Term> body =
        terms_.terms(parts.linked_to(whole_.goals, variables_of(terms_, filtered(values_, is_named))));
    append(body, goals);
    return query_of(steps_.problem.data.target.head, body);
  }

  // The pattern has the names of slots.
  void with_each(const Term& pattern, const std::vector<TermId>& instances, const auto& next) {
    std::vector<std::string> names = mode_.names;
    const TermId numbered = terms_.add(pattern, names);
    const SlotValues before = values_;
    for (const TermId instance : instances) {
      if (terms_.match(numbered, instance, values_)) next();
      values_ = before;
    }
  }

  void choose_generated(const Generator& generator) {
    // The generator's own variables must not be taken for those of the clause.
    Substitution names = chosen_by_name();
    std::vector<Term> kept;
    for (const Term& variable : Term::compound("-", {generator.pattern, generator.goal}).variables()) {
      if (const Term* const value = names.find(variable.name())) kept.push_back(*value);
      names.bind(variable.name(), Term::variable("_Own" + variable.name()));
    }
    const Term pattern = names.apply(generator.pattern);
    append(kept, pattern.variables());
    const Term goal = with_keys(steps_.problem, names.apply(generator.goal), kept);
    with_each(generator.pattern, steps_.constants.generate(pattern, query_after_start({&goal, 1}), generator),
              [&] { choose_found(); });
  }

  void choose_found() {
    std::vector<Term> open;
    for (const Slot& slot : mode_.slots) {
      if (slot.kind == Slot::Kind::Found) open.push_back(Term::variable(slot.name));
    }
    if (open.empty()) return finish();
    const Substitution chosen = chosen_by_name();
    const auto goals = transformed(mode_.literals,
                                   [&](const Term& goal) { return as_source_of_values(chosen.apply(goal)); });
    const Term pattern = open.size() == 1 ? open.front() : Term::compound("values", open);
    with_each(pattern, steps_.constants.find(pattern, query_after_start(goals)), [&] { finish(); });
  }

  // A new variable that is marked with a backslash differs from all the others that could have its type.
  void add_inequalities(Step& step) const {
    const std::size_t known = steps_.clause.types.size();
    const std::size_t first_fresh = whole_.types.size();
    const auto type_of = [&](std::size_t at) {
      return at < known ? whole_.types[at] : step.types[at - known];
    };
    const auto is_distinct = [&](std::size_t at) {
      return at >= first_fresh && filler_.fresh[at - first_fresh]->is_distinct;
    };
    const std::size_t count = first_fresh + filler_.fresh.size();
    for (std::size_t one = first_fresh; one < count; ++one) {
      for (std::size_t other = 0; other < count && is_distinct(one); ++other) {
        const bool may_be_equal = type_of(one) == type_of(other) || !terms_.is_ground(type_of(one)) ||
                                  !terms_.is_ground(type_of(other));
        if (!may_be_equal || type_of(other) == TermTable::kLocal || (other >= one && is_distinct(other)))
          continue;
        step.goals.push_back(terms_.compound("\\==", {terms_.variable(one), terms_.variable(other)}));
      }
    }
  }

  void finish() {
    steps_.count_try(mode_);
    Step step = start_;
    step.guards += mode_.guards;
    bool is_news = false;
    for (const TermId pattern : mode_.goals)
      is_news |= !contains(whole_.goals, step.goals.emplace_back(terms_.substitute(pattern, values_)));
    step.declarations.push_back(mode_.declaration);
    if (!is_news || !steps_.is_first_like(step)) return;
    steps_.count_goals(mode_, step);
    for (const Slot* slot : filler_.fresh) step.types.push_back(filler_.type_of(*slot));
    add_inequalities(step);
    if (step.length() <= steps_.request.most_goals) steps_.made.push_back(std::move(step));
  }

  Steps& steps_;
  TermTable& terms_ = steps_.terms;
  const Mode& mode_;
  const Step& start_;
  const Clause& whole_;
  SlotFiller filler_;
  SlotValues& values_ = filler_.values;
};

void expand_modes(Steps& steps, auto&& modes, const Step& start, const Wanted& wanted = {},
                  const SlotValues& given = {}) {
  const Clause whole = steps.clause.after(start);
  for (const Mode& mode : modes) ModeExpander(steps, mode, start, whole, given).expand(wanted);
}

Wanted new_variables_of(const Steps& steps, const Step& step) {
  return indices<std::uint32_t>(step.types.size(), steps.clause.types.size());
}

// A constant of the head may tell nothing until another goal is known, and the reverse. As in Aleph's
// clauses, it therefore goes with any mode, and that is no lookahead.
void add_head_constants(Steps& steps, const Mode& of_head) {
  const std::size_t first = steps.made.size();
  for (const std::size_t key : steps.problem.data.constant_keys)
    expand_modes(steps, std::span(&of_head, 1), {}, {}, {steps.terms.variable(key)});
  for (std::size_t at = first, end = steps.made.size(); at < end; ++at)
    expand_modes(steps, steps.bias.modes, {.goals = steps.made[at].goals});
}

void look_ahead_from(Steps& steps, const Lookahead& lookahead, const Step& start, const SlotValues& matched) {
  expand_modes(steps, lookahead.next, start, {}, matched);
  const Wanted wanted = filtered(new_variables_of(steps, start), [&](std::uint32_t variable) {
    return contains(lookahead.uses, steps.terms.variable(variable),
                    [&](std::size_t use) { return matched[use]; });
  });
  if (!wanted.empty()) expand_modes(steps, steps.bias.modes, start, wanted);
}

// Looks ahead for each way in which the patterns match goals of the step, the last one of its newest.
void match_lookahead(Steps& steps, const Lookahead& lookahead, std::size_t at, const Step& start,
                     std::size_t newest, const SlotValues& matched) {
  if (at == lookahead.after.size()) return look_ahead_from(steps, lookahead, start, matched);
  const std::span<const TermId> goals = start.goals;
  for (const TermId goal : at + 1 == lookahead.after.size() ? goals.last(newest) : goals) {
    SlotValues more = matched;
    if (steps.terms.match(lookahead.after[at], goal, more))
      match_lookahead(steps, lookahead, at + 1, start, newest, more);
  }
}

void look_ahead_from_each(Steps& steps) {
  // For each step, how many of its goals came with its last mode.
  auto newest = transformed(steps.made, [](const Step& step) { return step.goals.size(); });
  for (std::size_t at = 0; at < steps.made.size(); ++at) {
    if (steps.made[at].declarations.size() > steps.problem.settings.max_lookahead) break;
    const Step start = steps.made[at];
    for (const Lookahead& lookahead : steps.bias.lookaheads)
      match_lookahead(steps, lookahead, 0, start, newest[at],
                      SlotValues(lookahead.names.size(), TermTable::kUnbound));
    while (newest.size() < steps.made.size())
      newest.push_back(steps.made[newest.size()].goals.size() - start.goals.size());
  }
}

// A mode such as +X < +Y compares two things that nothing else links. So a linked query may also take a
// goal that brings in the second, together with the comparison.
void add_bridges(Steps& steps, const Wanted& own) {
  const auto key_types = std::span(steps.bias.start.types).first(steps.bias.keys);
  const auto needs_object = [&](const Slot& slot) {
    return slot.kind == Slot::Kind::Input &&
           std::ranges::find_first_of(slot.types, key_types) == slot.types.end();
  };
  const auto is_plain = [](const Mode& mode) {
    return !mode.generator && std::ranges::none_of(mode.slots, &Slot::is_constant);
  };
  std::vector<std::reference_wrapper<const Mode>> links;
  for (const Mode& mode : steps.bias.modes) {
    if (is_plain(mode) && std::ranges::count_if(mode.slots, needs_object) > 1) links.emplace_back(mode);
  }
  if (links.empty()) return;
  const std::size_t linked = steps.made.size();
  const auto take_later = [&] {
    std::vector<Step> taken(steps.made.begin() + static_cast<std::ptrdiff_t>(linked), steps.made.end());
    steps.made.resize(linked);
    return taken;
  };
  expand_modes(steps, std::views::filter(steps.bias.modes, is_plain), {});
  for (const Step& other : take_later()) {
    if (!other.types.empty()) expand_modes(steps, links, other, new_variables_of(steps, other));
  }
  for (const Step& bridge : take_later()) {
    if (std::ranges::find_first_of(own, variables_of(steps.terms, bridge.goals)) != own.end())
      steps.made.push_back(bridge);
  }
}

}  // namespace

std::vector<Step> Refiner::refine(const Clause& clause, const ExampleList& examples,
                                  const Request& request) const {
  Steps steps{problem_, bias_, clause, request, {problem_.engine, examples, request.constants}};
  const bool must_link = request.stays_linked && clause.goals.size() > start().goals.size();
  const std::size_t first_own = must_link ? start().types.size() : clause.types.size();
  const Wanted own = indices<std::uint32_t>(clause.types.size() - first_own, first_own);
  if (must_link && own.empty()) return {};
  expand_modes(steps, bias_.modes, {}, own);
  if (bias_.head_constant && !must_link) add_head_constants(steps, *bias_.head_constant);
  look_ahead_from_each(steps);
  if (must_link) add_bridges(steps, own);
  return std::move(steps.made);
}

std::vector<Clause> Refiner::queries_for(const Clause& clause, std::span<const Step> steps) const {
  const TermTable& terms = problem_.terms;
  const Parts parts = parts_of(terms, clause, bias_.keys);
  return transformed(steps, [&](const Step& step) {
    Clause query{clause.head, parts.linked_to(clause.goals, variables_of(terms, step.goals))};
    append(query.goals, step.goals);
    return query;
  });
}

}  // namespace hotpack::learn
