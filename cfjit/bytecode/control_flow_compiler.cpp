#include "cfjit/bytecode/control_flow_compiler.hpp"

#include "cfjit/query/compile_timer.hpp"

namespace hotpack::cfjit {
namespace {

using wam::CodeLabel;
using wam::Control;
using wam::Op;

Op call_op(Cell goal) {
  constexpr Op kByArity[] = {Op::cf_call, Op::cf_call1, Op::cf_call2, Op::cf_call3};
  return goal.is_struct() && goal.arguments().size() < std::size(kByArity) ? kByArity[goal.arguments().size()]
                                                                           : Op::cf_call;
}

}  // namespace

ControlFlowCompiler::ControlFlowCompiler(wam::Machine& machine, const CompilerOptions& options,
                                         CompileStatistics& statistics)
    : database_(machine.database),
      options_(options),
      statistics_(statistics),
      area_(machine.heap, options.is_lazy()) {}

const Word* ControlFlowCompiler::compile_query(Cell body) {
  start();
  assembler_.emit(Op::allocate, Word{0});
  if (options_.is_lazy()) {
    assembler_.emit(Op::lazy_compile, body, CodeLabel());
  } else {
    emit_sequence(body, {});
  }
  return finish();
}

void ControlFlowCompiler::emit(Cell body) {
  started_ = false;
  emit_then(body);
}

const Word* ControlFlowCompiler::finish() {
  statistics_.bytecode_words += assembler_.size();
  return area_.append(assembler_);
}

void ControlFlowCompiler::start() {
  assembler_.clear();
  started_ = false;
}

const Word* ControlFlowCompiler::compile_stub(const Word* stub) {
  const CompileTimer timer(statistics_);
  const std::size_t words_before = area_.words_used();
  start();
  emit_sequence(Cell::from_bits(stub[1]), {CodeLabel(std::bit_cast<const Word*>(stub[2]))});
  const Word* const code = area_.replace_stub(stub, assembler_);
  account(words_before);
  return code;
}

const Word* ControlFlowCompiler::compile_alternatives(const Word* lazy_try) {
  const CompileTimer timer(statistics_);
  const std::size_t words_before = area_.words_used();
  start();
  emit_alternatives(Cell::from_bits(lazy_try[1]), false,
                    {CodeLabel(std::bit_cast<const Word*>(lazy_try[2]))});
  const Word* const code = area_.append(assembler_);
  const Op ordinary = Op(*lazy_try) == Op::lazy_trymeorelse ? Op::trymeorelse : Op::retrymeorelse;
  static_assert(wam::size_in_words(Op::trymeorelse) == wam::size_in_words(Op::lazy_trymeorelse));
  std::ranges::copy(std::array{Word(ordinary), std::bit_cast<Word>(code), Word{0}}, writable(lazy_try));
  account(words_before);
  return code;
}

void ControlFlowCompiler::account(std::size_t words_before) {
  statistics_.bytecode_words += area_.words_used() - words_before;
  if (observer_) observer_();
}

bool ControlFlowCompiler::should_defer(Control control) const {
  if (!options_.is_lazy() || !started_) return false;
  return options_.granularity == Granularity::Goal || (wam::has_subgoals(control) && control != Control::And);
}

void ControlFlowCompiler::emit_sequence(Cell body, Next next) {
  for (bool after_construct = false;; body = body.argument(1)) {
    const bool last = wam::control_of(body) != Control::And;
    const Cell goal = last ? body : body.argument(0);
    const Control control = wam::control_of(goal);
    if (should_defer(control) || (options_.is_lazy() && after_construct)) {
      return assembler_.emit(Op::lazy_compile, body, next.label);
    }
    if (!wam::has_subgoals(control)) {
      const bool continues = emit_goal(goal, last && next.label.is_null());
      if (last && continues) go_to(next);
    } else if (last) {
      emit_construct(goal, next);
    } else {
      const CodeLabel rest = assembler_.new_label();
      emit_construct(goal, {rest, true});
      assembler_.bind(rest);
      after_construct = control != Control::And;
    }
    if (last) return;
  }
}

void ControlFlowCompiler::emit_then(Cell body) {
  const CodeLabel rest = assembler_.new_label();
  emit_sequence(body, {rest, true});
  assembler_.bind(rest);
}

void ControlFlowCompiler::emit_construct(Cell goal, Next next) {
  const Control control = wam::control_of(goal);
  if (control == Control::And) return emit_sequence(goal, next);
  if (control != Control::Scope) return emit_alternatives(goal, true, next);
  assembler_.emit(Op::cf_scope);
  emit_then(goal.argument(0));
  assembler_.emit(Op::cf_leave);
  go_to(next);
}

void ControlFlowCompiler::emit_alternatives(Cell alternatives, bool first, Next next) {
  started_ = true;
  const bool one_at_a_time = options_.is_lazy() && options_.granularity != Granularity::Disjunction;
  for (;; first = false) {
    const wam::Alternative alternative = wam::first_alternative(alternatives);
    if (alternative.rest.is_none()) {
      assembler_.emit(Op::trustmeorelsefail);
      return emit_branch(alternative, next);
    }
    if (one_at_a_time) {
      assembler_.emit(first ? Op::lazy_trymeorelse : Op::lazy_retrymeorelse, alternative.rest, next.label);
      return emit_branch(alternative, next);
    }
    const CodeLabel other = assembler_.new_label();
    assembler_.emit(first ? Op::trymeorelse : Op::retrymeorelse, other, Word{0});
    emit_branch(alternative, {next.label, false});
    assembler_.bind(other);
    alternatives = alternative.rest;
  }
}

void ControlFlowCompiler::emit_branch(const wam::Alternative& alternative, Next next) {
  if (!alternative.condition.is_none()) {
    assembler_.emit(Op::cf_scope);
    emit_then(alternative.condition);
    assembler_.emit(alternative.soft ? Op::cf_soft_commit : Op::cf_commit);
  }
  emit_sequence(alternative.body, next);
}

bool ControlFlowCompiler::emit_goal(Cell goal, bool last) {
  started_ = true;
  switch (wam::control_of(goal)) {
    case Control::True: return true;
    case Control::Fail: assembler_.emit(Op::fail); return false;
    case Control::Cut: assembler_.emit(Op::cut); return true;
    default: break;
  }
  ++statistics_.goals;
  if (emit_inlined(goal)) return true;
  const wam::Predicate* const predicate =
      goal.is_callable() ? database_.find(wam::functor_of(goal)) : nullptr;
  if (predicate == nullptr) {
    assembler_.emit(Op::cf_meta, goal);
    return true;
  }
  assembler_.emit(last ? Op::cf_deallex : call_op(goal), goal, predicate);
  return !last;
}

bool ControlFlowCompiler::emit_inlined(Cell goal) {
  if (options_.inlining == Inlining::None) return false;
  const std::optional<wam::BinaryTest> binary = wam::binary_test_of(goal);
  const std::optional<wam::TypeTest> type = wam::type_test_of(goal);
  if (!binary && !type) return false;
  if (options_.inlining == Inlining::Special) {
    if (binary) assembler_.emit(wam::heap_op(*binary), goal.argument(0), goal.argument(1));
    if (type) assembler_.emit(Op::cf_type, Word(*type), goal.argument(0));
    return true;
  }
  for (Word index = 0; index < goal.arguments().size(); ++index)
    assembler_.emit(Op::putarg, goal.argument(index), index);
  if (binary) assembler_.emit(wam::register_op(*binary), Word{0}, Word{1});
  if (type) assembler_.emit(Op::b_type, Word(*type), Word{0});
  return true;
}

void ControlFlowCompiler::go_to(Next next) {
  if (next.label.is_null()) {
    assembler_.emit(Op::deallocate);
    assembler_.emit(Op::proceed);
  } else if (!next.follows) {
    assembler_.emit(Op::jump, next.label);
  }
}

}  // namespace hotpack::cfjit
