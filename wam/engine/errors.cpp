#include "wam/engine/errors.hpp"

#include "wam/engine/machine.hpp"

namespace hotpack::wam {
namespace {

[[noreturn]] void raise(Machine& machine, std::string_view name,
                        std::initializer_list<std::string_view> words, Cell culprit = {}) {
  std::vector<Cell> arguments;
  for (const std::string_view word : words) arguments.push_back(machine.atoms.intern(word));
  if (!culprit.is_none()) arguments.push_back(culprit);
  const Cell formal = make_term(machine.heap, machine.atoms.intern(name), arguments);
  throw Thrown{make_term(machine.heap, atoms::kError, {formal, machine.heap.new_variable()})};
}

}  // namespace

void instantiation_error(Machine& machine) { raise(machine, "instantiation_error", {}); }
void uninstantiation_error(Machine& machine, Cell culprit) {
  raise(machine, "uninstantiation_error", {}, culprit);
}
void format_error(Machine& machine, std::string_view what) { raise(machine, "format", {what}); }
void type_error(Machine& machine, std::string_view type, Cell culprit) {
  raise(machine, "type_error", {type}, culprit);
}
void domain_error(Machine& machine, std::string_view domain, Cell culprit) {
  raise(machine, "domain_error", {domain}, culprit);
}
void existence_error(Machine& machine, std::string_view kind, Cell culprit) {
  raise(machine, "existence_error", {kind}, culprit);
}
void permission_error(Machine& machine, std::string_view action, std::string_view kind, Cell culprit) {
  raise(machine, "permission_error", {action, kind}, culprit);
}
void evaluation_error(Machine& machine, std::string_view what) { raise(machine, "evaluation_error", {what}); }
void representation_error(Machine& machine, std::string_view what) {
  raise(machine, "representation_error", {what});
}
void resource_error(Machine& machine, std::string_view what) { raise(machine, "resource_error", {what}); }
void syntax_error(Machine& machine, std::string_view what) { raise(machine, "syntax_error", {what}); }

void missing_library_error(Machine& machine, Cell functor, std::span<const std::string> libraries) {
  const auto term = [&](std::string_view name, std::initializer_list<Cell> arguments) {
    return make_term(machine.heap, machine.atoms.intern(name), arguments);
  };
  TermStack names;
  for (const std::string& name : libraries) names.push_back(machine.atoms.intern(name));
  throw Thrown{term("error", {term("existence_error",
                                   {machine.atoms.intern("procedure"), make_indicator(machine, functor)}),
                              term("missing_libraries", {make_list(machine.heap, names)})})};
}

Cell make_indicator(Machine& machine, Cell functor) {
  return make_term(machine.heap, atoms::kSlash, {functor.name(), Cell::integer(functor.arity())});
}

}  // namespace hotpack::wam
