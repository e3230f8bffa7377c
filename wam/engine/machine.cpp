#include "wam/engine/machine.hpp"

#include <absl/cleanup/cleanup.h>

#include "wam/engine/fixed_code.hpp"
#include "wam/engine/pair_walk.hpp"
#include "wam/local/local_state.hpp"
#include "wam/tabling/answer_tables.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::wam {
namespace {

std::size_t heap_bytes_for(const MachineOptions& options) {
  return options.heap_bytes.value_or(options.limits.memory_bytes + kRoomForPacks);
}

class LiveRegisters final : public gc::ScopedRootSource {
 public:
  LiveRegisters(gc::Heap& heap, std::span<Cell> registers, const Word** code)
      : ScopedRootSource(heap), registers_(registers), code_(code) {}

  void add_roots(gc::RootSet& roots) override {
    for (Cell& term : registers_) roots.add_term(term);
    if (code_ != nullptr) roots.add_code(*code_);
  }

 private:
  std::span<Cell> registers_;
  const Word** code_;
};

}  // namespace

Machine::Machine(const Database& shared, const MachineOptions& options)
    : heap({heap_bytes_for(options), options.native_code_bytes, options.gc_stress}, scan_bytecode),
      stacks(heap, heap_bytes_for(options), options.limits.memory_bytes, fixed::kLeaveFailing),
      database(shared),
      atoms(shared.atom_table()),
      register_file_(kRegisterCount * sizeof(Cell)),
      budget_(options.limits),
      options_(options) {
  registers = register_file_.begin<Cell>();
  context.machine = this;
  follow_database();
}

Machine::~Machine() = default;

void Machine::make_room() {
  reset();
  set_trial(false);
  // The trigger was set while that pack was alive, and may lie at the very end.
  if (heap.may_want_collection() || heap.used().size_bytes() > heap_bytes_for(options_) / 2) heap.collect();
}

void Machine::refuel() {
  const std::int64_t allowed = watchers.limits() != atoms::kNil && !is_unwinding_ && !has_deferred_stop()
                                   ? check_own_limits()
                                   : INT64_MAX;
  context.fuel = budget_.shorten(budget_.renew(context.fuel), allowed);
  if (stacks.bytes_in_use() > memory_limit()) throw Interrupt{StopCause::Memory};
  // The heap may be mostly garbage, which only a collection can tell.
  if (stacks.heap_bytes_in_use() + stacks.bytes_in_use() > memory_limit() + (memory_limit() / 8))
    heap.collect_soon();
}

void Machine::consider_collecting(std::size_t live_registers, const Word** code) {
  if (!heap.wants_collection()) return;
  const LiveRegisters roots(heap, {registers, live_registers}, code);
  heap.collect();
  if (stacks.heap_bytes_in_use() + stacks.bytes_in_use() > memory_limit()) throw Interrupt{StopCause::Memory};
}

bool Machine::unify_pointers(Cell left, Cell right) {
  WorkMeter meter(*this);
  return unify_recursively(left, right, meter);
}

bool Machine::unify_prepaid(Cell left, Cell right, std::int64_t cells) {
  WorkMeter meter(*this, cells);
  return unify_outermost(left, right,
                         [&](Cell one, Cell other) { return unify_recursively(one, other, meter); });
}

bool Machine::unify_recursively(Cell left, Cell right, WorkMeter& meter) {
  if (left.is_box() || !meter.take_free(left.arguments().size())) return unify_by_walk(left, right, meter);
  const Cell* one = left.address();
  const Cell* other = right.address();
  if (left.is_struct() && *one++ != *other++) return false;
  for (const Cell* const end = one + left.arguments().size(); one != end; ++one, ++other) {
    const auto unify_inside = [&](Cell first, Cell second) {
      return unify_recursively(first, second, meter);
    };
    if (!unify_outermost(*one, *other, unify_inside)) return false;
  }
  return true;
}

bool Machine::unify_by_walk(Cell left, Cell right, WorkMeter& meter) {
  PairWalk walk(meter);
  do {
    if (left.is_ref() || right.is_ref()) {
      unify(left, right);
    } else if (left.is_box() && right.is_box()) {
      meter.spend(box_cells(left).size());
      if (!same_box(left, right)) return false;
    } else if (left.is_compound() && right.is_compound() && functor_of(left) == functor_of(right)) {
      walk.descend(left, right);
    } else {
      return false;
    }
  } while (walk.next(left, right));
  return true;
}

bool Machine::can_unify(Cell left, Cell right) {
  left = deref(left);
  right = deref(right);
  if (left.is_ref() || right.is_ref()) return true;
  if (!left.is_pointer() || !right.is_pointer()) return left == right;
  Choice* const barrier = stacks.push_choice(fixed::kDiscard);
  const bool unifies = unify(left, right);
  stacks.unwind(barrier);
  return unifies;
}

Cell Machine::build(StoredTerm term) {
  return instantiate(heap, term.root, heap.new_variables(term.variables));
}

StoredTerm Machine::store(Cell term, Arena& arena, std::size_t& cells) {
  std::size_t paid = 0;
  CellNumbers slots;
  const Cell root = copy_term(arena, term, [&](Cell& cell) {
    cell = follow(cell);
    const std::size_t size = 1 + (cell.is_box() ? box_cells(cell).size() : cell.arguments().size());
    check_term_size(cells += size);
    charge_more(paid, cell.is_ref() && slots.is_hashed() ? WorkMeter::kCostOfRemembering : size);
    return cell.is_ref() ? Cell::slot(slots.of(cell)) : Cell();
  });
  return {root, slots.size()};
}

const Word* Machine::find_catcher(Cell ball) {
  std::size_t cells = 0;
  used_ = true;
  stop_ = {};
  is_unwinding_ = true;
  const absl::Cleanup finish = [this] { is_unwinding_ = false; };
  if (ball.has_functor(Cell::functor(atoms::kLimit, 4)) && heap.contains(ball.address())) {
    // A limit strikes once.
    ball.arguments()[1] = Cell::integer(Cell::kMaxInt);
    ball = ball.argument(2);
  }
  static_cast<StoredTerm&>(stop_.ball) = store(ball, stop_.ball.arena, cells);
  const Frame* running = stacks.frame;
  for (Choice* choice = stacks.choice; choice->alternative != fixed::kLeaveFailing;
       choice = choice->previous) {
    if (choice->alternative != fixed::kCatchMark) continue;
    // A catch/3 whose goal has exited leaves its choice point, but its frame is no ancestor of ours.
    while (running > choice->frame) running = running->parent;
    if (running != choice->frame) continue;
    abandon_from(choice);
    stacks.choice = choice;
    stacks.restore();
    const Cell copy = build(stop_.ball);
    if (!can_unify(choice->saved()[0], copy)) continue;
    stacks.pop_choice();
    stacks.pop_frame();
    unify(choice->saved()[0], copy);
    bags.resize(std::min(bags.size(), static_cast<std::size_t>(choice->saved()[2].as_int())));
    registers[0] = make_term(heap, atoms::kCall, {choice->saved()[1]});
    return fixed::kInterpret;
  }
  return fixed::kLeaveStopped;
}

}  // namespace hotpack::wam
