#include "wam/code/term_emitter.hpp"

#include <fmt/core.h>

namespace hotpack::wam {
namespace {

using Kind = TermEmitter::Variable::Kind;

std::optional<Op> arithmetic_op(Cell expression) {
  if (!has_inlined_operator(expression)) return std::nullopt;
  switch (functor_of(expression).name().bits()) {
    case atoms::kPlus.bits(): return Op::b_add;
    case atoms::kMinus.bits(): return Op::b_subtract;
    case atoms::kTimes.bits(): return Op::b_multiply;
    default: return Op::b_apply;
  }
}

}  // namespace

void TermEmitter::end_chunk() {
  next_temporary_ = first_temporary_;
  spare_temporaries_.clear();
  argument_busy_.clear();
}

Word TermEmitter::new_temporary() {
  if (!spare_temporaries_.empty()) {
    const Word spare = spare_temporaries_.back();
    spare_temporaries_.pop_back();
    return spare;
  }
  if (next_temporary_ == kRegisterCount) {
    throw ClauseError(fmt::format("a clause may need at most {} registers", kRegisterCount));
  }
  return next_temporary_++;
}

Word TermEmitter::place_temporary(Variable& variable) {
  const Word wanted = variable.place;
  if (wanted == Variable::kAnywhere || (wanted < argument_busy_.size() && argument_busy_[wanted])) {
    variable.place = new_temporary();
  }
  return variable.place;
}

Word TermEmitter::place_permanent(Variable& variable) {
  if (variable.place == Variable::kAnywhere) variable.place = new_slot();
  return variable.place;
}

void TermEmitter::get_arguments(std::span<const Cell> head, std::size_t overwritten) {
  argument_busy_.assign(head.size(), true);
  for (Word source = 0; source < head.size(); ++source) {
    // The first instruction for an argument is the last to read its register.
    argument_busy_[source] = false;
    const Cell term = head[source];
    if (term.is_slot() && !variable(term).seen && variable(term).kind == Kind::Temporary &&
        source >= overwritten) {
      variable(term).place = source;
    }
    get(term, source);
  }
}

void TermEmitter::get(Cell term, Word source) {
  get_outermost(term, source);
  finish_nested();
}

void TermEmitter::get_outermost(Cell term, Word source) {
  if (term.is_immediate()) return assembler_.emit(Op::get_atom, source, term);
  if (term.is_box()) return assembler_.emit(Op::get_box, source, copy_box(boxes_, term));
  if (term.is_list() && is_new_in_register(term.argument(0)) && is_new_in_register(term.argument(1)) &&
      term.argument(0) != term.argument(1)) {
    const Word head = take_register(variable(term.argument(0)));
    return assembler_.emit(Op::getlist_vars, source, head, take_register(variable(term.argument(1))));
  }
  if (term.is_compound()) {
    if (term.is_list()) assembler_.emit(Op::getlist, source);
    if (term.is_struct()) assembler_.emit(Op::getstr, source, functor_of(term));
    return unify_arguments(term);
  }
  Variable& target = variable(term);
  const bool seen = std::exchange(target.seen, true);
  if (target.kind == Kind::Permanent) {
    assembler_.emit(seen ? Op::getpval : Op::getpvar, place_permanent(target), source);
  } else if (target.kind == Kind::Temporary && seen) {
    assembler_.emit(Op::gettval, target.place, source);
  } else if (target.kind == Kind::Temporary && place_temporary(target) != source) {
    assembler_.emit(Op::movreg, source, target.place);
  }
}

bool TermEmitter::is_new_in_register(Cell term) {
  return term.is_slot() && !variable(term).seen && variable(term).kind != Kind::Permanent;
}

Word TermEmitter::take_register(Variable& variable) {
  variable.seen = true;
  return variable.kind == Kind::Void ? new_temporary() : place_temporary(variable);
}

void TermEmitter::unify_arguments(Cell compound) {
  for (const Cell argument : compound.arguments()) {
    if (argument.is_immediate()) {
      assembler_.emit(Op::unicon, argument);
    } else if (argument.is_slot()) {
      unify_variable(variable(argument));
    } else {
      nested_.emplace_back(argument, new_temporary());
      assembler_.emit(Op::unitvar, nested_.back().second);
    }
  }
}

void TermEmitter::unify_variable(Variable& variable) {
  const bool seen = std::exchange(variable.seen, true);
  switch (variable.kind) {
    case Kind::Void: return assembler_.emit(Op::univoid);
    case Kind::Temporary:
      return seen ? assembler_.emit(Op::unitval, variable.place)
                  : assembler_.emit(Op::unitvar, place_temporary(variable));
    case Kind::Permanent: return assembler_.emit(seen ? Op::unipval : Op::unipvar, place_permanent(variable));
  }
}

void TermEmitter::finish_nested() {
  for (; !nested_.empty(); nested_.pop_front()) {
    const auto [term, source] = nested_.front();
    spare_temporaries_.push_back(source);
    get_outermost(term, source);
  }
}

void TermEmitter::put_arguments(std::span<const Cell> arguments) {
  for (Word target = 0; target < arguments.size(); ++target) put(arguments[target], target);
}

void TermEmitter::put(Cell term, Word target) {
  if (term.is_immediate()) return assembler_.emit(Op::put_atom, target, term);
  if (term.is_box()) return assembler_.emit(Op::put_box, target, copy_box(boxes_, term));
  if (term.is_compound()) {
    if (term.is_list()) assembler_.emit(Op::putlist, target);
    if (term.is_struct()) assembler_.emit(Op::putstr, target, functor_of(term));
    unify_arguments(term);
    return finish_nested();
  }
  Variable& source = variable(term);
  const bool seen = std::exchange(source.seen, true);
  if (source.kind == Kind::Permanent) {
    assembler_.emit(seen ? Op::putpval : Op::putpvar, place_permanent(source), target);
  } else if (!seen) {
    source.place = target;
    assembler_.emit(Op::bldtvar, target);
  } else if (source.place != target) {
    assembler_.emit(Op::movreg, source.place, target);
  }
}

Word TermEmitter::load(Cell term) {
  if (term.is_slot() && variable(term).seen && variable(term).kind == Kind::Temporary)
    return variable(term).place;
  const Word target = new_temporary();
  put(term, target);
  return target;
}

Word TermEmitter::load_arithmetic(Cell expression, std::size_t depth) {
  const std::optional<Op> op = depth < kMaxExpressionDepth ? arithmetic_op(expression) : std::nullopt;
  if (!op) return load(expression);
  const Word left = load_arithmetic(expression.argument(0), depth + 1);
  const Word right = load_arithmetic(expression.argument(1), depth + 1);
  const Word result = new_temporary();
  if (*op == Op::b_apply) {
    assembler_.emit(*op, functor_of(expression), left, right, result);
  } else {
    assembler_.emit(*op, left, right, result);
  }
  return result;
}

void TermEmitter::emit_test(Cell goal) {
  const std::optional<BinaryTest> test = binary_test_of(goal);
  if (!test)
    return assembler_.emit(Op::b_type, Word(type_test_of(goal).value_or(TypeTest::Var)),
                           load(goal.argument(0)));
  if (*test == BinaryTest::unify) return emit_unification(goal.argument(0), goal.argument(1));
  if (*test == BinaryTest::is) return emit_is(goal.argument(0), goal.argument(1));
  const std::size_t depth = is_comparison(*test) ? 0 : kMaxExpressionDepth;
  const Word left = load_arithmetic(goal.argument(0), depth);
  const Word right = load_arithmetic(goal.argument(1), depth);
  assembler_.emit(register_op(*test), left, right);
}

void TermEmitter::emit_unification(Cell left, Cell right) {
  // Matching against a term that is already there builds nothing.
  if (left.is_slot() && variable(left).seen) std::swap(left, right);
  get(left, load(right));
}

void TermEmitter::emit_is(Cell result, Cell expression) {
  Word value = load_arithmetic(expression, 0);
  if (!arithmetic_op(expression)) {
    const Word unevaluated = std::exchange(value, new_temporary());
    assembler_.emit(Op::b_evaluate, unevaluated, value);
  }
  get(result, value);
}

}  // namespace hotpack::wam
