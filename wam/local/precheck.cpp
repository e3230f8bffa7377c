#include "wam/local/precheck.hpp"

#include "wam/code/body.hpp"
#include "wam/engine/arithmetic.hpp"

namespace hotpack::wam {

// Each function returns false at the first thing that it has no step for, which ends the precheck.
class Precheck::Builder {
 public:
  Builder(const ClauseSource& clause, const std::function<const Table*(Cell)>& table_of,
          std::vector<Step>& steps)
      : clause_(clause),
        table_of_(table_of),
        steps_(steps),
        places_(clause.variables),
        next_register_(clause.head.size()) {}

  void run() {
    for (std::size_t position = 0; position < clause_.head.size(); ++position) {
      if (!match(static_cast<Register>(position), clause_.head[position])) return;
    }
    Cell body = clause_.body;
    for (; control_of(body) == Control::And; body = body.argument(1)) {
      if (!add_goal(body.argument(0))) return;
    }
    add_goal(body);
  }

 private:
  using Register = std::uint16_t;
  using Kind = Step::Kind;
  static constexpr std::size_t kMaxSteps = 32;
  static constexpr std::size_t kMaxArguments = 16;

  bool add(Step step) {
    if (steps_.size() == kMaxSteps) return false;
    step.inferences = inferences_;
    steps_.push_back(step);
    return true;
  }

  Register new_registers(std::size_t count) {
    return static_cast<Register>(std::exchange(next_register_, next_register_ + count));
  }
  bool is_fresh(Cell term) const { return term.is_slot() && !places_[term.slot_number()]; }

  // Empty unless it is a constant, or a variable that has occurred.
  std::optional<Register> place_of(Cell term) {
    if (term.is_slot()) return places_[term.slot_number()];
    const Register target = new_registers(1);
    return term.is_immediate() && add({.kind = Kind::Load, .operands = {target}, .value = term})
               ? std::optional(target)
               : std::nullopt;
  }

  bool match(Register source, Cell pattern) {
    if (pattern.is_slot()) {
      std::optional<Register>& place = places_[pattern.slot_number()];
      if (place) return add({.kind = Kind::Same, .operands = {source, *place}});
      place = source;
      return true;
    }
    if (pattern.is_immediate()) return add({.kind = Kind::Constant, .operands = {source}, .value = pattern});
    if (pattern.is_box() || pattern.arguments().size() > kMaxArguments) return false;
    const Register first = new_registers(pattern.arguments().size());
    const auto match_next = [&, part = first](Cell argument) mutable { return match(part++, argument); };
    return add({.kind = pattern.is_list() ? Kind::List : Kind::Structure,
                .operands = {source, first},
                .value = functor_of(pattern)}) &&
           std::ranges::all_of(pattern.arguments(), match_next);
  }

  bool add_goal(Cell goal) {
    if (control_of(goal) != Control::Goal) return false;
    const std::optional<BinaryTest> test = binary_test_of(goal);
    if (!test) return add_lookup(goal);
    if (*test == BinaryTest::unify) {
      const bool left_is_pattern = is_fresh(goal.argument(0)) || goal.argument(0).is_compound();
      const std::optional<Register> source = place_of(goal.argument(left_is_pattern ? 1 : 0));
      return source && match(*source, goal.argument(left_is_pattern ? 0 : 1));
    }
    if (!is_comparison(*test)) return false;
    const std::optional<Register> left = place_of(goal.argument(0));
    const std::optional<Register> right = place_of(goal.argument(1));
    return left && right && add({.kind = Kind::Compare, .comparison = *test, .operands = {*left, *right}});
  }

  bool add_lookup(Cell goal) {
    Step lookup{.kind = Kind::Lookup, .table = table_of_(functor_of(goal))};
    if (lookup.table == nullptr || lookup.table->arity() > kMaxColumns) return false;
    for (std::size_t column = 0; column < lookup.table->arity(); ++column) {
      const bool is_output = is_fresh(goal.argument(column));
      const std::optional<Register> place = is_output ? new_registers(1) : place_of(goal.argument(column));
      if (!place) return false;
      lookup.operands[column] = *place;
      lookup.inputs |= is_output ? 0 : column_bit(column);
    }
    ++inferences_;
    if (!add(lookup)) return false;
    for (std::size_t column = 0; column < lookup.table->arity(); ++column) {
      if ((lookup.inputs & column_bit(column)) == 0 && !match(lookup.operands[column], goal.argument(column)))
        return false;
    }
    return true;
  }

  const ClauseSource& clause_;
  const std::function<const Table*(Cell)>& table_of_;
  std::vector<Step>& steps_;
  // By variable.
  std::vector<std::optional<Register>> places_;
  std::size_t next_register_;
  std::int64_t inferences_ = 1;
};

namespace {

// Two such terms unify exactly when their cells are equal. The term is dereferenced.
bool is_interned(const Machine& machine, Cell term) {
  return !term.is_pointer() || !machine.heap.contains(term.address());
}

bool comparison_holds(BinaryTest test, std::int64_t left, std::int64_t right) {
  switch (test) {
    case BinaryTest::smaller: return left < right;
    case BinaryTest::greater: return left > right;
    case BinaryTest::smaller_equal: return left <= right;
    case BinaryTest::greater_equal: return left >= right;
    default: return (left == right) == (test == BinaryTest::equal);
  }
}

}  // namespace

Precheck::Precheck(const ClauseSource& clause, const std::function<const Table*(Cell)>& table_of) {
  Builder(clause, table_of, steps_).run();
}

[[gnu::always_inline]] inline Precheck::Verdict Precheck::look_up(const Step& step, Machine& machine,
                                                                  Cell* registers) {
  const Table& table = *step.table;
  std::array<Cell, kMaxColumns + 1> arguments;
  for (ColumnSet rest = step.inputs; rest != 0; rest &= rest - 1) {
    const int column = std::countr_zero(rest);
    arguments[column] = deref(registers[step.operands[column]]);
    if (!is_interned(machine, arguments[column])) return Verdict::Unknown;
  }
  arguments[table.arity()] = machine.model;
  const Cell* found = nullptr;
  for (auto [row, end] = table.index_for_call(step.inputs).rows_for(arguments.data()); row != end;
       row += table.width()) {
    ColumnSet rest = step.inputs;
    while (rest != 0 && row[std::countr_zero(rest)] == arguments[std::countr_zero(rest)]) rest &= rest - 1;
    if (rest == 0 && std::exchange(found, row) != nullptr) return Verdict::Unknown;
  }
  if (found == nullptr) return Verdict::Fails;
  for (ColumnSet rest = step.inputs ^ (column_bit(table.arity()) - 1); rest != 0; rest &= rest - 1)
    registers[step.operands[std::countr_zero(rest)]] = found[std::countr_zero(rest)];
  return Verdict::GoesOn;
}

[[gnu::always_inline]] inline Precheck::Verdict Precheck::run(const Step& step, Machine& machine,
                                                              Cell* registers) {
  using enum Step::Kind;
  if (step.kind == Lookup) return look_up(step, machine, registers);
  if (step.kind == Load) {
    registers[step.operands[0]] = step.value;
    return Verdict::GoesOn;
  }
  const Cell term = deref(registers[step.operands[0]]);
  const Verdict mismatch = term.is_ref() ? Verdict::Unknown : Verdict::Fails;
  if (step.kind == List) {
    if (!term.is_list()) return mismatch;
    std::copy_n(term.address(), 2, registers + step.operands[1]);
    return Verdict::GoesOn;
  }
  if (step.kind == Constant) return term == step.value ? Verdict::GoesOn : mismatch;
  if (step.kind == Structure) {
    if (!term.has_functor(step.value)) return mismatch;
    Stacks::copy_cells(term.arguments(), registers + step.operands[1]);
    return Verdict::GoesOn;
  }
  const Cell other = deref(registers[step.operands[1]]);
  if (step.kind == Compare) {
    if (!term.is_int() || !other.is_int()) return Verdict::Unknown;
    return comparison_holds(step.comparison, term.as_int(), other.as_int()) ? Verdict::GoesOn
                                                                            : Verdict::Fails;
  }
  if (term == other) return Verdict::GoesOn;
  return is_interned(machine, term) && is_interned(machine, other) ? Verdict::Fails : Verdict::Unknown;
}

bool Precheck::refutes(Machine& machine) {
  if (credit_ < 0) return false;
  Cell* const registers = machine.registers;
  for (const Step& step : steps_) {
    const Verdict verdict = run(step, machine, registers);
    if (verdict == Verdict::GoesOn) continue;
    if (verdict == Verdict::Unknown) break;
    ++credit_;
    machine.charge(step.inferences);
    return true;
  }
  --credit_;
  return false;
}

}  // namespace hotpack::wam
