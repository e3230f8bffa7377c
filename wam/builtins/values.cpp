// The goals that the runtime puts into queries to get values out of them. Anywhere else they have no effect.
#include "wam/builtins/registry.hpp"

namespace hotpack::wam {
namespace {

using LastingCells = absl::InlinedVector<Cell, 8>;

LastingCells lasting_values(const Machine& machine, std::span<const Cell> terms) {
  LastingCells values;
  for (const Cell term : terms) {
    const Cell value = deref(term);
    const bool is_fleeting =
        value.is_atom() ? !machine.atoms.empty() && !machine.database.holds(value)
                        : value.is_ref() || (value.is_pointer() && machine.heap.contains(value.address()));
    values.push_back(is_fleeting ? kFleeting : value);
  }
  return values;
}

// SIZE_MAX for a term that is no natural number.
std::size_t number_in(Cell term) {
  term = deref(term);
  return term.is_int() && term.as_int() >= 0 ? static_cast<std::size_t>(term.as_int()) : SIZE_MAX;
}

// '$accumulate'([Kind(Place, Argument...), ...]), where an accumulation cannot be a step of its own.
bool accumulate(Machine& machine, const Cell* args) {
  const Folding& folding = machine.folding;
  for (Cell rest = deref(args[0]); rest.is_list(); rest = deref(rest.argument(1))) {
    machine.charge(1);
    const Cell item = deref(rest.argument(0));
    const auto* const name =
        std::ranges::find(kAccumulatorNames, item.is_struct() ? functor_of(item).name() : Cell());
    if (name == kAccumulatorNames.end()) break;
    const auto kind = AccumulatorKind(name - kAccumulatorNames.begin());
    const std::size_t place = number_in(item.argument(0));
    const std::size_t places = kind == AccumulatorKind::Log ? folding.log_count : folding.total_count;
    if (place >= places || totals_of(kind) > places - place) break;
    const LastingCells values = lasting_values(machine, item.arguments().subspan(1));
    folding.add(kind, place, values.size(),
                [&](std::size_t at) { return at < values.size() ? values[at] : kFleeting; });
  }
  return false;
}

bool aggregated(Machine& machine, const Cell* args) {
  if (machine.value_host == nullptr) return false;
  const std::span<const Cell> outputs = deref(args[2]).arguments();
  LastingCells inputs = lasting_values(machine, deref(args[1]).arguments());
  inputs.push_back(machine.model);
  const Cell* found = machine.value_host->recall(number_in(args[0]), inputs, outputs.size());
  const auto unify = [&](Cell output, Cell result) { return machine.unify(output, result); };
  return found != nullptr && std::ranges::equal(outputs, std::span(found, outputs.size()), unify);
}

}  // namespace

void add_values(Registry& registry) {
  registry.core("$accumulate", 1, accumulate);
  registry.core("$aggregated", 3, aggregated);
  registry.core("$value", 2, [](Machine& machine, const Cell* args) {
    if (machine.value_host != nullptr) machine.value_host->keep_value(number_in(args[0]), deref(args[1]));
    return true;
  });
}

}  // namespace hotpack::wam
