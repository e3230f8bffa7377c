#include "wam/program/precheck.hpp"

#include "wam/code/body.hpp"
#include "wam/code/clause.hpp"

namespace hotpack::wam {

// Each function returns false at the first thing that it has no check for, which ends the precheck.
class Precheck::Builder {
 public:
  Builder(const ClauseSource& clause, const std::function<const Table*(Cell)>& table_of,
          std::vector<Check>& checks)
      : clause_(clause),
        table_of_(table_of),
        checks_(checks),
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
  using Kind = Check::Kind;
  static constexpr std::size_t kMaxChecks = 32;
  static constexpr std::size_t kMaxArguments = 16;

  bool add(Check check) {
    if (checks_.size() == kMaxChecks) return false;
    check.inferences = inferences_;
    checks_.push_back(check);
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
    std::optional<Register> part = take_apart(source, pattern);
    return part && std::ranges::all_of(pattern.arguments(),
                                       [&](Cell argument) { return match((*part)++, argument); });
  }

  // Returns the register of the first argument. Unfolded goals often take the same term apart again.
  std::optional<Register> take_apart(Register source, Cell pattern) {
    const auto earlier = std::ranges::find_if(checks_, [&](const Check& check) {
      return check.operands[0] == source && check.value == functor_of(pattern);
    });
    if (earlier != checks_.end()) return earlier->operands[1];
    const bool is_last_tail = !checks_.empty() &&
                              (checks_.back().kind == Kind::List || checks_.back().kind == Kind::Rest) &&
                              checks_.back().operands[1] + 1 == source;
    const Kind list_kind = is_last_tail ? Kind::Rest : Kind::List;
    const Register first = new_registers(pattern.arguments().size());
    const Check check{.kind = pattern.is_list() ? list_kind : Kind::Structure,
                      .operands = {source, first},
                      .value = functor_of(pattern)};
    return add(check) ? std::optional(first) : std::nullopt;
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
    Check lookup{.kind = Kind::Lookup, .table = table_of_(functor_of(goal))};
    if (lookup.table == nullptr || lookup.table->arity() > kMaxColumns) return false;
    for (std::size_t column = 0; column < lookup.table->arity(); ++column) {
      const bool is_output = is_fresh(goal.argument(column));
      const std::optional<Register> place = is_output ? new_registers(1) : place_of(goal.argument(column));
      if (!place) return false;
      lookup.operands[column] = *place;
      lookup.inputs |= is_output ? 0 : column_bit(column);
    }
    if (std::has_single_bit(lookup.inputs) && lookup.table->width() == lookup.table->arity()) {
      lookup.kind = Kind::Key;
      lookup.column = static_cast<std::uint8_t>(std::countr_zero(lookup.inputs));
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
  std::vector<Check>& checks_;
  // By variable.
  std::vector<std::optional<Register>> places_;
  std::size_t next_register_;
  std::int64_t inferences_ = 1;
};

namespace {

// Two such terms unify exactly when their cells are equal. The term is dereferenced.
bool is_interned(const gc::Heap& heap, Cell term) {
  return !term.is_pointer() || (!term.is_ref() && !heap.contains(term.address()));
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
  Builder(clause, table_of, checks_).run();
}

[[gnu::noinline, gnu::aligned(64)]] Precheck::Verdict Precheck::look_up(const Check& check, const Call& call,
                                                                        Cell* registers) {
  const Table& table = *check.table;
  std::array<Cell, kMaxColumns + 1> arguments;
  for (ColumnSet rest = check.inputs; rest != 0; rest &= rest - 1) {
    const int column = std::countr_zero(rest);
    arguments[column] = deref(registers[check.operands[column]]);
    if (!is_interned(call.heap, arguments[column])) return Verdict::Unknown;
  }
  arguments[table.arity()] = call.model;
  const Cell* found = nullptr;
  auto [row, end] = table.index_for_call(check.inputs).rows_for(arguments.data());
  if (std::cmp_greater(end - row, Table::kLongScan * table.width())) return Verdict::Unknown;
  for (; row != end; row += table.width()) {
    ColumnSet rest = check.inputs;
    while (rest != 0 && row[std::countr_zero(rest)] == arguments[std::countr_zero(rest)]) rest &= rest - 1;
    if (rest == 0 && std::exchange(found, row) != nullptr) return Verdict::Unknown;
  }
  if (found == nullptr) return Verdict::Fails;
  for (ColumnSet rest = check.inputs ^ (column_bit(table.arity()) - 1); rest != 0; rest &= rest - 1)
    registers[check.operands[std::countr_zero(rest)]] = found[std::countr_zero(rest)];
  return Verdict::GoesOn;
}

[[gnu::always_inline]] inline Precheck::Verdict Precheck::look_up_key(const Check& check, const Call& call,
                                                                      Cell* registers) {
  const Cell key = deref(registers[check.operands[check.column]]);
  if (!is_interned(call.heap, key)) return Verdict::Unknown;
  const Index& index = check.table->index_for_call(check.inputs);
  const RowRange range = index.find([&](std::size_t /*column*/) { return key; });
  if (range.begin == range.end) return Verdict::Fails;
  if (range.begin + 1 != range.end) return look_up(check, call, registers);
  const Cell* const row = index.rows(range).begin;
  if (row[check.column] != key) return Verdict::Fails;
  for (std::size_t column = 0; column < check.table->arity(); ++column)
    registers[check.operands[column]] = row[column];
  return Verdict::GoesOn;
}

[[gnu::always_inline]] inline Precheck::Verdict Precheck::split_list(Cell list, Cell* parts, Cell& tail) {
  list = deref(list);
  if (!list.is_list()) return list.is_ref() ? Verdict::Unknown : Verdict::Fails;
  parts[0] = list.address()[0];
  parts[1] = tail = list.address()[1];
  return Verdict::GoesOn;
}

[[gnu::always_inline]] inline Precheck::Verdict Precheck::run(const Check& check, const Call& call,
                                                              Cell* registers, Cell& tail) {
  using enum Check::Kind;
  if (check.kind == Rest) return split_list(tail, registers + check.operands[1], tail);
  if (check.kind == List)
    return split_list(registers[check.operands[0]], registers + check.operands[1], tail);
  if (check.kind == Key) return look_up_key(check, call, registers);
  if (check.kind == Lookup) return look_up(check, call, registers);
  if (check.kind == Load) {
    registers[check.operands[0]] = check.value;
    return Verdict::GoesOn;
  }
  const Cell term = deref(registers[check.operands[0]]);
  const Verdict mismatch = term.is_ref() ? Verdict::Unknown : Verdict::Fails;
  if (check.kind == Constant) return term == check.value ? Verdict::GoesOn : mismatch;
  if (check.kind == Structure) {
    if (!term.has_functor(check.value)) return mismatch;
    copy_cells(term.arguments(), registers + check.operands[1]);
    return Verdict::GoesOn;
  }
  const Cell other = deref(registers[check.operands[1]]);
  if (check.kind == Compare) {
    if (!term.is_int() || !other.is_int()) return Verdict::Unknown;
    return comparison_holds(check.comparison, term.as_int(), other.as_int()) ? Verdict::GoesOn
                                                                             : Verdict::Fails;
  }
  if (term == other) return Verdict::GoesOn;
  return is_interned(call.heap, term) && is_interned(call.heap, other) ? Verdict::Fails : Verdict::Unknown;
}

// Programs spend half their time here and in look_up(). Unaligned, that varies by 5% from build to build.
[[gnu::aligned(64)]] std::int64_t Precheck::refute(Cell* registers, const gc::Heap& heap, const Cell& model) {
  if (credit_ < 0) return 0;
  const Call call{heap, model};
  Cell tail;
  for (const Check& check : checks_) {
    const Verdict verdict = run(check, call, registers, tail);
    if (verdict == Verdict::GoesOn) continue;
    if (verdict == Verdict::Unknown) break;
    ++credit_;
    return check.inferences;
  }
  --credit_;
  return 0;
}

}  // namespace hotpack::wam
