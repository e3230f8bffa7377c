#include "runtime/learn/bias/constraints.hpp"

#include <numeric>

#include "runtime/learn/bias/variable_numbers.hpp"

namespace hotpack::learn {

Constraints::Constraints(TermTable& terms, const Declarations& declared, asp::Facts& known,
                         std::vector<asp::Statement> statements)
    : terms_(terms), declared_(declared), known_(known), about_programs_(predicates_of_programs(terms)) {
  for (const asp::Statement& statement : statements) read_.merge(asp::predicates_read_by(terms, statement));
  std::vector<asp::Statement> checks = asp::take_dependents(terms, statements, about_programs_);
  describe_limits(terms, declared, read_, known);
  if (const std::optional<Place> broken = known.derive(asp::stratify(terms, std::move(statements))))
    throw InputError(*broken, "this constraint rules out every program");
  read_bans();

  asp::Predicates about_literals = predicates_of_literals(terms);
  look_at_literals_ = asp::have_any_in_common(read_, about_literals);
  std::vector<asp::Statement> others = checks;
  may_demand_literals_ = asp::have_any_in_common(
      read_, predicates_named(terms, {{"body_size", 2}, {"size", 1}, {"singleton", 1}}));
  for (const asp::Statement& statement : asp::take_dependents(terms, others, about_literals))
    may_demand_literals_ |= !asp::is_monotone(terms, statement, about_literals);
  look_at_numbers_ = may_look_at_numbers(terms, known, checks, declared.head.arity);
  strata_ = asp::stratify(terms, std::move(checks));
}

// All variables but the head's look alike in it.
Literal Constraints::pattern_of(Literal literal) const {
  for (std::size_t at = 0; at < literal.arity(); ++at)
    literal = literal.with(at, std::min(literal[at], declared_.head.arity));
  return literal;
}

// A literal that is bad under only some numberings is there to break a symmetry, and bans no rule.
void Constraints::read_bans() {
  HashMap<TermId, std::vector<std::size_t>> by_name;
  for (std::size_t place = 0; place < declared_.predicates.size(); ++place)
    by_name[terms_.add_ground(Term::atom(declared_.predicates[place].name))].push_back(place);
  HashSet<Literal> bad;
  for (const asp::Predicate& predicate : predicates_named(terms_, {{"bad_body", 2}, {"bad_body", 3}})) {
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
      (is_whole ? facts.derive(strata_) : facts.derive(strata_, about_programs_)).has_value();
  return verdicts_[key] = verdict;
}

// Popper has a rule under every numbering of its variables, and one that is allowed is enough.
bool Constraints::is_broken_however_numbered(std::span<const Body> program, std::size_t first_clause,
                                             bool is_whole) {
  if (strata_.empty() || !is_broken(program, first_clause, is_whole)) return false;
  if (!look_at_numbers_) return true;
  std::vector<Body> renamed(program.begin(), program.end());
  for (std::size_t place = 0; place < program.size(); ++place) {
    Literal::Renaming names;
    std::iota(names.begin(), names.end(), 0);
    const auto own = std::span(names).subspan(
        declared_.head.arity,
        static_cast<std::size_t>(std::popcount(variables_of(program[place]) >> declared_.head.arity)));
    constexpr std::size_t kMostNumberings = 720;
    for (std::size_t tried = 1; tried < kMostNumberings && std::ranges::next_permutation(own).found;
         ++tried) {
      std::ranges::transform(program[place], renamed[place].begin(),
                             [&](Literal literal) { return literal.renamed(names); });
      if (!is_broken(renamed, first_clause, is_whole)) return false;
    }
    renamed[place] = program[place];
  }
  return true;
}

bool Constraints::rule_out(const Body& body, std::size_t clause) {
  return is_broken_however_numbered({&body, 1}, clause, false);
}

bool Constraints::allow(std::span<const Body> program) {
  return !is_broken_however_numbered(program, 0, true);
}

}  // namespace hotpack::learn
