#include "runtime/learn/bias/popper/constraints.hpp"

namespace hotpack::learn {
namespace {

// Whether a statement may care which number a variable has, if it is not the head's. In doubt, it may.
struct NumberSpotter {
  bool operator()(const asp::Statement& statement) const {
    return (statement.head && has_number({*statement.head})) || sees_any(statement.body);
  }

  bool sees_any(std::span<const asp::Condition> conditions) const {
    return std::ranges::any_of(conditions, [&](const asp::Condition& condition) { return sees(condition); });
  }

  bool sees(const asp::Condition& condition) const {
    if (condition.kind == asp::Condition::Kind::Atom) return sees_in_atom(condition.term);
    if (condition.kind == asp::Condition::Kind::Comparison) {
      const auto [relation, right] = condition.guards.front();
      const bool orders = relation != asp::Relation::Equal && relation != asp::Relation::Unequal;
      return orders || has_number({condition.term, right});
    }
    return condition.function != asp::Function::Count ||
           std::ranges::any_of(condition.elements, [&](const auto& one) { return sees_any(one.conditions); });
  }

  bool sees_in_atom(TermId atom) const {
    const asp::Predicate predicate = asp::predicate_of(terms, atom);
    const std::span<const TermId> arguments = terms.arguments(atom);
    // Of a literal, the other numbers are the clause and the arity.
    if (of_programs.contains(predicate) && arguments.size() == 4) return has_number({arguments.back()});
    if (of_clauses.contains(predicate)) return false;
    return has_number({atom}) || (!of_limits.contains(predicate) && has_number(known.of(predicate)));
  }

  // Whether any of the terms has one, or an operator, which could make one.
  bool has_number(std::vector<TermId> rest) const {
    while (!rest.empty()) {
      const TermId next = rest.back();
      rest.pop_back();
      if (!asp::sign_of(terms, next).empty()) return true;
      if (terms.arguments(next).empty() && terms.term(next).as_integer() >= head_arity) return true;
      append(rest, terms.arguments(next));
    }
    return false;
  }

  TermTable& terms;
  const asp::Facts& known;
  std::int64_t head_arity;
  asp::Predicates of_limits = predicates_named(terms, {kOfLimits});
  asp::Predicates of_programs = predicates_named(terms, {kOfVariables, kOfLiterals});
  // No argument of these is a variable's number.
  asp::Predicates of_clauses =
      predicates_named(terms, {"clause/1 size/1 body_size/2 recursive_clause/3 base_clause/3"});
};

// Merging variables never brings a count down to 0. So for that, the common `!= 1` says no more than `> 1`.
auto with_one_as_upper_bound(const TermTable& terms, std::vector<asp::Condition> body) {
  for (asp::Condition& condition : body) {
    for (auto& [relation, bound] : condition.guards) {
      if (relation == asp::Relation::Unequal && terms.term(bound).as_integer() == 1)
        relation = asp::Relation::Greater;
    }
  }
  return body;
}

// Counts through the numberings of a program's variables. Returns false when it is back at the first.
bool advance_numbering(std::span<Literal::Renaming> names, std::span<const PackedBody> program,
                       std::size_t head_arity) {
  for (std::size_t place = 0; place < program.size(); ++place) {
    const auto own = static_cast<std::size_t>(std::popcount(variables_of(program[place]) >> head_arity));
    if (std::ranges::next_permutation(std::span(names[place]).subspan(head_arity, own)).found) return true;
  }
  return false;
}

}  // namespace

Constraints::Constraints(TermTable& terms, const Bias& bias, asp::Facts known,
                         std::vector<asp::Statement> statements)
    : terms_(terms), bias_(bias), known_(std::move(known)) {
  for (const asp::Statement& one : statements) read_.merge(asp::predicates_read_by(terms, one.body));
  std::vector<asp::Statement> checks = asp::take_dependents(terms, statements, about_programs_);
  Describer{terms, bias, read_, known_}.describe_limits();
  if (const std::optional<Place> broken = known_.derive(asp::stratify(terms, std::move(statements))))
    throw InputError(*broken, "this constraint rules out every program");
  if (!read_bans() || asp::have_any_in_common(about_programs_, predicates_named(terms, {kOfBans}))) {
    append(checks, asp::read_statements(":- body_literal(_, P, _, Vars), bad_body(P, Vars). "
                                        ":- body_literal(_, P, A, Vars), bad_body(P, A, Vars).",
                                        "bad_body", terms));
    read_.merge(predicates_named(terms, {kOfBans, "body_literal/4"}));
  }
  study(checks);
  strata_ = asp::stratify(terms, std::move(checks));
}

void Constraints::study(const std::vector<asp::Statement>& checks) {
  asp::Predicates about_literals = predicates_named(terms_, {kOfLiterals});
  look_at_literals_ = asp::have_any_in_common(read_, about_literals);
  std::vector<asp::Statement> others = checks;
  may_demand_literals_ =
      asp::have_any_in_common(read_, predicates_named(terms_, {"body_size/2 size/1 singleton/1"}));
  for (const asp::Statement& statement : asp::take_dependents(terms_, others, about_literals))
    may_demand_literals_ |= !asp::is_monotone(terms_, statement.body, about_literals);
  std::vector<asp::Statement> blind = checks;
  const NumberSpotter sees_numbers{terms_, known_, static_cast<std::int64_t>(bias_.keys)};
  look_at_numbers_ = std::erase_if(blind, std::cref(sees_numbers)) > 0;
  blind_to_numbers_ = asp::stratify(terms_, std::move(blind));
  const auto survives_merging = [&](const asp::Statement& statement) {
    return asp::is_monotone(terms_, with_one_as_upper_bound(terms_, statement.body), about_programs_);
  };
  allow_merging_ = !look_at_literals_ && !look_at_numbers_ && banned_.empty() &&
                   std::ranges::all_of(checks, survives_merging);
}

// All variables but the head's look alike in it.
Literal Constraints::pattern_of(Literal literal) const {
  for (std::size_t at = 0; at < literal.arity(); ++at)
    literal = literal.with(at, std::min(literal[at], bias_.keys));
  return literal;
}

// Bans the literals that are bad under every numbering. Returns whether no other is bad under any.
bool Constraints::read_bans() {
  HashMap<TermId, std::vector<std::size_t>> by_name;
  for (std::size_t place = 0; place < bias_.modes.size(); ++place)
    by_name[terms_.atom(bias_.modes[place].callee.name)].push_back(place);
  HashSet<Literal> bad;
  for (const asp::Predicate& predicate : predicates_named(terms_, {kOfBans})) {
    for (const TermId fact : known_.of(predicate)) {
      const std::span<const TermId> variables = terms_.arguments(terms_.arguments(fact).back());
      for (const std::size_t place : by_name[terms_.arguments(fact).front()]) {
        if (bias_.modes[place].arity() != variables.size()) continue;
        Literal literal(place, variables.size());
        for (std::size_t at = 0; at < variables.size(); ++at) {
          const auto number = static_cast<std::size_t>(terms_.term(variables[at]).as_integer().value_or(-1));
          literal = literal.with(at, std::min(number, bias_.max_vars));
        }
        if (std::popcount(literal.variables() & mask_below(bias_.max_vars)) == std::ssize(variables))
          bad.insert(literal);
      }
    }
  }
  HashMap<Literal, std::size_t> numberings;
  for (const Literal literal : bad) {
    const auto own = static_cast<std::size_t>(std::popcount(literal.variables() >> bias_.keys));
    if (++numberings[pattern_of(literal)] == arrangements(bias_.max_vars - bias_.keys, own))
      banned_.insert(pattern_of(literal));
  }
  return banned_.size() == numberings.size();
}

bool Constraints::is_broken(std::span<const PackedBody> program, std::size_t first_clause, bool is_whole) {
  constexpr std::size_t kMostVerdicts = 1 << 18;
  Key key{(2 * first_clause) + (is_whole ? 1 : 0)};
  for (const PackedBody& body : program) {
    key.push_back((std::uint64_t{look_at_literals_ ? body.size() : 0} << 32) | variables_of(body));
    if (look_at_literals_) {
      for (const Literal literal : body) key.push_back(literal.bits());
    } else {
      const Bias::Types types = bias_.types_in(body);
      key.insert(key.end(), types.begin() + bias_.keys, types.begin() + bias_.max_vars);
    }
  }
  if (const auto known = verdicts_.find(key); known != verdicts_.end()) return known->second;
  asp::Facts facts(terms_, &known_);
  Describer{terms_, bias_, read_, facts}.describe_program(program, first_clause, is_whole);
  if (verdicts_.size() == kMostVerdicts) verdicts_.clear();
  const bool verdict =
      (is_whole ? facts.derive(strata_) : facts.derive(blind_to_numbers_, about_programs_)).has_value();
  return verdicts_[key] = verdict;
}

// Popper has a rule under every numbering of its variables, and one that is allowed is enough.
bool Constraints::is_broken_however_numbered(std::span<const PackedBody> program) {
  constexpr std::size_t kMostNumberings = 720;
  if (!is_broken(program, 0, true)) return false;
  if (!look_at_numbers_) return true;
  std::vector<Literal::Renaming> names(program.size());
  for (Literal::Renaming& own : names) std::iota(own.begin(), own.end(), 0);
  std::vector<PackedBody> renamed(program.begin(), program.end());
  for (std::size_t tried = 1; advance_numbering(names, program, bias_.keys); ++tried) {
    if (tried == kMostNumberings) return has_given_up_ = true;
    for (std::size_t place = 0; place < program.size(); ++place)
      std::ranges::transform(program[place], renamed[place].begin(),
                             [&](Literal literal) { return literal.renamed(names[place]); });
    if (!is_broken(renamed, 0, true)) return false;
  }
  return true;
}

bool Constraints::rule_out(const PackedBody& body, std::size_t clause) {
  return !blind_to_numbers_.empty() && is_broken({&body, 1}, clause, false);
}

// Returns the places of the recursive rules that are in some allowed program with this start. `taken` has
// those of the start.
Mask Constraints::allowed_with(std::vector<PackedBody>& start, std::span<const PackedBody> recursive,
                               Mask taken) {
  Mask allowed = taken != 0 && !is_broken_however_numbered(start) ? taken : 0;
  for (std::size_t at = 0; at < recursive.size() && start.size() < bias_.max_clauses; ++at) {
    if (is_within(mask_of(at), taken) || allowed == mask_below(recursive.size())) continue;
    start.push_back(recursive[at]);
    allowed |= allowed_with(start, recursive, taken | mask_of(at));
    start.pop_back();
  }
  return allowed;
}

bool Constraints::allow(std::span<const PackedBody> program) {
  if (strata_.empty()) return true;
  if (program.size() == 1) return !is_broken_however_numbered(program);
  std::vector start{program.front()};
  return allowed_with(start, program.subspan(1), 0) == mask_below(program.size() - 1);
}

}  // namespace hotpack::learn
