#include "llvmgen/rules/unify_emitter.hpp"

#include <llvm/Support/SaveAndRestore.h>

#include "llvmgen/rules/small_integers.hpp"

namespace hotpack::llvmgen {
namespace {

// No fewer than it has.
gc::Word cells_of(const Operand& operand) {
  constexpr gc::Word kMoreThanAnyTerm = gc::Word{1} << 40;
  gc::Word cells = operand.kind == Operand::Kind::Stored ? kMoreThanAnyTerm : operand.arguments.size();
  for (const Operand& argument : operand.arguments) cells += cells_of(argument);
  return cells;
}

using gc::Tag;
using Known = KnownType::Kind;
using Local = FunctionBuilder::Local;
using Odds = FunctionBuilder::Odds;

std::uint32_t number_of(const Operand& variable) { return static_cast<std::uint32_t>(variable.value); }
Tag tag_of(const Operand& compound) { return compound.kind == Operand::Kind::List ? Tag::List : Tag::Struct; }
std::size_t first_argument_of(const Operand& compound) {
  return compound.kind == Operand::Kind::List ? 0 : 1;
}

bool occurs_in(const Operand& variable, const Operand& term) {
  if (term.is_variable()) return term.value == variable.value;
  return llvm::any_of(term.arguments, [&](const Operand& argument) { return occurs_in(variable, argument); });
}

std::size_t depth_of(const Operand& term) {
  std::size_t below = 0;
  for (const Operand& argument : term.arguments) below = std::max(below, depth_of(argument));
  return below + (term.is_compound() ? 1 : 0);
}

}  // namespace

void add_variables(const Operand& operand, VariableBits& variables) {
  if (operand.is_variable()) variables.set(number_of(operand));
  for (const Operand& argument : operand.arguments) add_variables(argument, variables);
}

KnownType UnifyEmitter::known_type_of(const Operand& operand) {
  switch (operand.kind) {
    case Operand::Kind::Literal:
      return {gc::Cell::from_bits(operand.value).is_int() ? Known::Integer : Known::Immediate};
    case Operand::Kind::Atom: return {Known::Immediate};
    case Operand::Kind::Interned: return {Known::Interned};
    case Operand::Kind::List: return {Known::List};
    case Operand::Kind::Structure: return {Known::Structure, operand.value};
    default: return {Known::Bound};
  }
}

Term UnifyEmitter::build(const Operand& operand) {
  switch (operand.kind) {
    case Operand::Kind::Variable: return variables_.get(number_of(operand));
    case Operand::Kind::Literal: return {ir_.word(operand.value), known_type_of(operand)};
    case Operand::Kind::Atom:
    case Operand::Kind::Interned: return {ir_.blank(operand.value), known_type_of(operand)};
    case Operand::Kind::Stored:
      return {ir_.call(layout::kCopy, {ir_.blank(operand.value)}), known_type_of(operand)};
    case Operand::Kind::Operator: return apply_operator(operand);
    case Operand::Kind::Evaluated: return evaluate(operand.arguments.front());
    default: return build_compound(operand);
  }
}

std::vector<Value*> UnifyEmitter::build_all(llvm::ArrayRef<Operand> operands) {
  std::vector<Value*> cells;
  for (const Operand& operand : operands) cells.push_back(build(operand).cell);
  return cells;
}

// Outer terms come before inner ones, as in bytecode, so that their variables have the same order of age.
Term UnifyEmitter::build_compound(const Operand& compound) {
  struct Hole {
    const Operand* term;
    Value* address;
  };
  std::deque<Hole> holes{{&compound, nullptr}};
  Value* root = nullptr;
  for (; !holes.empty(); holes.pop_front()) {
    const auto [term, hole] = holes.front();
    if (!term->is_compound()) {
      ir_.store(hole, layout::cell(0), build(*term).cell);
      continue;
    }
    std::size_t at = first_argument_of(*term);
    Value* const cells = ir_.allocate(at + term->arguments.size());
    Value* const pointer = ir_.CreateAdd(cells, ir_.word(gc::Word(tag_of(*term))));
    if (hole == nullptr) root = pointer;
    if (hole != nullptr) ir_.store(hole, layout::cell(0), pointer);
    if (at > 0) ir_.store(cells, layout::cell(0), ir_.blank(term->value));
    for (const Operand& argument : term->arguments) {
      Value* const address = ir_.CreateAdd(cells, ir_.word(at++ * sizeof(gc::Cell)));
      if (is_fresh(argument)) variables_.set(number_of(argument), {address});
      if (argument.is_variable() || argument.is_constant()) {
        ir_.store(address, layout::cell(0), build(argument).cell);
      } else {
        holes.push_back({&argument, address});
      }
    }
  }
  return {root, known_type_of(compound)};
}

Term UnifyEmitter::evaluate(const Operand& expression) {
  const Term term = deref(build(expression));
  if (term.known.is_integer()) return {term.cell, term.known};
  if (term.known.is_compound()) return {ir_.call(layout::kEvaluate, {term.cell}), {Known::Bound}};
  const Local value(ir_, term.cell, "value");
  ir_.when(
      ir_.CreateNot(has_tag(ir_, term.cell, Tag::Int)),
      [&] { value.set(ir_.call(layout::kEvaluate, {term.cell})); }, Odds::Rare);
  return {value.get(), {Known::Bound}};
}

Term UnifyEmitter::apply_operator(const Operand& expression) {
  const Term left = deref(build(expression.arguments[0]));
  const Term right = deref(build(expression.arguments[1]));
  const Local value(ir_, ir_.getInt64Ty(), "value");
  BasicBlock* const done = ir_.block("computed");
  BasicBlock* const slow = ir_.aside("not_small", [&] {
    value.set(ir_.call(layout::kApply, {left.cell, right.cell, ir_.word(expression.value)}));
    ir_.CreateBr(done);
  });
  expect_small_integers(ir_, left, right, slow);
  value.set(apply_to_small_integers(ir_, gc::Cell::from_bits(expression.value), left.cell, right.cell, slow));
  ir_.CreateBr(done);
  ir_.SetInsertPoint(done);
  return {value.get(), {Known::Bound}};
}

Term UnifyEmitter::deref(const Term& term) {
  return term.known.is_bound() ? term : variables_.refine(term, emit_deref(ir_, term.cell), term.known);
}

Term UnifyEmitter::deref(const Term& term, Edges& unbound, Value*& variable) {
  if (term.known.is_bound()) return term;
  Unbound exit{};
  Value* const value = emit_deref(ir_, term.cell, exit);
  unbound.push_back(paths_.fork(exit.block));
  variable = exit.variable;
  return variables_.refine(term, value, {Known::Bound});
}

Term UnifyEmitter::expect_bound(const Term& term) {
  Edges unbound;
  Value* variable = nullptr;
  const Term value = deref(term, unbound, variable);
  for (const Edge& edge : unbound) llvm::BranchInst::Create(paths_.failure(), edge.block);
  return value;
}

void UnifyEmitter::rejoin(Edges edges) {
  paths_.set_aside(edges);
  paths_.join(std::move(edges), VariableBits(static_cast<unsigned>(variables_.known.size()), true));
}

// wam::Stacks::bind
void UnifyEmitter::bind(Value* variable, Value* value) {
  ir_.store(variable, layout::cell(0), value);
  ir_.when(ir_.CreateICmpULT(variable, paths_.trail_barrier()), [&] {
    Value* const top = ir_.get(layout::kTrailTop);
    ir_.store(top, layout::kTrailEntry, variable);
    ir_.put(layout::kTrailTop, ir_.advance(top, sizeof(gc::Cell*)));
  });
}

void UnifyEmitter::unify(const Operand& left, const Operand& right) {
  // An expression is evaluated even if nothing wants its value.
  const bool takes_right = right.kind >= Operand::Kind::Operator ||
                           (is_fresh(left) && !occurs_in(left, right)) ||
                           (right.is_variable() && !is_fresh(right)) ||
                           (!left.is_variable() && !right.is_compound() && !is_fresh(right));
  const auto [term, pattern] = takes_right ? std::pair(&right, &left) : std::pair(&left, &right);
  match(build(*term), *pattern);
}

void UnifyEmitter::match(const Term& term, const Operand& pattern) {
  // Each level of a pattern has its own code to write all that is below it.
  constexpr std::size_t kMaxMatchedDepth = 6;
  if (is_fresh(pattern)) return variables_.set(number_of(pattern), term);
  if (pattern.is_compound() && depth_of(pattern) <= kMaxMatchedDepth) return match_compound(term, pattern);
  const llvm::SaveAndRestore prepaying(prepaid_cells_, cells_of(pattern));
  unify(term, build(pattern));
}

Value* UnifyEmitter::has_functor(const Term& term, const Operand& compound) {
  if (term.known == known_type_of(compound)) return ir_.getTrue();
  if (term.known.is_compound() || term.known.is_immediate()) return ir_.getFalse();
  if (compound.kind == Operand::Kind::List) return has_tag(ir_, term.cell, Tag::List);
  const Local same(ir_, ir_.getFalse(), "same_functor");
  ir_.when(has_tag(ir_, term.cell, Tag::Struct), [&] {
    same.set(ir_.CreateICmpEQ(load_cell(ir_, term.cell, Tag::Struct, 0), ir_.blank(compound.value)));
  });
  return same.get();
}

void UnifyEmitter::match_compound(const Term& term, const Operand& pattern) {
  Edges unbound;
  Value* variable = nullptr;
  const Term value = deref(term, unbound, variable);
  paths_.fail_unless(has_functor(value, pattern));
  variables_.refine(value, value.cell, known_type_of(pattern));
  std::size_t at = first_argument_of(pattern);
  for (const Operand& argument : pattern.arguments) {
    if (paths_.is_reachable()) match({load_cell(ir_, value.cell, tag_of(pattern), at++)}, argument);
  }
  if (unbound.empty()) return;
  Edges done;
  paths_.set_aside(done);
  paths_.resume(std::move(unbound.front()));
  const Term written = build_compound(pattern);
  bind(variable, written.cell);
  variables_.refine(term, written.cell, written.known);
  rejoin(std::move(done));
}

void UnifyEmitter::unify(const Term& left, const Term& right) {
  if (left.known.is_interned() && right.known.is_interned()) {
    paths_.fail_unless(ir_.CreateICmpEQ(left.cell, right.cell));
  } else if (left.known.is_bound() && (!right.known.is_bound() || left.known.is_interned())) {
    unify_with_bound(right, left);
  } else if (right.known.is_bound()) {
    unify_with_bound(left, right);
  } else {
    unify_any(left, right);
  }
}

void UnifyEmitter::unify_with_bound(const Term& term, const Term& bound) {
  Edges unbound;
  Value* variable = nullptr;
  const Term value = deref(term, unbound, variable);
  if (bound.known.is_immediate()) {
    paths_.fail_unless(ir_.CreateICmpEQ(value.cell, bound.cell));
    variables_.refine(value, value.cell, bound.known);
  } else {
    unify_values(value.cell, bound.cell);
  }
  if (unbound.empty()) return;
  Edges done;
  paths_.set_aside(done);
  paths_.resume(std::move(unbound.front()));
  bind(variable, bound.cell);
  variables_.refine(term, bound.cell, bound.known);
  rejoin(std::move(done));
}

void UnifyEmitter::unify_any(const Term& left, const Term& right) {
  Value* const one = deref(left).cell;
  Value* const other = deref(right).cell;
  BasicBlock* const done = ir_.block("unified");
  BasicBlock* const binding = ir_.block("binding");
  Value* const one_is_unbound = has_tag(ir_, one, Tag::Ref);
  Value* const other_is_unbound = has_tag(ir_, other, Tag::Ref);
  ir_.jump_if(ir_.CreateOr(one_is_unbound, other_is_unbound), binding);
  unify_values(one, other);
  ir_.CreateBr(done);
  // The younger variable refers to the older, as in wam::Machine::unify.
  ir_.SetInsertPoint(binding);
  ir_.jump_if(ir_.CreateICmpEQ(one, other), done, Odds::Rare);
  Value* const binds_other = ir_.CreateAnd(
      other_is_unbound, ir_.CreateOr(ir_.CreateNot(one_is_unbound), ir_.CreateICmpUGT(other, one)));
  bind(ir_.CreateSelect(binds_other, other, one), ir_.CreateSelect(binds_other, one, other));
  ir_.CreateBr(done);
  ir_.SetInsertPoint(done);
}

void UnifyEmitter::unify_values(Value* left, Value* right) {
  ir_.when(ir_.CreateICmpNE(left, right), [&] {
    ir_.jump_if(is_immediate(ir_, ir_.CreateOr(left, right)), paths_.failure());
    paths_.fail_unless(ir_.is(
        ir_.call_quiet(layout::kUnify, {left, right, paths_.trail_barrier(), ir_.word(prepaid_cells_)}),
        wam::Status::Succeeded));
  });
}

}  // namespace hotpack::llvmgen
