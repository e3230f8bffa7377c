#include "runtime/learn/bias/vocabulary.hpp"

#include "runtime/learn/asp/values.hpp"

namespace hotpack::learn {
namespace {

asp::Predicates predicates_of_variables(TermTable& terms) {
  return predicates_named(terms, {{"clause", 1},
                                  {"head_literal", 4},
                                  {"head_var", 2},
                                  {"body_var", 2},
                                  {"clause_var", 2},
                                  {"var_type", 3}});
}

// Adds facts, as far as some statement reads them.
class FactWriter {
 public:
  FactWriter(TermTable& terms, const asp::Predicates& read, asp::Facts& facts)
      : terms_(terms), read_(read), facts_(facts) {}

  TermId atom(const std::string& name) { return terms_.add_ground(Term::atom(name)); }
  TermId number(std::size_t value) {
    return terms_.add_ground(Term::integer(static_cast<std::int64_t>(value)));
  }
  TermId tuple(Literal literal) {
    TermIds variables;
    for (std::size_t at = 0; at < literal.arity(); ++at) variables.push_back(number(literal[at]));
    return variables.empty() ? atom("") : terms_.compound(atom(""), variables);
  }

  void add(const char* name, const TermIds& arguments) {
    const TermId id = atom(name);
    if (read_.contains({id, arguments.size()}))
      facts_.add(arguments.empty() ? id : terms_.compound(id, arguments));
  }

 private:
  TermTable& terms_;
  const asp::Predicates& read_;
  asp::Facts& facts_;
};

Literal head_literal_of(const Declarations& declared) {
  Literal head(0, declared.head.arity);
  for (std::size_t at = 0; at < head.arity(); ++at) head = head.with(at, at);
  return head;
}

// All the tuples of different variables that go on from the first `filled` arguments.
void write_tuples(FactWriter& writer, Literal literal, std::size_t filled, std::size_t variables) {
  if (filled < literal.arity()) {
    for (std::size_t variable = 0; variable < variables; ++variable) {
      if (!is_within(mask_of(variable), literal.variables(mask_below(filled))))
        write_tuples(writer, literal.with(filled, variable), filled + 1, variables);
    }
    return;
  }
  const TermId tuple = writer.tuple(literal);
  writer.add("vars", {writer.number(filled), tuple});
  for (std::size_t at = 0; at < filled; ++at) {
    writer.add("var_pos", {writer.number(literal[at]), tuple, writer.number(at)});
    writer.add("var_member", {writer.number(literal[at]), tuple});
  }
}

void write_variables(FactWriter& writer, const Declarations& declared, const Body& body, TermId clause) {
  const Mask in_body = variables_of(body);
  const Mask in_head = mask_below(declared.head.arity);
  const Declarations::Types types = declared.types_in(body);
  for (std::size_t variable = 0; is_within(mask_of(variable), in_head | in_body); ++variable) {
    const TermId number = writer.number(variable);
    writer.add("clause_var", {clause, number});
    if (is_within(mask_of(variable), in_head)) writer.add("head_var", {clause, number});
    if (is_within(mask_of(variable), in_body)) writer.add("body_var", {clause, number});
    if (types[variable] != DeclaredPredicate::kAnyType)
      writer.add("var_type", {clause, number, types[variable]});
  }
}

// What a longer body could make false is said only of a whole program.
void write_clause(FactWriter& writer, const Declarations& declared, const Body& body, TermId clause,
                  bool is_whole) {
  const TermId target = writer.atom(declared.head.name);
  const TermId arity = writer.number(declared.head.arity);
  writer.add("clause", {clause});
  writer.add("head_literal", {clause, target, arity, writer.tuple(head_literal_of(declared))});
  write_variables(writer, declared, body, clause);
  Mask seen = mask_below(declared.head.arity);
  Mask repeated = seen;
  for (const Literal literal : body) {
    writer.add("body_literal", {clause, writer.atom(declared.predicates[literal.predicate()].name),
                                writer.number(literal.arity()), writer.tuple(literal)});
    repeated |= std::exchange(seen, seen | literal.variables()) & literal.variables();
  }
  if (declared.is_recursive(body)) {
    writer.add("recursive", {});
    writer.add("recursive_clause", {clause, target, arity});
  }
  if (!is_whole) return;
  if (!declared.is_recursive(body)) writer.add("base_clause", {clause, target, arity});
  writer.add("body_size", {clause, writer.number(body.size())});
  for (Mask rest = seen & ~repeated; rest != 0; rest &= rest - 1)
    writer.add("singleton", {writer.number(static_cast<std::size_t>(std::countr_zero(rest)))});
}

}  // namespace

asp::Predicates predicates_named(TermTable& terms, std::initializer_list<Indicator> indicators) {
  asp::Predicates predicates;
  for (const auto& [name, arity] : indicators) predicates.emplace(terms.add_ground(Term::atom(name)), arity);
  return predicates;
}

asp::Predicates predicates_of_literals(TermTable& terms) {
  return predicates_named(terms, {{"body_literal", 4},
                                  {"body_size", 2},
                                  {"size", 1},
                                  {"singleton", 1},
                                  {"recursive", 0},
                                  {"recursive_clause", 3},
                                  {"base_clause", 3}});
}

asp::Predicates predicates_of_limits(TermTable& terms) {
  return predicates_named(terms,
                          {{"var", 1}, {"vars", 2}, {"var_pos", 3}, {"var_member", 2}, {"head_vars", 2}});
}

asp::Predicates predicates_of_programs(TermTable& terms) {
  asp::Predicates all = predicates_of_variables(terms);
  all.merge(predicates_of_literals(terms));
  return all;
}

asp::Predicates predicates_of_bans(TermTable& terms) {
  return predicates_named(terms, {{"bad_body", 2}, {"bad_body", 3}});
}

asp::Predicates predicates_only_in_popper(TermTable& terms) {
  return predicates_named(
      terms, {{"appears", 1},        {"appears", 2},         {"arity", 2},       {"bigger", 2},
              {"body_aux", 2},       {"body_subset", 2},     {"deffo_safe", 2},  {"direction_", 3},
              {"direction_aux", 3},  {"fixed_var_type", 2},  {"good_vars", 2},   {"head_aux", 2},
              {"head_connected", 2}, {"index", 2},           {"max_arity", 1},   {"max_size", 1},
              {"multiclause", 2},    {"not_body_subset", 2}, {"num_clauses", 2}, {"num_in_args", 2},
              {"num_recursive", 2},  {"ordered_vars", 2},    {"pi_or_rec", 0},   {"pi_or_rec_enabled", 0},
              {"pred_arg_type", 3},  {"safe_bvar", 2},       {"same_head", 2},   {"seen_arity", 1},
              {"type_mismatch", 2},  {"type_pos", 3},        {"valid_var", 2}});
}

std::size_t arrangements(std::size_t of, std::size_t taken) {
  std::size_t count = 1;
  for (std::size_t at = 0; at < taken; ++at) count *= of - at;
  return count;
}

void describe_limits(TermTable& terms, const Declarations& declared, const asp::Predicates& read,
                     asp::Facts& facts) {
  FactWriter writer(terms, read, facts);
  for (std::size_t variable = 0; variable < declared.max_vars; ++variable)
    writer.add("var", {writer.number(variable)});
  writer.add("head_vars", {writer.number(declared.head.arity), writer.tuple(head_literal_of(declared))});
  if (!asp::have_any_in_common(read,
                               predicates_named(terms, {{"vars", 2}, {"var_pos", 3}, {"var_member", 2}})))
    return;
  std::set<std::size_t> arities{declared.head.arity};
  for (const DeclaredPredicate& predicate : declared.predicates) arities.insert(predicate.arity);
  for (const std::size_t arity : arities) {
    if (arrangements(declared.max_vars, arity) * (1 + (2 * arity)) > asp::kMostFacts)
      throw Error("the bias speaks of all tuples of variables, and there are too many; lower max_vars");
    write_tuples(writer, Literal(0, arity), 0, declared.max_vars);
  }
}

void describe_program(TermTable& terms, const Declarations& declared, const asp::Predicates& read,
                      const Described& program, asp::Facts& facts) {
  FactWriter writer(terms, read, facts);
  std::size_t clause = program.first_clause;
  std::size_t size = 0;
  for (const Body& body : program.bodies) {
    write_clause(writer, declared, body, writer.number(clause++), program.is_whole);
    size += 1 + body.size();
  }
  if (program.is_whole) writer.add("size", {writer.number(size)});
}

}  // namespace hotpack::learn
