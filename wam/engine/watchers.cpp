#include "wam/engine/watchers.hpp"

namespace hotpack::wam {

Watchers::Watchers(gc::Heap& heap, Stacks& stacks)
    : ScopedRootSource(heap),
      heap_(heap),
      stacks_(stacks),
      header_(*new(heap.pinned().data()) Header()),
      all_(reinterpret_cast<Variable*>(&header_ + 1),
           (heap.pinned().size_bytes() - sizeof(Header)) / sizeof(Variable)) {}

void Watchers::set_attributes(Cell variable, Cell attributes) {
  if (Cell* const known = attributes_of(variable)) return stacks_.assign(*known, attributes);
  const auto count = static_cast<std::size_t>(header_.variables.as_int());
  if (count + 1 == all_.size()) throw std::bad_alloc();
  if (count == 0) stacks_.mark_trail(header_.mark);
  Variable& made = all_[count];
  made = {Cell::ref(&made.value), attributes, Cell::ref(&made.is_taken)};
  stacks_.assign(header_.variables, Cell::integer(header_.variables.as_int() + 1));
  stacks_.bind(variable, made.value);
}

void Watchers::drop_cleanup() {
  while (has_cleanups() && cleanups_.back().choice >= stacks_.choice) cleanups_.pop_back();
}

std::span<const Cell> Watchers::unmarked_trail() const {
  const std::span<const Cell> trail = stacks_.trail();
  return {std::ranges::find(trail.rbegin(), trail.rend(), Cell::ref(&header_.mark)).base(), trail.end()};
}

Watchers::Variable* Watchers::woken_by(Cell entry) const {
  if (attributes_of(entry) == nullptr) return nullptr;
  Variable& variable = variable_at(entry.address());
  return entry.address() == &variable.value && variable.is_taken.is_ref() &&
                 variable.attributes != atoms::kNil
             ? &variable
             : nullptr;
}

bool Watchers::has_woken() {
  // A mark costs more than looking at a few entries again.
  constexpr std::size_t kEntriesWorthMarking = 6;
  if (is_cleanup_due()) return true;
  if (!has_variables()) return false;
  const std::span<const Cell> entries = unmarked_trail();
  if (std::ranges::any_of(entries, [&](Cell entry) { return woken_by(entry) != nullptr; })) return true;
  if (entries.size() >= kEntriesWorthMarking) stacks_.mark_trail(header_.mark);
  return false;
}

Cell Watchers::take_bindings() {
  if (!has_variables()) return atoms::kNil;
  TermStack bindings;
  for (const Cell entry : unmarked_trail()) {
    Variable* const variable = woken_by(entry);
    if (variable == nullptr) continue;
    bindings.push_back(make_term(heap_, atoms::kMinus, {variable->attributes, variable->value}));
    stacks_.bind(variable->is_taken, atoms::kTrue);
  }
  stacks_.mark_trail(header_.mark);
  return make_list(heap_, bindings);
}

std::optional<OwnedTerm> Watchers::take_cleanup() {
  if (!is_cleanup_due()) return std::nullopt;
  OwnedTerm goal = std::move(cleanups_.back().goal);
  cleanups_.pop_back();
  return goal;
}

void Watchers::add_roots(gc::RootSet& roots) {
  roots.add_term(header_.limits);
  roots.add_term(header_.scratch);
  roots.add_term(header_.globals);
  for (Variable& variable : all_.first(static_cast<std::size_t>(header_.variables.as_int()))) {
    roots.add_term(variable.value);
    roots.add_term(variable.attributes);
  }
}

}  // namespace hotpack::wam
