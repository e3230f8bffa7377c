#include "runtime/learn/bias/constraints.hpp"

#include <numeric>

#include "runtime/learn/bias/variable_numbers.hpp"

namespace hotpack::learn {
namespace {

// Merging variables never brings a count down to 0. So for that, the common `!= 1` says no more than `> 1`.
asp::Statement with_one_as_upper_bound(const TermTable& terms, asp::Statement statement) {
  for (asp::Condition& condition : statement.body) {
    for (auto& [relation, bound] : condition.guards) {
      if (relation == asp::Relation::Unequal && terms.term(bound).as_integer() == 1)
        relation = asp::Relation::Greater;
    }
  }
  return statement;
}

// Counts through the numberings of a program's variables. Returns false when it is back at the first.
bool advance_numbering(std::span<Literal::Renaming> names, std::span<const Body> program,
                       std::size_t head_arity) {
  for (std::size_t place = 0; place < program.size(); ++place) {
    const auto own = static_cast<std::size_t>(std::popcount(variables_of(program[place]) >> head_arity));
    if (std::ranges::next_permutation(std::span(names[place]).subspan(head_arity, own)).found) return true;
  }
  return false;
}

}  // namespace

Constraints::Constraints(TermTable& terms, const Declarations& declared, asp::Facts& known,
                         std::vector<asp::Statement> statements)
    : terms_(terms), declared_(declared), known_(known), about_programs_(predicates_of_programs(terms)) {
  for (const asp::Statement& statement : statements) read_.merge(asp::predicates_read_by(terms, statement));
  std::vector<asp::Statement> checks = asp::take_dependents(terms, statements, about_programs_);
  describe_limits(terms, declared, read_, known);
  if (const std::optional<Place> broken = known.derive(asp::stratify(terms, std::move(statements))))
    throw InputError(*broken, "this constraint rules out every program");
  const bool has_other_bans =
      !read_bans() || asp::have_any_in_common(about_programs_, predicates_of_bans(terms));
  if (has_other_bans) add_checks_of_bans(checks);
  study(checks);
  strata_ = asp::stratify(terms, std::move(checks));
}

void Constraints::add_checks_of_bans(std::vector<asp::Statement>& checks) {
  constexpr std::string_view kChecks =
      ":- body_literal(_, P, _, Vars), bad_body(P, Vars). :- body_literal(_, P, A, Vars), bad_body(P, A, "
      "Vars).";
  for (asp::Statement& check : asp::read_statements(kChecks, "bad_body", terms_)) {
    read_.merge(asp::predicates_read_by(terms_, check));
    checks.push_back(std::move(check));
  }
}

void Constraints::study(const std::vector<asp::Statement>& checks) {
  asp::Predicates about_literals = predicates_of_literals(terms_);
  look_at_literals_ = asp::have_any_in_common(read_, about_literals);
  std::vector<asp::Statement> others = checks;
  may_demand_literals_ = asp::have_any_in_common(
      read_, predicates_named(terms_, {{"body_size", 2}, {"size", 1}, {"singleton", 1}}));
  for (const asp::Statement& statement : asp::take_dependents(terms_, others, about_literals))
    may_demand_literals_ |= !asp::is_monotone(terms_, statement, about_literals);
  std::vector<asp::Statement> blind = checks;
  look_at_numbers_ = std::erase_if(blind, [&](const asp::Statement& statement) {
                       return may_look_at_numbers(terms_, known_, statement, declared_.head.arity);
                     }) > 0;
  blind_to_numbers_ = asp::stratify(terms_, std::move(blind));
  allow_merging_ =
      !look_at_literals_ && !look_at_numbers_ && banned_.empty() &&
      std::ranges::all_of(checks, [&](const asp::Statement& statement) {
        return asp::is_monotone(terms_, with_one_as_upper_bound(terms_, statement), about_programs_);
      });
}

// All variables but the head's look alike in it.
Literal Constraints::pattern_of(Literal literal) const {
  for (std::size_t at = 0; at < literal.arity(); ++at)
    literal = literal.with(at, std::min(literal[at], declared_.head.arity));
  return literal;
}

// Bans the literals that are bad under every numbering. Returns whether no other is bad under any.
bool Constraints::read_bans() {
  HashMap<TermId, std::vector<std::size_t>> by_name;
  for (std::size_t place = 0; place < declared_.predicates.size(); ++place)
    by_name[terms_.add_ground(Term::atom(declared_.predicates[place].name))].push_back(place);
  HashSet<Literal> bad;
  for (const asp::Predicate& predicate : predicates_of_bans(terms_)) {
    for (const TermId fact : known_.of(predicate)) {
      const std::span<const TermId> variables = terms_.arguments(terms_.arguments(fact).back());
      for (const std::size_t place : by_name[terms_.arguments(fact).front()]) {
        if (declared_.predicates[place].arity != variables.size()) continue;
        Literal literal(place, variables.size());
        for (std::size_t at = 0; at < variables.size(); ++at) {
          const auto number = static_cast<std::size_t>(terms_.term(variables[at]).as_integer().value_or(-1));
          literal = literal.with(at, std::min(number, declared_.max_vars));
        }
        if (std::popcount(literal.variables() & mask_below(declared_.max_vars)) == std::ssize(variables))
          bad.insert(literal);
      }
    }
  }
  HashMap<Literal, std::size_t> numberings;
  for (const Literal literal : bad) {
    const auto own = static_cast<std::size_t>(std::popcount(literal.variables() >> declared_.head.arity));
    if (++numberings[pattern_of(literal)] == arrangements(declared_.max_vars - declared_.head.arity, own))
      banned_.insert(pattern_of(literal));
  }
  return banned_.size() == numberings.size();
}

bool Constraints::is_broken(std::span<const Body> program, std::size_t first_clause, bool is_whole) {
  constexpr std::size_t kMostVerdicts = 1 << 18;
  Key key{(2 * first_clause) + (is_whole ? 1 : 0)};
  for (const Body& body : program) {
    key.push_back((std::uint64_t{look_at_literals_ ? body.size() : 0} << 32) | variables_of(body));
    if (look_at_literals_) {
      for (const Literal literal : body) key.push_back(literal.bits());
    } else {
      const Declarations::Types types = declared_.types_in(body);
      key.insert(key.end(), types.begin() + declared_.head.arity, types.begin() + declared_.max_vars);
    }
  }
  if (const auto known = verdicts_.find(key); known != verdicts_.end()) return known->second;
  asp::Facts facts(terms_, &known_);
  describe_program(terms_, declared_, read_, {program, first_clause, is_whole}, facts);
  if (verdicts_.size() == kMostVerdicts) verdicts_.clear();
  const bool verdict =
      (is_whole ? facts.derive(strata_) : facts.derive(blind_to_numbers_, about_programs_)).has_value();
  return verdicts_[key] = verdict;
}

// Popper has a rule under every numbering of its variables, and one that is allowed is enough.
bool Constraints::is_broken_however_numbered(std::span<const Body> program) {
  constexpr std::size_t kMostNumberings = 720;
  if (!is_broken(program, 0, true)) return false;
  if (!look_at_numbers_) return true;
  std::vector<Literal::Renaming> names(program.size());
  for (Literal::Renaming& own : names) std::iota(own.begin(), own.end(), 0);
  std::vector<Body> renamed(program.begin(), program.end());
  for (std::size_t tried = 1; advance_numbering(names, program, declared_.head.arity); ++tried) {
    if (tried == kMostNumberings) return has_given_up_ = true;
    for (std::size_t place = 0; place < program.size(); ++place)
      std::ranges::transform(program[place], renamed[place].begin(),
                             [&](Literal literal) { return literal.renamed(names[place]); });
    if (!is_broken(renamed, 0, true)) return false;
  }
  return true;
}

bool Constraints::rule_out(const Body& body, std::size_t clause) {
  return !blind_to_numbers_.empty() && is_broken({&body, 1}, clause, false);
}

// Returns the places of the recursive rules that are in some allowed program with this start. `taken` has
// those of the start.
Mask Constraints::allowed_with(std::vector<Body>& start, std::span<const Body> recursive, Mask taken) {
  Mask allowed = taken != 0 && !is_broken_however_numbered(start) ? taken : 0;
  for (std::size_t at = 0; at < recursive.size() && start.size() < declared_.max_clauses; ++at) {
    if (is_within(mask_of(at), taken) || allowed == mask_below(recursive.size())) continue;
    start.push_back(recursive[at]);
    allowed |= allowed_with(start, recursive, taken | mask_of(at));
    start.pop_back();
  }
  return allowed;
}

bool Constraints::allow(std::span<const Body> program) {
  if (strata_.empty()) return true;
  if (program.size() == 1) return !is_broken_however_numbered(program);
  std::vector start{program.front()};
  return allowed_with(start, program.subspan(1), 0) == mask_below(program.size() - 1);
}

}  // namespace hotpack::learn
