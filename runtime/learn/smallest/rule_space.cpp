#include "runtime/learn/smallest/rule_space.hpp"

#include <numeric>

#include "runtime/learn/smallest/table_copies.hpp"
#include "runtime/learn/smallest/table_keys.hpp"

namespace hotpack::learn {
namespace {

bool fit_together(TermId type, TermId other) {
  return type == other || type == DeclaredPredicate::kAnyType || other == DeclaredPredicate::kAnyType;
}

std::size_t inputs_of_type(const DeclaredPredicate& taker, TermId type) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < taker.arity; ++at)
    count += is_within(mask_of(at), taker.inputs) && fit_together(type, taker.types[at]) ? 1 : 0;
  return count;
}

// The places of a predicate whose type some predicate has for at least so many inputs.
Mask places_taken(const Declarations& declared, const DeclaredPredicate& giver, std::size_t least) {
  Mask places = 0;
  for (std::size_t at = 0; at < giver.arity; ++at) {
    const auto takes_it = [&](const DeclaredPredicate& taker) {
      return inputs_of_type(taker, giver.types[at]) >= least;
    };
    places |= std::ranges::any_of(declared.predicates, takes_it) ? mask_of(at) : 0;
  }
  return places;
}

}  // namespace

// Fills in the arguments of each predicate, in every way.
class RuleSpace::Steps {
 public:
  Steps(const RuleSpace& space, const Body& body, absl::FunctionRef<void(Literal)> visit)
      : space_(space),
        declared_(space.declared_),
        body_(body),
        visit_(visit),
        known_(space.at_start().with(variables_of(body))),
        count_(static_cast<std::size_t>(std::popcount(known_.seen))),
        types_(declared_.types_in(body)) {}

  void fill(Literal literal, std::size_t at, std::size_t next_new) {
    if (at == literal.arity()) return offer(literal);
    const DeclaredPredicate& predicate = declared_.predicates[literal.predicate()];
    const bool is_input = is_within(mask_of(at), predicate.inputs);
    const Mask free = (is_input ? known_.bound : known_.seen) & ~literal.variables(mask_below(at));
    for (std::size_t variable = 0; variable < count_; ++variable) {
      if (is_within(mask_of(variable), free) && fit_together(types_[variable], predicate.types[at]))
        fill(literal.with(at, variable), at + 1, next_new);
    }
    if (!is_input && next_new < declared_.max_vars) fill(literal.with(at, next_new), at + 1, next_new + 1);
  }

  std::size_t first_new() const { return count_; }

 private:
  // Popper bans a call that has only the head's variables, or that passes on its one or two inputs.
  bool is_idle_recursion(Literal literal) const {
    if (!declared_.is_recursive(literal)) return false;
    const Mask inputs = declared_.head.inputs;
    Mask passed_on = 0;
    for (std::size_t at = 0; at < literal.arity(); ++at) passed_on |= literal[at] == at ? mask_of(at) : 0;
    return is_within(literal.variables(), mask_below(literal.arity())) ||
           (inputs != 0 && std::popcount(inputs) <= 2 && is_within(inputs, passed_on));
  }

  void offer(Literal literal) {
    if (space_.may_follow(known_, literal) && std::ranges::count(body_, literal) == 0 &&
        !space_.constraints_.bans(literal) && !is_idle_recursion(literal) &&
        !space_.has_needless_twin(literal, body_))
      visit_(literal);
  }

  const RuleSpace& space_;
  const Declarations& declared_;
  const Body& body_;
  absl::FunctionRef<void(Literal)> visit_;
  Known known_;
  std::size_t count_;
  Declarations::Types types_;
};

RuleSpace::RuleSpace(KnowledgeBase& knowledge, Bias& bias)
    : declared_(bias.declared()), constraints_(bias.constraints()) {
  for (const DeclaredPredicate& predicate : declared_.predicates) {
    keys_.push_back(keys_of(knowledge, predicate));
    may_start_apart_.push_back(declared_.has_directions && predicate.inputs == 0 &&
                               places_taken(declared_, predicate, 1) != 0);
    const Mask as_two_inputs =
        declared_.has_directions && !keys_.back().empty() ? places_taken(declared_, predicate, 2) : 0;
    worth_repeating_.push_back(constraints_.allow_merging() ? as_two_inputs : mask_below(predicate.arity));
  }
  std::vector<std::size_t> exchangeable;
  for (std::size_t place = 0; place < declared_.predicates.size(); ++place) {
    if (constraints_.ignore_name_of(place)) exchangeable.push_back(place);
  }
  for (const std::size_t place : copies_among(knowledge, declared_, exchangeable)) is_copy_[place] = true;
}

bool RuleSpace::may_follow(Known known, Literal literal) const {
  return is_within(literal.variables(declared_.predicates[literal.predicate()].inputs), known.bound) &&
         ((literal.variables() & known.seen) != 0 || may_start_apart_[literal.predicate()]);
}

// Two literals that agree on a key make their other variables equal, and one of them says as much. That is of
// use only between variables that cannot be merged: the head's, and those of one literal. That literal can
// come first, unless both are its inputs. A recursive call needs a variable that is not the head's.
bool RuleSpace::has_needless_twin(Literal literal, std::span<const Literal> body) const {
  if (keys_[literal.predicate()].empty()) return false;
  const auto must_differ = [&](Mask pair) {
    const Mask in_head = pair & mask_below(declared_.head.arity);
    return in_head == pair || (in_head != 0 && declared_.has_recursion) ||
           is_within(pair, literal.variables()) ||
           std::ranges::any_of(body, [&](Literal other) { return is_within(pair, other.variables()); });
  };
  return std::ranges::any_of(body, [&](Literal twin) {
    if (twin.predicate() != literal.predicate() || twin == literal) return false;
    Mask same = 0;
    for (std::size_t at = 0; at < literal.arity(); ++at) same |= twin[at] == literal[at] ? mask_of(at) : 0;
    if (!is_within(worth_repeating_[literal.predicate()], same) ||
        std::ranges::none_of(keys_[literal.predicate()], [&](Mask key) { return is_within(key, same); }))
      return false;
    for (std::size_t at = 0; at < literal.arity(); ++at) {
      if (twin[at] != literal[at] && must_differ(mask_of(twin[at]) | mask_of(literal[at]))) return false;
    }
    return true;
  });
}

void RuleSpace::for_each_step(const Body& body, bool may_recurse,
                              absl::FunctionRef<void(Literal)> visit) const {
  if (body.size() >= declared_.max_body) return;
  Steps steps(*this, body, visit);
  const bool skips_target = declared_.has_recursion && (!may_recurse || declared_.is_recursive(body));
  for (std::size_t predicate = 0; predicate + (skips_target ? 1 : 0) < declared_.predicates.size();
       ++predicate) {
    if (!is_copy_[predicate])
      steps.fill(Literal(predicate, declared_.predicates[predicate].arity), 0, steps.first_new());
  }
}

bool RuleSpace::is_reachable(const Body& body) const {
  Known known = at_start();
  Body order = body;
  for (auto* next = order.begin(); next != order.end(); known = known.after(*next++)) {
    auto* const found = std::find_if(next, order.end(), [&](Literal literal) {
      return may_follow(known, literal) && !has_needless_twin(literal, {order.begin(), next});
    });
    if (found == order.end()) return false;
    std::iter_swap(next, found);
  }
  return true;
}

bool RuleSpace::is_connected(const Body& body) const {
  if (!declared_.has_directions) return true;
  Mask linked = mask_below(declared_.head.arity);
  for (Mask before = 0; std::exchange(before, linked) != linked;) {
    for (const Literal literal : body)
      linked |= (literal.variables() & linked) != 0 ? literal.variables() : 0;
  }
  return is_within(variables_of(body), linked);
}

bool RuleSpace::is_whole(const Body& body) const {
  return !body.empty() && is_connected(body) &&
         (!declared_.is_datalog || is_within(mask_below(declared_.head.arity), variables_of(body)));
}

absl::InlinedVector<std::size_t, 8> RuleSpace::parts_of(const Body& body) const {
  absl::InlinedVector<std::size_t, 8> parts(body.size());
  std::iota(parts.begin(), parts.end(), 0);
  for (std::size_t later = 1; later < body.size(); ++later) {
    const Mask own = body[later].variables() & ~mask_below(declared_.head.arity);
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      if ((body[earlier].variables() & own) == 0) continue;
      const auto [kept, merged] = std::minmax({parts[earlier], parts[later]});
      std::ranges::replace(parts, merged, kept);
    }
  }
  return parts;
}

Body RuleSpace::in_running_order(const Body& body) const {
  Known known = at_start();
  // The examples give all the head's variables a value, whatever their direction.
  const auto rank_of = [&](Literal literal) {
    const DeclaredPredicate& predicate = declared_.predicates[literal.predicate()];
    Mask given = 0;
    for (std::size_t at = 0; at < literal.arity(); ++at)
      given |= is_within(mask_of(literal[at]), known.seen) ? mask_of(at) : 0;
    const bool is_test = given == mask_below(literal.arity());
    const bool is_lookup =
        std::ranges::any_of(keys_[literal.predicate()], [&](Mask key) { return is_within(key, given); });
    // Without directions, a rule may need any of its arguments.
    const bool may_lack_input =
        !is_test && (predicate.is_fickle ||
                     (!declared_.has_directions && predicate.kind == DeclaredPredicate::Kind::Rules));
    const Mask own = literal.variables(given) & ~mask_below(declared_.head.arity);
    // A table never raises an error, and may guard a rule against a value that would.
    const bool may_raise = is_test && predicate.kind == DeclaredPredicate::Kind::Rules;
    return std::tuple(!may_follow(known, literal), declared_.is_recursive(literal), may_lack_input, !is_test,
                      may_raise, given == 0, !is_lookup, own == 0, -std::popcount(given),
                      std::countr_zero(literal.variables(given)));
  };
  Body ordered = body;
  for (auto* next = ordered.begin(); next != ordered.end(); known = known.after(*next++)) {
    auto* const best = std::ranges::min_element(next, ordered.end(), {}, rank_of);
    std::rotate(next, best, best + 1);
  }
  return ordered;
}

bool RuleSpace::is_fickle(const Body& body) const {
  if (!has_fickle_) return false;
  Known known = at_start();
  return std::ranges::any_of(in_running_order(body), [&](Literal literal) {
    const Mask seen = std::exchange(known, known.after(literal)).seen;
    return declared_.predicates[literal.predicate()].is_fickle && !is_within(literal.variables(), seen);
  });
}

bool RuleSpace::may_depend_on_order(const Body& body) const {
  const Body ordered = in_running_order(body);
  for (std::span<const Literal> rest = ordered; !rest.empty(); rest = rest.subspan(1)) {
    const Mask shared = rest.front().variables() & variables_of(rest.subspan(1));
    if (declared_.predicates[rest.front().predicate()].kind == DeclaredPredicate::Kind::Rules &&
        !is_within(shared, mask_below(declared_.head.arity)))
      return true;
  }
  return false;
}

}  // namespace hotpack::learn
