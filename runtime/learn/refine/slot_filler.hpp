// The heart of the refinement operator: the ways in which a mode may take the variables of a clause.
#pragma once

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {

// By the number of a mode's variable.
using SlotValues = absl::InlinedVector<TermId, 12>;

class SlotFiller {
 public:
  // `types` are those of the clause's variables. A slot that is `given` a value keeps it.
  SlotFiller(TermTable& terms, const Bias& bias, const Mode& mode, std::span<const TermId> types,
             std::span<const TermId> given = {})
      : values(given.begin(), given.end()), terms_(terms), bias_(bias), mode_(mode), types_(types) {
    values.resize(mode.names.size(), TermTable::kUnbound);
  }

  // Calls `visit()` for each way to fill the slots that are no constants. `choices(slot)` has the numbers of
  // the clause's variables that a slot may take, if their types agree.
  void fill(const auto& choices, const auto& visit, std::size_t at = 0) {
    while (at < mode_.arity() &&
           (mode_.slots[at].is_constant() || values[mode_.slots[at].number] != TermTable::kUnbound))
      ++at;
    if (at == mode_.arity()) return visit();
    const Slot& slot = mode_.slots[at];
    const auto variables = choices(slot);
    // A new variable makes the more general test, which so wins a tie.
    if (const std::size_t next = types_.size() + fresh.size();
        slot.kind != Slot::Kind::Input && next < bias_.max_vars) {
      values[slot.number] = terms_.variable(next);
      fresh.push_back(&slot);
      fill(choices, visit, at + 1);
      fresh.pop_back();
    }
    const SlotValues types_before = type_values_;
    for (const std::uint32_t variable : variables) {
      if (slot.kind == Slot::Kind::Output) break;
      if (fits(slot, types_[variable]) && (bias_.repeats_variables || !contains(taken, variable))) {
        values[slot.number] = terms_.variable(taken.emplace_back(variable));
        fill(choices, visit, at + 1);
        taken.pop_back();
      }
      if (!types_before.empty()) type_values_ = types_before;
    }
    values[slot.number] = TermTable::kUnbound;
  }

  // It may bind the variables of the slot's types.
  bool fits(const Slot& slot, TermId type) {
    if (type == TermTable::kLocal) return false;
    return type == TermTable::kAnonymous ||
           std::ranges::all_of(slot.types, [&](TermId own) { return terms_.match(own, type, type_values_); });
  }

  // Of a slot that has taken a new variable.
  TermId type_of(const Slot& slot) const {
    for (const TermId declared : slot.types) {
      if (const TermId type = terms_.substitute(declared, type_values_); type != TermTable::kAnonymous)
        return type;
    }
    return TermTable::kAnonymous;
  }

  // Of the way being visited: the slots' values, the clause's variables among those, the slots with new ones.
  SlotValues values;
  Parts::Numbers taken;
  absl::InlinedVector<const Slot*, 8> fresh;

 private:
  TermTable& terms_;
  const Bias& bias_;
  const Mode& mode_;
  std::span<const TermId> types_;
  SlotValues type_values_ = SlotValues(mode_.type_variables, TermTable::kUnbound);
};

}  // namespace hotpack::learn
