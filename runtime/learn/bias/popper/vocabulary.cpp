#include "runtime/learn/bias/popper/vocabulary.hpp"

#include "runtime/learn/bias/asp/values.hpp"

namespace hotpack::learn {
namespace {

class NumberSpotter {
 public:
  NumberSpotter(TermTable& terms, const asp::Facts& known, std::size_t head_arity)
      : terms_(terms), known_(known), head_arity_(static_cast<std::int64_t>(head_arity)) {}

  bool sees(const asp::Statement& statement) const {
    return (statement.head && has_number(*statement.head)) || sees_any(statement.body);
  }

 private:
  bool sees_any(std::span<const asp::Condition> conditions) const {
    return std::ranges::any_of(conditions, [&](const asp::Condition& condition) { return sees(condition); });
  }

  bool sees(const asp::Condition& condition) const {
    using asp::Relation;
    if (condition.kind == asp::Condition::Kind::Atom) return sees_in_atom(condition.term);
    if (condition.kind == asp::Condition::Kind::Comparison) {
      const auto [relation, right] = condition.guards.front();
      return (relation != Relation::Equal && relation != Relation::Unequal) || has_number(condition.term) ||
             has_number(right);
    }
    return condition.function != asp::Function::Count ||
           std::ranges::any_of(condition.elements, [&](const auto& one) { return sees_any(one.conditions); });
  }

  bool sees_in_atom(TermId atom) const {
    const asp::Predicate predicate = asp::predicate_of(terms_, atom);
    const std::span<const TermId> arguments = terms_.arguments(atom);
    // Of a literal, the other numbers are the clause and the arity.
    if (of_programs_.contains(predicate) && arguments.size() == 4) return has_number(arguments.back());
    if (of_clauses_.contains(predicate)) return false;
    return has_number(atom) ||
           (!of_limits_.contains(predicate) &&
            std::ranges::any_of(known_.of(predicate), [&](TermId fact) { return has_number(fact); }));
  }

  // Or an operator, which could make one.
  bool has_number(TermId term) const {
    for (std::vector<TermId> rest{term}; !rest.empty();) {
      const TermId next = rest.back();
      rest.pop_back();
      if (asp::is_operator(terms_, next)) return true;
      if (terms_.arguments(next).empty() && terms_.term(next).as_integer() >= head_arity_) return true;
      append(rest, terms_.arguments(next));
    }
    return false;
  }

  TermTable& terms_;
  const asp::Facts& known_;
  std::int64_t head_arity_;
  asp::Predicates of_limits_ = predicates_named(terms_, {kOfLimits});
  asp::Predicates of_programs_ = predicates_named(terms_, {kOfVariables, kOfLiterals});
  // No argument of these is a variable's number.
  asp::Predicates of_clauses_ =
      predicates_named(terms_, {"clause/1 size/1 body_size/2 recursive_clause/3 base_clause/3"});
};

}  // namespace

bool may_look_at_numbers(TermTable& terms, const asp::Facts& known, const asp::Statement& statement,
                         std::size_t head_arity) {
  return NumberSpotter(terms, known, head_arity).sees(statement);
}

asp::Predicates predicates_named(TermTable& terms, std::initializer_list<std::string_view> lists) {
  asp::Predicates predicates;
  for (const std::string_view list : lists) {
    for (const std::string& indicator : split(list, ' '))
      predicates.emplace(terms.atom(split(indicator, '/')[0]), std::stoul(split(indicator, '/')[1]));
  }
  return predicates;
}

std::size_t arrangements(std::size_t of, std::size_t taken) {
  std::size_t count = 1;
  for (std::size_t at = 0; at < taken; ++at) count *= of - at;
  return count;
}

TermId Describer::tuple(const auto& variables) {
  TermIds numbers;
  for (const std::size_t variable : variables) numbers.push_back(number(variable));
  return terms.compound("", numbers);
}

void Describer::add(const char* name, const TermIds& arguments) {
  if (read.contains({terms.atom(name), arguments.size()})) facts.add(terms.compound(name, arguments));
}

// All the tuples of different variables that go on from the first `filled` arguments.
void Describer::describe_tuples(Literal literal, std::size_t filled) {
  if (filled < literal.arity()) {
    for (std::size_t variable = 0; variable < bias.max_vars; ++variable) {
      if (!is_within(mask_of(variable), literal.variables(mask_below(filled))))
        describe_tuples(literal.with(filled, variable), filled + 1);
    }
    return;
  }
  const TermId whole = tuple(literal.arguments());
  add("vars", {number(filled), whole});
  for (std::size_t at = 0; at < filled; ++at) {
    add("var_pos", {number(literal[at]), whole, number(at)});
    add("var_member", {number(literal[at]), whole});
  }
}

void Describer::describe_limits() {
  for (std::size_t variable = 0; variable < bias.max_vars; ++variable) add("var", {number(variable)});
  add("head_vars", {number(bias.keys), tuple(indices(bias.keys))});
  if (!asp::have_any_in_common(read, predicates_named(terms, {"vars/2 var_pos/3 var_member/2"}))) return;
  for (const std::size_t arity :
       united(sorted_distinct(transformed(bias.modes, &Mode::arity)), {bias.keys})) {
    if (arrangements(bias.max_vars, arity) * (1 + (2 * arity)) > asp::kMostFacts)
      throw Error("the bias speaks of all tuples of variables, and there are too many; lower max_vars");
    describe_tuples(Literal(0, arity), 0);
  }
}

// What a longer body could make false is said only of a whole program.
void Describer::describe_clause(const PackedBody& body, TermId clause, bool is_whole) {
  const TermId target = terms.atom(bias.heads.back().callee.name);
  const TermId arity = number(bias.keys);
  add("clause", {clause});
  add("head_literal", {clause, target, arity, tuple(indices(bias.keys))});
  const Mask in_head = mask_below(bias.keys);
  const Bias::Types types = bias.types_in(body);
  for (std::size_t variable = 0; is_within(mask_of(variable), in_head | variables_of(body)); ++variable) {
    const TermId own = number(variable);
    add("clause_var", {clause, own});
    if (variable < bias.keys) add("head_var", {clause, own});
    if (is_within(mask_of(variable), variables_of(body))) add("body_var", {clause, own});
    if (types[variable] != TermTable::kAnonymous) add("var_type", {clause, own, types[variable]});
  }
  Mask seen = in_head;
  Mask repeated = in_head;
  for (const Literal literal : body) {
    add("body_literal",
        {clause, terms.atom(bias.callee(literal).name), number(literal.arity()), tuple(literal.arguments())});
    repeated |= std::exchange(seen, seen | literal.variables()) & literal.variables();
  }
  if (bias.is_recursive(body)) {
    add("recursive", {});
    add("recursive_clause", {clause, target, arity});
  }
  if (!is_whole) return;
  if (!bias.is_recursive(body)) add("base_clause", {clause, target, arity});
  add("body_size", {clause, number(body.size())});
  for (Mask rest = seen & ~repeated; rest != 0; rest &= rest - 1)
    add("singleton", {number(std::countr_zero(rest))});
}

void Describer::describe_program(std::span<const PackedBody> bodies, std::size_t first_clause,
                                 bool is_whole) {
  std::size_t size = 0;
  for (const PackedBody& body : bodies) {
    describe_clause(body, number(first_clause++), is_whole);
    size += 1 + body.size();
  }
  if (is_whole) add("size", {number(size)});
}

}  // namespace hotpack::learn
