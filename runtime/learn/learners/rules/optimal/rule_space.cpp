#include "runtime/learn/learners/rules/optimal/rule_space.hpp"

namespace hotpack::learn {
namespace {

// The places of a mode whose type some mode has for at least so many inputs.
Mask places_taken(const Bias& bias, const Mode& giver, std::ptrdiff_t least) {
  Mask places = 0;
  for (const Slot& given : giver.slots) {
    const auto fits = [&](const Slot& slot) {
      return slot.kind == Slot::Kind::Input && types_agree(given.type(), slot.type());
    };
    const auto takes_it = [&](const Mode& mode) { return std::ranges::count_if(mode.slots, fits) >= least; };
    places |= std::ranges::any_of(bias.modes, takes_it) ? mask_of(given.number) : 0;
  }
  return places;
}

// The places at which a test holds.
Mask places_where(Literal literal, const auto& holds) {
  Mask places = 0;
  for (std::size_t at = 0; at < literal.arity(); ++at) places |= holds(at) ? mask_of(at) : 0;
  return places;
}

}  // namespace

RuleSpace::RuleSpace(const Task& task)
    : bias_(task.bias),
      terms_(task.terms),
      refiner_(task, task.bias),
      is_copy_(find_copies(task.engine, task.bias)) {
  for (const Mode& mode : bias_.modes) {
    const bool has_keys = !keys_.emplace_back(keys_of(task.engine, mode)).empty();
    may_start_apart_.push_back(bias_.has_directions && mode.callee.inputs == 0 &&
                               places_taken(bias_, mode, 1) != 0);
    const Mask as_two_inputs = bias_.has_directions && has_keys ? places_taken(bias_, mode, 2) : 0;
    worth_repeating_.push_back(bias_.constraints->allow_merging() ? as_two_inputs : mask_below(mode.arity()));
  }
}

// Popper bans a call that has only the head's variables, or that passes on its one or two inputs.
bool RuleSpace::is_idle_recursion(Literal literal) const {
  if (!bias_.is_recursive(literal)) return false;
  const Mask passed_on = places_where(literal, [&](std::size_t at) { return literal[at] == at; });
  return is_within(literal.variables(), mask_below(literal.arity())) ||
         (head_inputs_ != 0 && std::popcount(head_inputs_) <= 2 && is_within(head_inputs_, passed_on));
}

std::span<const Literal> RuleSpace::steps_for(TermIds types) const {
  const std::scoped_lock lock(mutex_);
  if (const auto known = steps_.find(types); known != steps_.end()) return known->second;
  std::vector<Literal> literals;
  for (const Step& step :
       refiner_.refine({.types = types}, {}, {.may_recurse = true, .most_steps = SIZE_MAX})) {
    const std::span<const std::uint32_t> variables = terms_.variables(step.goals.front());
    Literal literal(step.declarations.front(), variables.size());
    for (std::size_t at = 0; at < variables.size(); ++at) literal = literal.with(at, variables[at]);
    if (!is_copy_[literal.mode()] && !bias_.constraints->bans(literal) && !is_idle_recursion(literal))
      literals.push_back(literal);
  }
  // Here a test on the variables that there are comes before a literal that brings in more.
  std::ranges::sort(literals, [](Literal one, Literal other) {
    if (one.mode() != other.mode()) return one < other;
    return std::ranges::lexicographical_compare(one.arguments(), other.arguments());
  });
  return steps_[std::move(types)] = std::move(literals);
}

void RuleSpace::for_each_longer(const PackedBody& body, bool may_recurse, Visit visit) const {
  if (body.size() >= bias_.max_body) return;
  const Known known = at_start().with(variables_of(body));
  const Bias::Types types = bias_.types_in(body);
  const bool skips_target = has_recursion_ && (!may_recurse || bias_.is_recursive(body));
  PackedBody longer = body;
  longer.emplace_back();
  for (const Literal literal : steps_for({types.begin(), types.begin() + std::popcount(known.seen)})) {
    if (skips_target && bias_.is_recursive(literal)) break;
    if (!may_follow(known, literal) || contains(body, literal) || is_implied_by_key(literal, body)) continue;
    longer.back() = literal;
    visit(longer);
  }
}

bool RuleSpace::may_follow(Known known, Literal literal) const {
  return is_within(literal.variables(bias_.callee(literal).inputs), known.bound) &&
         ((literal.variables() & known.seen) != 0 || may_start_apart_[literal.mode()]);
}

// By a functional dependency, two literals that agree on a key make their other variables equal, and one of
// them says as much. That is of use only between variables that cannot be merged: the head's, and those of
// one literal. That literal can come first, unless both are its inputs. A recursive call needs a variable
// that is not the head's.
bool RuleSpace::is_implied_by_key(Literal literal, std::span<const Literal> body) const {
  if (keys_[literal.mode()].empty()) return false;
  const auto must_differ = [&](Mask pair) {
    const Mask in_head = pair & mask_below(bias_.keys);
    return in_head == pair || (in_head != 0 && has_recursion_) || is_within(pair, literal.variables()) ||
           std::ranges::any_of(body, [&](Literal other) { return is_within(pair, other.variables()); });
  };
  return std::ranges::any_of(body, [&](Literal twin) {
    if (twin.mode() != literal.mode() || twin == literal) return false;
    const Mask same = places_where(literal, [&](std::size_t at) { return twin[at] == literal[at]; });
    if (!is_within(worth_repeating_[literal.mode()], same) ||
        std::ranges::none_of(keys_[literal.mode()], [&](Mask key) { return is_within(key, same); }))
      return false;
    for (std::size_t at = 0; at < literal.arity(); ++at) {
      if (twin[at] != literal[at] && must_differ(mask_of(twin[at]) | mask_of(literal[at]))) return false;
    }
    return true;
  });
}

bool RuleSpace::is_reachable(const PackedBody& body) const {
  Known known = at_start();
  PackedBody order = body;
  for (auto* next = order.begin(); next != order.end(); known = known.after(*next++)) {
    auto* const found = std::find_if(next, order.end(), [&](Literal literal) {
      return may_follow(known, literal) && !is_implied_by_key(literal, {order.begin(), next});
    });
    if (found == order.end()) return false;
    std::iter_swap(next, found);
  }
  return true;
}

bool RuleSpace::is_connected(const PackedBody& body) const {
  if (!bias_.has_directions) return true;
  Parts parts(0);
  parts.add(std::views::iota(std::size_t{0}, bias_.keys));
  for (const Literal literal : body) parts.add(literal.arguments());
  return std::ranges::max(parts.of_goals()) == 0;
}

bool RuleSpace::is_whole(const PackedBody& body) const {
  return !body.empty() && is_connected(body) &&
         (!bias_.is_datalog || is_within(mask_below(bias_.keys), variables_of(body)));
}

PackedBody RuleSpace::in_running_order(const PackedBody& body) const {
  Known known = at_start();
  // The examples give all the head's variables a value, whatever their direction.
  const auto rank_of = [&](Literal literal) {
    const Callee& predicate = bias_.callee(literal);
    const Mask given =
        places_where(literal, [&](std::size_t at) { return is_within(mask_of(literal[at]), known.seen); });
    const bool is_test = given == mask_below(literal.arity());
    const bool is_lookup =
        std::ranges::any_of(keys_[literal.mode()], [&](Mask key) { return is_within(key, given); });
    // Without directions, a rule may need any of its arguments.
    const bool may_lack_input =
        !is_test && (predicate.is_impure || (!bias_.has_directions && predicate.kind == Callee::Kind::Rules));
    const Mask own = literal.variables(given) & ~mask_below(bias_.keys);
    // A table never raises an error, and may guard a rule against a value that would.
    const bool may_raise = is_test && predicate.kind == Callee::Kind::Rules;
    return std::tuple(!may_follow(known, literal), bias_.is_recursive(literal), may_lack_input, !is_test,
                      may_raise, given == 0, !is_lookup, own == 0, -std::popcount(given),
                      std::countr_zero(literal.variables(given)));
  };
  PackedBody ordered = body;
  for (auto* next = ordered.begin(); next != ordered.end(); known = known.after(*next++)) {
    auto* const best = std::ranges::min_element(next, ordered.end(), {}, rank_of);
    std::rotate(next, best, best + 1);
  }
  return ordered;
}

bool RuleSpace::is_impure(const PackedBody& body) const {
  if (!has_impure_) return false;
  Known known = at_start();
  return std::ranges::any_of(in_running_order(body), [&](Literal literal) {
    const Mask seen = std::exchange(known, known.after(literal)).seen;
    return bias_.callee(literal).is_impure && !is_within(literal.variables(), seen);
  });
}

bool RuleSpace::may_depend_on_order(const PackedBody& body) const {
  const PackedBody ordered = in_running_order(body);
  for (std::span<const Literal> rest = ordered; !rest.empty(); rest = rest.subspan(1)) {
    const Mask shared = rest.front().variables() & variables_of(rest.subspan(1));
    if (bias_.callee(rest.front()).kind == Callee::Kind::Rules && !is_within(shared, mask_below(bias_.keys)))
      return true;
  }
  return false;
}

// The variables are renamed as they occur, so that bodies that start alike have the same first goals.
Clause RuleSpace::with_goals(std::span<const Literal> ordered) {
  Literal::Renaming names{};
  std::iota(names.begin(), names.end(), 0);
  auto count = static_cast<std::uint8_t>(bias_.keys);
  Mask named = mask_below(count);
  Clause clause{bias_.start.head};
  for (const Literal literal : ordered) {
    for (const std::size_t variable : literal.arguments()) {
      if (!is_within(mask_of(variable), named)) names[variable] = count++;
      named |= mask_of(variable);
    }
    const Literal renamed = literal.renamed(names);
    TermId& goal = goals_[renamed];
    if (goal == TermTable::kAnonymous)
      goal = terms_.substitute(
          bias_.modes[literal.mode()].goals.front(),
          transformed(renamed.arguments(), [&](std::size_t one) { return terms_.variable(one); }));
    clause.goals.push_back(goal);
  }
  return clause;
}

Clause RuleSpace::counterexample(const PackedBody& body, std::size_t failing) {
  const Literal literal = body[failing];
  PackedBody ordered = in_running_order(without_literal(body, failing));
  // It comes as soon as it can, which spares the solutions of the goals after it.
  std::size_t place = 0;
  for (Mask bound = mask_below(bias_.keys); !is_within(literal.variables(), bound);)
    bound |= ordered[place++].variables();
  ordered.insert(ordered.begin() + place, literal);
  Clause clause = with_goals(ordered);
  clause.goals[place] = terms_.compound("\\+", {clause.goals[place]});
  return clause;
}

}  // namespace hotpack::learn
