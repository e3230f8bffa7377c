// One use of a clause that is interpreted from its stored terms.
// Matching builds only the parts that a variable is bound to, and a variable gets a cell only if it needs
// one.
#pragma once

#include "wam/engine/machine.hpp"

namespace hotpack::wam {

class ClauseInstance {
 public:
  ClauseInstance(Machine& machine, std::uint32_t variables)
      : machine_(machine), values_(variables), first_built_(machine.heap.top()) {}

  // For the budget: those that it has matched or built.
  std::size_t cells_visited() const {
    return values_.size() + matched_ + static_cast<std::size_t>(machine_.heap.top() - first_built_);
  }

  // Unifies a term with a stored one.
  [[gnu::always_inline]] bool match(Cell term, Cell stored, int depth = 0) {
    if (stored.is_slot()) {
      Cell& value = values_[stored.slot_number()];
      if (!value.is_none()) return machine_.unify(term, value);
      value = term;
      return true;
    }
    return stored.is_pointer() ? match_pointer(deref(term), stored, depth) : machine_.unify(term, stored);
  }

  // For a body. A variable goal in it is still a variable, whatever it has been matched with.
  Cell build_body(Cell stored) {
    for (Cell& value : values_) {
      if (value.is_ref()) continue;
      Cell* const cell = machine_.heap.allocate(1);
      value = Cell::ref(&(*cell = value));
    }
    return build(stored);
  }

  [[gnu::always_inline]] Cell build(Cell stored, int depth = 0) {
    if (stored.is_slot()) return value_of(stored.slot_number());
    return stored.is_pointer() ? build_pointer(stored, depth) : stored;
  }

 private:
  // It recurses down to here. What lies deeper is built by a loop.
  static constexpr int kMaxDepth = 32;

  Cell value_of(std::uint32_t number) {
    Cell& value = values_[number];
    if (value.is_none()) value = machine_.heap.new_variable();
    return value;
  }

  Cell build_pointer(Cell stored, int depth) {
    if (stored.is_box() || depth == kMaxDepth)
      return substitute(machine_.heap, stored, [this](std::uint32_t number) { return value_of(number); });
    const Cell built = allocate_compound(machine_.heap, functor_of(stored));
    Cell* argument = built.arguments().data();
    for (const Cell part : stored.arguments()) *argument++ = build(part, depth + 1);
    return built;
  }

  bool match_pointer(Cell term, Cell stored, int depth) {
    if (term.is_ref() || stored.is_box() || depth == kMaxDepth) return machine_.unify(term, build(stored));
    if (term.tag() != stored.tag() || functor_of(term) != functor_of(stored)) return false;
    matched_ += stored.arguments().size();
    const Cell* argument = term.arguments().data();
    return std::ranges::all_of(stored.arguments(),
                               [&](Cell part) { return match(*argument++, part, depth + 1); });
  }

  Machine& machine_;
  // None until a variable has occurred.
  absl::InlinedVector<Cell, 16> values_;
  const Cell* first_built_;
  std::size_t matched_ = 0;
};

}  // namespace hotpack::wam
