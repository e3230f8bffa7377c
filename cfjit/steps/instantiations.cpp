#include "cfjit/steps/instantiations.hpp"

namespace hotpack::cfjit {

wam::ConflictSet Instantiations::inputs(Cell goal, const PathState& path) const {
  wam::ConflictSet levels = shared_level(path.depth);
  wam::for_each_slot(goal, [&](std::uint32_t number) {
    if (number < path.variables)
      levels |= known_[number].state == State::Unknown ? path.unknown : known_[number].level;
  });
  return levels;
}

PathState Instantiations::advance(Cell goal, bool is_head, const wam::Table* table, bool is_memoised,
                                  std::uint32_t variables, PathState path) {
  const wam::ConflictSet level = level_of(path.depth);
  const bool grounds = is_head || table != nullptr || is_memoised;
  // A head has one solution, so it is in no conflict set.
  const Known fresh{grounds ? State::Ground : State::Unknown, is_head ? 0 : level};
  std::fill(known_.begin() + path.variables, known_.begin() + variables, fresh);
  for (std::size_t column = 0; table != nullptr && column < table->arity(); ++column) {
    const Cell argument = goal.argument(column);
    if (argument.is_slot() && state(argument, path) == State::Fresh &&
        table->has_only_plain_numbers(column)) {
      known_[argument.slot_number()].state = State::PlainNumber;
    }
  }
  wam::for_each_slot(goal, [&](std::uint32_t number) {
    if (known_[number].state == State::Unknown) path.unknown |= level;
  });
  return {variables, path.depth + 1, path.unknown};
}

}  // namespace hotpack::cfjit
