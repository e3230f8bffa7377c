// Operators, counters, and the flags that the engine itself reads. The other flags are in library/flags.pl.
#include "wam/builtins/registry.hpp"
#include "wam/local/local_state.hpp"

namespace hotpack::wam {
namespace {

const auto kStartTime = std::chrono::steady_clock::now();

Syntax& changeable_syntax(Machine& machine) {
  std::unique_ptr<Syntax>& local = machine.local().syntax;
  if (!local) local = std::make_unique<Syntax>(machine.database.syntax());
  return *local;
}

void check_operator_name(Machine& machine, Cell name, const Operator& definition) {
  if (expect_atom(machine, name) == atoms::kComma) permission_error(machine, "modify", "operator", name);
  const bool reserved = name == atoms::kNil || name == atoms::kCurly || name == atoms::kBar;
  const Fixity rival = definition.fixity == Fixity::Infix ? Fixity::Postfix : Fixity::Infix;
  const bool clashes = definition.priority > 0 && definition.fixity != Fixity::Prefix &&
                       machine.syntax().find(name, rival) != nullptr;
  if (reserved || clashes) permission_error(machine, "create", "operator", name);
}

bool define_operator(Machine& machine, const Cell* args) {
  const std::int64_t priority = expect_integer(machine, args[0]);
  if (priority < 0 || priority > Operator::kMaxPriority) domain_error(machine, "operator_priority", args[0]);
  const auto definition =
      Operator::of_type(name_of(machine, expect_atom(machine, args[1])), static_cast<int>(priority));
  if (!definition) domain_error(machine, "operator_specifier", args[1]);
  const std::vector<Cell> names =
      deref(args[2]).is_list() ? expect_list(machine, args[2]) : std::vector{deref(args[2])};
  for (const Cell name : names) check_operator_name(machine, name, *definition);
  for (const Cell name : names) {
    // The table is at most seven eighths full, and is copied when it grows.
    if (!machine.syntax().operators().contains(name)) machine.spend_memory(4 * sizeof(Syntax::Definitions));
    changeable_syntax(machine).define(name, *definition);
  }
  return true;
}

// '$operators'(-List), of op(Priority, Type, Name).
bool operators(Machine& machine, const Cell* args) {
  std::vector<Cell> items;
  for (const auto& [name, definitions] : machine.syntax().operators()) {
    for (const Operator& definition : definitions) {
      if (definition.priority == 0) continue;
      items.push_back(
          make_term(machine.heap, machine.atoms.intern("op"),
                    {Cell::integer(definition.priority), machine.atoms.intern(definition.type()), name}));
    }
  }
  machine.charge_bulk(items.size());
  return machine.unify(args[0], make_list(machine.heap, items));
}

bool set_double_quotes(Machine& machine, const Cell* args) {
  const auto* const meaning = std::ranges::find(kDoubleQuotesNames, expect_atomic_text(machine, args[0]));
  if (meaning == kDoubleQuotesNames.end()) return false;
  changeable_syntax(machine).set_double_quotes(DoubleQuotes(meaning - kDoubleQuotesNames.begin()));
  return true;
}

bool set_unknown(Machine& machine, const Cell* args) {
  const auto* const meaning = std::ranges::find(kUnknownNames, expect_atomic_text(machine, args[0]));
  if (meaning == kUnknownNames.end()) return false;
  machine.local().unknown = Unknown(meaning - kUnknownNames.begin());
  return true;
}

// '$engine_flags'(-DoubleQuotes, -Unknown, -Dialect)
bool engine_flags(Machine& machine, const Cell* args) {
  return machine.unify(args[0], machine.atoms.intern(
                                    kDoubleQuotesNames[std::size_t(machine.syntax().double_quotes())])) &&
         machine.unify(args[1], machine.atoms.intern(kUnknownNames[std::size_t(machine.unknown())])) &&
         machine.unify(args[2], machine.atoms.intern(machine.syntax().is_swi() ? "swi" : "hotpack"));
}

}  // namespace

void add_settings(Registry& registry) {
  registry.effect("op", 3, define_operator);
  registry.core("$operators", 1, operators);
  registry.core("$engine_flags", 3, engine_flags);
  registry.effect("$set_double_quotes", 1, set_double_quotes);
  registry.effect("$set_unknown", 1, set_unknown);
  registry.effect("$inferences", 1, [](Machine& machine, const Cell* args) {
    return machine.unify(args[0], Cell::integer(machine.inferences()));
  });
  registry.effect("$wall_milliseconds", 1, [](Machine& machine, const Cell* args) {
    const auto passed = std::chrono::steady_clock::now() - kStartTime;
    return machine.unify(args[0], Cell::integer(passed / std::chrono::milliseconds(1)));
  });
  registry.effect("$set_seed", 1, [](Machine& machine, const Cell* args) {
    machine.local().random.seed(static_cast<std::uint64_t>(expect_integer(machine, args[0])));
    return true;
  });
}

}  // namespace hotpack::wam
