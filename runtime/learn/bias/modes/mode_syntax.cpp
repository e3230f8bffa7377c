#include "runtime/learn/bias/modes/mode_syntax.hpp"

namespace hotpack::learn {
namespace {

Term add_slot(Mode& mode, Slot slot) {
  // Slots are filled by recursion.
  constexpr std::size_t kMaxSlots = 256;
  if (mode.slots.size() == kMaxSlots)
    throw_at(mode.place, "a mode may have at most {} variables and constants to choose", kMaxSlots);
  if (slot.name == "_") slot.name = fmt::format("{}{}", Slot::kUnnamed, mode.slots.size());
  return Term::variable(mode.slots.emplace_back(std::move(slot)).name);
}

void set_literals(TermTable& terms, Mode& mode, const Term& body, std::vector<std::string> names) {
  mode.literals = body.conjuncts();
  for (const Term& goal : mode.literals) {
    if (!goal.is_callable() || goal.is("!", 0))
      throw InputError(mode.place, "expected a goal in this mode, found " + goal.text());
  }
  mode.number_variables(terms, std::move(names));
}

// A variable, or a sign: alone, before a variable, or before the name of a type.
std::optional<Slot> slot_marked_by(TermTable& terms, const Term& mark) {
  using enum Slot::Kind;
  static const std::map<std::string, Slot::Kind> kSigns{
      {"+", Input}, {"-", Output}, {"\\", Output}, {"+-", Either}};
  if (mark.is_variable()) return Slot{mark.name(), Output};
  if (!mark.is_callable() || mark.arity() > 1 || !kSigns.contains(mark.name())) return std::nullopt;
  const bool is_spaced = mark.is("+", 1) && (mark[0].is("-", 1) || mark[0].is("-", 0));
  const Term& sign = is_spaced ? mark[0] : mark;
  const Term operand = sign.arity() == 1 ? sign[0] : Term::variable();
  const Slot::Kind kind = is_spaced ? Either : kSigns.at(mark.name());
  const bool is_distinct = mark.name() == "\\";
  if (operand.is_variable()) return Slot{operand.name(), kind, {}, {}, is_distinct};
  const bool is_arithmetic = operand.is("inf", 0) || operand.is("pi", 0);
  if (operand.kind() != Term::Kind::Atom || is_arithmetic) return std::nullopt;
  return Slot{"_", kind, {terms.add(operand)}, {}, is_distinct};
}

std::optional<Term> take_ace_mark(TermTable& terms, Mode& mode, const Term& part) {
  if (part.is("#", 0) || part.is("#", 1)) {
    const std::optional<std::vector<Term>> values = part.arity() == 1 ? part[0].as_list() : std::nullopt;
    if (!values) return add_slot(mode, {"_", Slot::Kind::Found});
    if (!part.is_ground()) throw InputError(mode.place, "expected constants, found " + part[0].text());
    const std::vector<TermId> listed = transformed(*values, [&](const Term& one) { return terms.add(one); });
    return add_slot(mode, {"_", Slot::Kind::Listed, {}, listed});
  }
  const std::optional<Slot> marked = slot_marked_by(terms, part);
  if (!marked || is_anonymous(part)) return std::nullopt;
  const auto known = std::ranges::find(mode.slots, marked->name, &Slot::name);
  if (known == mode.slots.end()) return add_slot(mode, *marked);
  if (known->kind == Slot::Kind::Output) known->kind = marked->kind;
  known->is_distinct |= marked->is_distinct;
  return Term::variable(known->name);
}

Generator parse_generator(const Term& term, const Place& place) {
  constexpr std::size_t kUsualExamples = 100;
  constexpr std::size_t kUsualPerExample = 1000;
  if (!term.is(":", 2)) throw InputError(place, "expected #(Examples * Values * Variable: Goal, Literal)");
  const Term& left = term[0];
  if (!left.is("*", 2)) return {kUsualExamples, kUsualPerExample, left, term[1]};
  if (!left[0].is("*", 2)) return {kUsualExamples, bound_in(left[0], place, 1), left[1], term[1]};
  return {bound_in(left[0][0], place, 1), bound_in(left[0][1], place, 1), left[1], term[1]};
}

// A colon binds more tightly than a comparison, so 5: +X < +Y reads as (5: +X) < +Y.
Term with_count_outermost(const Term& term) {
  if (term.arity() != 2 || term.is(":", 2) || term.is("#", 2) || !term[0].is(":", 2) ||
      !term[0][0].as_integer())
    return term;
  return Term::compound(":", {term[0][0], Term::compound(term.name(), {term[0][1], term[1]})});
}

}  // namespace

Mode parse_rmode(TermTable& terms, const Term& declared, const Place& place, std::vector<std::string> names) {
  Mode mode{place};
  Term body = with_count_outermost(declared);
  if (body.is(":", 2) && (body[0].is_number() || body[0].is("inf", 0))) {
    mode.most_uses = bound_in(body[0], place);
    body = Term(body[1]);
  }
  if (body.is("#", 2)) {
    const Generator& generator = mode.generator.emplace(parse_generator(body[0], place));
    for (const Term& variable : generator.pattern.variables())
      add_slot(mode, {variable.name(), Slot::Kind::Generated});
    body = Term(body[1]);
  }
  set_literals(terms, mode, body.replace([&](const Term& part) { return take_ace_mark(terms, mode, part); }),
               std::move(names));
  return mode;
}

Mode parse_modeb(TermTable& terms, const Term& literal, const Place& place) {
  Mode mode{place};
  std::vector<std::string> type_names;
  const auto take_mark = [&](const Term& part) -> std::optional<Term> {
    if (part.is_variable()) return Term::variable();
    if (part.is("#", 1)) return add_slot(mode, {"_", Slot::Kind::Found});
    if (!part.is("+", 1) && !part.is("-", 1)) return std::nullopt;
    // Aleph gives equal values one variable, so an output may be one that the clause has.
    const Slot::Kind kind = part.is("+", 1) ? Slot::Kind::Input : Slot::Kind::Either;
    return add_slot(mode, {"_", kind, {terms.add(part[0], type_names)}});
  };
  set_literals(terms, mode, literal.replace(take_mark), {});
  mode.type_variables = type_names.size();
  return mode;
}

Term as_source_of_values(const Term& goal) {
  constexpr std::array kComparisons{
      "<", ">", "=<", ">=", "=:=", "=\\=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>="};
  const bool compares = goal.arity() == 2 && contains(kComparisons, goal.name());
  const auto is_constant = [](const Term& side) {
    return side.is_variable() && side.name().starts_with(Slot::kUnnamed);
  };
  return compares && (is_constant(goal[0]) || is_constant(goal[1])) ? Term::compound("=", {goal[0], goal[1]})
                                                                    : goal;
}

std::vector<Term> signatures_of(const Term& goal, const Settings& settings) {
  std::vector<Term> signatures;
  for (const auto& [term, place] : settings.declarations) {
    if (settings.typed_language && term.is("type", 1) && term[0].is(goal.name(), goal.arity()))
      signatures.push_back(term[0]);
  }
  return signatures;
}

std::vector<TypedVariable> typed_variables_of(const Term& goal, const Term& signature) {
  std::vector<TypedVariable> typed;
  for (std::vector<std::pair<Term, Term>> pending{{goal, signature}}; !pending.empty();) {
    const auto [part, type] = pending.back();
    pending.pop_back();
    if (part.is_variable()) typed.push_back({part, type});
    if (!type.is(part.name(), part.arity())) continue;
    for (std::size_t at = part.arity(); at-- > 0;) pending.emplace_back(part[at], type[at]);
  }
  return typed;
}

Term with_keys(const Problem& problem, const Term& goals, std::span<const Term> keep) {
  std::size_t anonymous = 0;
  const Term named = with_variables(goals, [&](const Term& variable) {
    return is_anonymous(variable) ? Term::variable(fmt::format("_Any{}", ++anonymous)) : variable;
  });
  Substitution keys;
  for (const Term& goal : goals_called_by(named)) {
    for (const Term& signature : signatures_of(goal, problem.settings)) {
      for (const auto& [key, type] : problem.data.keys) {
        const std::size_t at = index_of(signature.arguments(), type);
        if (type.is_ground() && at < goal.arity() && goal[at].is_variable() && !contains(keep, goal[at]))
          keys.bind(goal[at].name(), key);
      }
    }
  }
  return keys.apply(named);
}

std::string objection_to(const Problem& problem, std::span<const Term> goals) {
  for (const Term& goal : goals) {
    if (calls(goal, problem.data.target.head)) return indicator_of(goal) + " is what is to be learned";
    if (!problem.engine.is_defined(goal.name(), goal.arity())) return indicator_of(goal) + " is not defined";
  }
  return "";
}

}  // namespace hotpack::learn
