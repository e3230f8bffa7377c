#include "runtime/learn/search/refiner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/column_constants.hpp"
#include "runtime/learn/language/thresholds.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// By slot.
using SlotValues = absl::InlinedVector<TermId, 12>;

// Variables of which a step must use one. Without any, each step will do.
using Wanted = std::span<const TermId>;

template <typename Range>
bool contains(const Range& range, std::uint32_t value) {
  return std::ranges::find(range, value) != range.end();
}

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

bool has_constants(const NumberedMode& mode) { return !mode.listed.empty() || mode.generated || mode.found; }

}  // namespace

// The candidates of one context, as they are made.
class Refiner::Enumeration {
 public:
  Enumeration(Refiner& refiner, const Context& context, const ExampleList& examples, const Request& request)
      : refiner_(refiner),
        terms_(refiner.terms_),
        context_(context),
        request_(request),
        constants_(refiner.knowledge_, terms_, examples, request.constants) {}

  std::vector<Candidate> run();

 private:
  friend class ModeExpander;

  TermIds variables_between(std::size_t first, std::size_t end) const {
    TermIds variables;
    while (first < end) variables.push_back(terms_.variable(first++));
    return variables;
  }
  TermIds variables_of(const Candidate& step) const {
    return variables_between(context_.types().size(), context_.types().size() + step.types.size());
  }

  bool is_first_like(const Candidate& step) {
    TermIds counted;
    for (const std::uint32_t declaration : step.declarations) {
      if (request_.tells_counts_apart && refiner_.numbered_.is_counted[declaration])
        counted.push_back(declaration);
    }
    return seen_.insert({step.goals, counted}).second;
  }

  void add_head_constants(const NumberedMode& of_head);
  void look_ahead_from_each();
  void match_goals(const NumberedLookahead& lookahead, std::size_t at, const Candidate& start,
                   std::size_t newest, const SlotValues& matched);
  void look_ahead(const NumberedLookahead& lookahead, const Candidate& start, const SlotValues& matched);
  void add_bridges(Wanted own);
  bool uses_any(const Candidate& step, Wanted variables) const;

  Refiner& refiner_;
  TermTable& terms_;
  const Context& context_;
  const Request& request_;
  Constants constants_;
  std::vector<Candidate> made_;
  HashSet<std::pair<TermIds, TermIds>> seen_;
  // With the repeats, which take time too.
  std::size_t tried_ = 0;
  // Of all that have been made.
  std::size_t goals_ = 0;
};

// Fills one mode's slots in every way, to follow the goals of `start`.
class Refiner::ModeExpander {
 public:
  ModeExpander(Enumeration& enumeration, const NumberedMode& mode, const Candidate& start,
               const SlotValues& given, Wanted wanted)
      : enumeration_(enumeration),
        terms_(enumeration.terms_),
        context_(enumeration.context_),
        mode_(mode),
        declared_(*mode.declared),
        start_(start),
        wanted_(wanted),
        chosen_(given),
        types_(mode.type_variables, TermTable::kUnbound) {
    chosen_.resize(mode.names.size(), TermTable::kUnbound);
  }

  void fill() {
    const auto uses = std::ranges::count(context_.declarations(), declared_.declaration) +
                      std::ranges::count(start_.declarations, declared_.declaration);
    if (static_cast<std::size_t>(uses) < declared_.most_uses &&
        start_.length() + mode_.goals.size() - declared_.guards <= enumeration_.request_.most_goals)
      choose_variables(0, wanted_.empty());
  }

 private:
  void count_try() {
    constexpr std::size_t kTriesPerCandidate = 20;
    if (enumeration_.made_.size() <= kMaxCandidates &&
        ++enumeration_.tried_ <= kTriesPerCandidate * kMaxCandidates)
      return;
    throw InputError(
        declared_.place,
        fmt::format(
            "with this mode a node has more than {} candidates; give it types, or allow less lookahead",
            kMaxCandidates));
  }

  void count_goals(const Candidate& candidate) {
    constexpr std::size_t kMostLookaheads = 100;
    constexpr std::size_t kMostGoals = 10 * kMaxCandidates;
    enumeration_.goals_ += candidate.goals.size();
    if (candidate.declarations.size() > kMostLookaheads + 1)
      throw InputError(
          declared_.place,
          fmt::format("with this mode a candidate looks ahead more than {} times; allow less lookahead",
                      kMostLookaheads));
    if (enumeration_.goals_ > kMostGoals)
      throw InputError(
          declared_.place,
          fmt::format("with this mode the candidates of a node have more than {} goals; allow less lookahead",
                      kMostGoals));
  }

  void choose_variables(std::size_t at, bool uses_wanted) {
    count_try();
    if (at == mode_.variables.size()) {
      if (uses_wanted) choose_listed(0);
      return;
    }
    const Slot& slot = mode_.variables[at];
    if (chosen_[slot.number] != TermTable::kUnbound) return choose_variables(at + 1, uses_wanted);
    const std::span<const TermId> known = context_.types();
    const std::size_t old_count = known.size() + start_.types.size();
    // A new variable makes the more general test, which so wins a tie.
    if (slot.kind != PlaceMarker::Kind::Old) {
      chosen_[slot.number] = terms_.variable(old_count + fresh_.size());
      fresh_.push_back(&slot);
      choose_variables(at + 1, uses_wanted);
      fresh_.pop_back();
    }
    const SlotValues types_before = types_;
    for (std::size_t old = 0; old < old_count && slot.kind != PlaceMarker::Kind::New; ++old) {
      const TermId its_type = old < known.size() ? known[old] : start_.types[old - known.size()];
      if (its_type == TermTable::kAnonymous || std::ranges::all_of(slot.types, [&](TermId type) {
            return terms_.match(type, its_type, types_);
          })) {
        const TermId variable = chosen_[slot.number] = terms_.variable(old);
        choose_variables(at + 1, uses_wanted || contains(wanted_, variable));
      }
      types_ = types_before;
    }
    chosen_[slot.number] = TermTable::kUnbound;
  }

  void choose_listed(std::size_t at) {
    if (at == mode_.listed.size()) return choose_generated();
    for (const TermId value : mode_.listed[at].values) {
      chosen_[mode_.listed[at].number] = value;
      choose_listed(at + 1);
    }
  }

  Substitution chosen_by_name() const {
    Substitution values;
    for (std::size_t slot = 0; slot < chosen_.size(); ++slot) {
      if (chosen_[slot] != TermTable::kUnbound) values.bind(mode_.names[slot], terms_.term(chosen_[slot]));
    }
    return values;
  }

  // The goals may have variables of their own, besides those that have been chosen.
  Term query_after_start(std::span<const Term> goals) const {
    const Context context = context_.after(start_);
    TermIds linked;
    const std::vector<Term> named = Term::conjunction(goals).variables();
    for (const TermId value : chosen_) {
      if (value != TermTable::kUnbound && std::ranges::count(named, terms_.term(value)) > 0)
        linked.push_back(value);
    }
    std::vector<Term> body = terms_.terms(context.goals_for(linked));
    body.insert(body.end(), goals.begin(), goals.end());
    return tree::query_of(enumeration_.refiner_.data_.target.head, body);
  }

  template <typename Next>
  void with_each(TermId pattern, const std::vector<TermId>& values, Next next) {
    const SlotValues before = chosen_;
    for (const TermId value : values) {
      if (terms_.match(pattern, value, chosen_)) next();
      chosen_ = before;
    }
  }

  void choose_generated() {
    if (!mode_.generated || !declared_.generator) return choose_found();
    const Generator& generator = *declared_.generator;
    // The generator's own variables must not be taken for those of the context.
    Substitution names = chosen_by_name();
    std::vector<Term> kept;
    for (const Term& variable : Term::compound("-", {generator.pattern, generator.goal}).variables()) {
      if (const Term* const value = names.find(variable.name())) kept.push_back(*value);
      names.bind(variable.name(), Term::variable("_Own" + variable.name()));
    }
    const Term pattern = names.apply(generator.pattern);
    std::ranges::copy(pattern.variables(), std::back_inserter(kept));
    const Refiner& refiner = enumeration_.refiner_;
    const Term goal = with_keys(names.apply(generator.goal), refiner.settings_, refiner.data_.keys, kept);
    with_each(*mode_.generated,
              enumeration_.constants_.generate(pattern, query_after_start({&goal, 1}), generator.examples,
                                               generator.per_example),
              [&] { choose_found(); });
  }

  void choose_found() {
    if (!mode_.found) return finish();
    const Substitution chosen = chosen_by_name();
    std::vector<Term> goals;
    goals.reserve(declared_.goals.size());
    for (const Term& goal : declared_.goals) goals.push_back(as_source_of_values(chosen.apply(goal)));
    std::vector<Term> open;
    for (const std::uint32_t slot : terms_.variables(*mode_.found))
      open.push_back(Term::variable(mode_.names[slot]));
    with_each(*mode_.found,
              enumeration_.constants_.find(Term::compound("values", open), query_after_start(goals)),
              [&] { finish(); });
  }

  // A new variable that is marked with a backslash differs from all the others that could have its type.
  void add_inequalities(Candidate& candidate) const {
    const std::span<const TermId> known = context_.types();
    const std::size_t first_fresh = known.size() + start_.types.size();
    const auto type_of = [&](std::size_t at) {
      return at < known.size() ? known[at] : candidate.types[at - known.size()];
    };
    const auto is_distinct = [&](std::size_t at) {
      return at >= first_fresh && fresh_[at - first_fresh]->is_distinct;
    };
    const std::size_t count = first_fresh + fresh_.size();
    for (std::size_t one = first_fresh; one < count; ++one) {
      for (std::size_t other = 0; other < count && is_distinct(one); ++other) {
        const bool may_be_equal = type_of(one) == type_of(other) || !terms_.is_ground(type_of(one)) ||
                                  !terms_.is_ground(type_of(other));
        if (!may_be_equal || (other >= one && is_distinct(other))) continue;
        candidate.goals.push_back(terms_.compound(terms_.add_ground(Term::atom("\\==")),
                                                  TermIds{terms_.variable(one), terms_.variable(other)}));
      }
    }
  }

  void finish() {
    count_try();
    Candidate candidate = start_;
    candidate.guards += declared_.guards;
    bool is_news = false;
    for (const TermId pattern : mode_.goals) {
      const TermId goal = terms_.substitute(pattern, chosen_);
      is_news |= !contains(context_.goals(), goal) && !contains(candidate.goals, goal);
      candidate.goals.push_back(goal);
    }
    candidate.declarations.push_back(static_cast<std::uint32_t>(declared_.declaration));
    if (!is_news || !enumeration_.is_first_like(candidate)) return;
    count_goals(candidate);
    for (const Slot* slot : fresh_) {
      TermId type = TermTable::kAnonymous;
      for (const TermId declared : slot->types)
        type = type == TermTable::kAnonymous ? terms_.substitute(declared, types_) : type;
      candidate.types.push_back(type);
    }
    add_inequalities(candidate);
    if (candidate.length() > enumeration_.request_.most_goals) return;
    enumeration_.made_.push_back(std::move(candidate));
  }

  Enumeration& enumeration_;
  TermTable& terms_;
  const Context& context_;
  const NumberedMode& mode_;
  const RefinementMode& declared_;
  const Candidate& start_;
  Wanted wanted_;
  SlotValues chosen_;
  SlotValues types_;
  absl::InlinedVector<const Slot*, 8> fresh_;
};

std::vector<Candidate> Refiner::Enumeration::run() {
  const Context& start = refiner_.start();
  const bool must_link = request_.stays_linked && context_.goals().size() > start.goals().size();
  const TermIds own =
      must_link ? variables_between(start.types().size(), context_.types().size()) : TermIds();
  if (must_link && own.empty()) return {};
  for (const NumberedMode& mode : refiner_.numbered_.modes) ModeExpander(*this, mode, {}, {}, own).fill();
  if (const auto& of_head = refiner_.numbered_.head_constant; of_head && !must_link)
    add_head_constants(*of_head);
  look_ahead_from_each();
  if (must_link) add_bridges(own);
  return std::move(made_);
}

// A constant of the head may tell nothing until another goal is known, and the reverse. As in Aleph's
// clauses, it therefore goes with any mode, and that is no lookahead.
void Refiner::Enumeration::add_head_constants(const NumberedMode& of_head) {
  const std::size_t first = made_.size();
  for (const std::size_t key : refiner_.data_.constant_keys)
    ModeExpander(*this, of_head, {}, {terms_.variable(key)}, {}).fill();
  for (std::size_t at = first, end = made_.size(); at < end; ++at) {
    const Candidate start{made_[at].goals, {}, {}};
    for (const NumberedMode& mode : refiner_.numbered_.modes) ModeExpander(*this, mode, start, {}, {}).fill();
  }
}

void Refiner::Enumeration::look_ahead_from_each() {
  // For each candidate, how many of its goals came with its last mode.
  std::vector<std::size_t> newest;
  newest.reserve(made_.size());
  for (const Candidate& candidate : made_) newest.push_back(candidate.goals.size());
  for (std::size_t at = 0;
       at < made_.size() && made_[at].declarations.size() <= refiner_.settings_.max_lookahead; ++at) {
    const Candidate start = made_[at];
    for (const NumberedLookahead& lookahead : refiner_.numbered_.lookaheads)
      match_goals(lookahead, 0, start, newest[at], SlotValues(lookahead.slots, TermTable::kUnbound));
    while (newest.size() < made_.size())
      newest.push_back(made_[newest.size()].goals.size() - start.goals.size());
  }
}

// Looks ahead for each way in which the patterns match goals of the candidate, the last one of its newest.
void Refiner::Enumeration::match_goals(const NumberedLookahead& lookahead, std::size_t at,
                                       const Candidate& start, std::size_t newest,
                                       const SlotValues& matched) {
  if (at == lookahead.after.size()) return look_ahead(lookahead, start, matched);
  const std::span<const TermId> goals = start.goals;
  for (const TermId goal : at + 1 == lookahead.after.size() ? goals.last(newest) : goals) {
    SlotValues more = matched;
    if (terms_.match(lookahead.after[at], goal, more)) match_goals(lookahead, at + 1, start, newest, more);
  }
}

void Refiner::Enumeration::look_ahead(const NumberedLookahead& lookahead, const Candidate& start,
                                      const SlotValues& matched) {
  for (const NumberedMode& mode : lookahead.next) ModeExpander(*this, mode, start, matched, {}).fill();
  TermIds wanted;
  for (const std::uint32_t slot : lookahead.uses) {
    if (contains(variables_of(start), matched[slot])) wanted.push_back(matched[slot]);
  }
  if (wanted.empty()) return;
  for (const NumberedMode& mode : refiner_.numbered_.modes)
    ModeExpander(*this, mode, start, {}, wanted).fill();
}

bool Refiner::Enumeration::uses_any(const Candidate& step, Wanted variables) const {
  return std::ranges::any_of(step.goals, [&](TermId goal) {
    return std::ranges::any_of(terms_.variables(goal), [&](std::uint32_t number) {
      return contains(variables, terms_.variable(number));
    });
  });
}

// A mode such as +X < +Y compares two things that nothing else links. So a linked query may also take a goal
// that brings in the second, together with the comparison.
void Refiner::Enumeration::add_bridges(Wanted own) {
  const std::span<const TermId> key_types = context_.types().first(context_.key_count());
  const auto needs_object = [&](const Slot& slot) {
    return slot.kind == PlaceMarker::Kind::Old &&
           std::ranges::none_of(slot.types, [&](TermId type) { return contains(key_types, type); });
  };
  std::vector<const NumberedMode*> links;
  for (const NumberedMode& mode : refiner_.numbered_.modes) {
    if (std::ranges::count_if(mode.variables, needs_object) > 1 && !has_constants(mode))
      links.push_back(&mode);
  }
  if (links.empty()) return;
  const auto take_from = [&](std::size_t first) {
    std::vector<Candidate> taken(made_.begin() + static_cast<std::ptrdiff_t>(first), made_.end());
    made_.resize(first);
    return taken;
  };
  const std::size_t linked = made_.size();
  for (const NumberedMode& mode : refiner_.numbered_.modes) {
    if (!has_constants(mode)) ModeExpander(*this, mode, {}, {}, {}).fill();
  }
  for (const Candidate& other : take_from(linked)) {
    for (const NumberedMode* link : links) {
      if (!other.types.empty()) ModeExpander(*this, *link, other, {}, variables_of(other)).fill();
    }
  }
  for (const Candidate& bridge : take_from(linked)) {
    if (uses_any(bridge, own)) made_.push_back(bridge);
  }
}

Refiner::Refiner(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                 const Language& language, const ExampleList& examples)
    : knowledge_(knowledge),
      settings_(settings),
      data_(data),
      language_(with_thresholds(with_column_constants(language, knowledge, settings, data, examples),
                                knowledge, settings, data, examples)),
      numbered_(terms_, language_, data) {}

std::vector<Candidate> Refiner::refine(const Context& context, const ExampleList& examples,
                                       const Request& request) {
  return Enumeration(*this, context, examples, request).run();
}

QueryList Refiner::queries_for(const Context& context, std::span<const Candidate> candidates) const {
  QueryList queries = no_queries();
  for (const Candidate& candidate : candidates)
    queries.add(context.goals_for(candidate.goals), candidate.goals);
  return queries;
}

}  // namespace hotpack::learn
