#include "llvmgen/rules/test_emitter.hpp"

#include "llvmgen/rules/small_integers.hpp"

namespace hotpack::llvmgen {
namespace {

using gc::Marker;
using gc::Tag;
using wam::BinaryTest;
using wam::TypeTest;
using Local = FunctionBuilder::Local;
using Odds = FunctionBuilder::Odds;

// Whether equal terms have equal words, and nothing else does.
bool words_decide(const Term& left, const Term& right) {
  return left.known.is_immediate() || right.known.is_immediate() ||
         (left.known.is_interned() && right.known.is_interned());
}

}  // namespace

void TestEmitter::emit(BinaryTest test, const Operand& left_operand, const Operand& right_operand) {
  const Term left = terms_.deref(terms_.build(left_operand));
  const Term right = terms_.deref(terms_.build(right_operand));
  switch (test) {
    case BinaryTest::identical: return paths_.fail_unless(are_identical(left, right));
    case BinaryTest::not_identical: return paths_.fail_unless(ir_.CreateNot(are_identical(left, right)));
    case BinaryTest::not_unify: return paths_.fail_unless(cannot_unify(left, right));
    default: return paths_.fail_unless(compare(test, left, right));
  }
}

Value* TestEmitter::by_service(BinaryTest test, const Term& left, const Term& right) {
  return ir_.is(ir_.call(layout::kTest, {left.cell, right.cell, ir_.word(gc::Word(test))}),
                wam::Status::Succeeded);
}

Value* TestEmitter::compare(BinaryTest test, const Term& left, const Term& right) {
  const Local holds(ir_, ir_.getInt1Ty(), "holds");
  BasicBlock* const done = ir_.block("compared");
  expect_small_integers(ir_, left, right, ir_.aside("not_small", [&] {
    holds.set(by_service(test, left, right));
    ir_.CreateBr(done);
  }));
  ir_.jump_unless(emit_comparison(ir_, test, left.cell, right.cell), paths_.failure());
  holds.set(ir_.getTrue());
  ir_.CreateBr(done);
  ir_.SetInsertPoint(done);
  return holds.get();
}

Value* TestEmitter::are_identical(const Term& left, const Term& right) {
  const Local same(ir_, ir_.CreateICmpEQ(left.cell, right.cell), "same");
  if (words_decide(left, right)) return same.get();
  ir_.when(
      ir_.CreateNot(is_immediate(ir_, ir_.CreateOr(left.cell, right.cell))),
      [&] {
        same.set(ir_.is(ir_.call_quiet(layout::kIdentical, {left.cell, right.cell}), wam::Status::Succeeded));
      },
      Odds::Rare);
  return same.get();
}

Value* TestEmitter::cannot_unify(const Term& left, const Term& right) {
  for (const Term* const term : {&left, &right}) {
    if (!term->known.is_bound()) ir_.jump_if(has_tag(ir_, term->cell, Tag::Ref), paths_.failure());
  }
  const Local differ(ir_, ir_.CreateICmpNE(left.cell, right.cell), "differ");
  if (words_decide(left, right)) return differ.get();
  ir_.when(
      ir_.CreateNot(is_immediate(ir_, ir_.CreateOr(left.cell, right.cell))),
      [&] { differ.set(by_service(BinaryTest::not_unify, left, right)); }, Odds::Rare);
  return differ.get();
}

void TestEmitter::emit(TypeTest test, const Operand& operand) {
  if (terms_.is_fresh(operand)) {
    if (test != TypeTest::Var) paths_.fail();
    return;
  }
  const Term term = terms_.build(operand);
  if (test == TypeTest::Var) {
    if (term.known.is_bound()) return paths_.fail();
    return paths_.fail_unless(has_tag(ir_, terms_.deref(term).cell, Tag::Ref));
  }
  const Term value = terms_.expect_bound(term);
  paths_.fail_unless(has_type(test, value));
  if (test == TypeTest::Atom) variables_.refine(value, value.cell, {KnownType::Kind::Immediate});
}

Value* TestEmitter::is_box_of(Value* cell, Marker first, Marker last) {
  // The kind is in the low byte of the header, above the tag.
  const auto byte_of = [&](Marker kind) { return ir_.getInt8(gc::Cell::blob(kind, 0).bits()); };
  const Local holds(ir_, ir_.getFalse(), "holds");
  ir_.when(
      has_tag(ir_, cell, Tag::Box),
      [&] {
        Value* const kind = ir_.CreateTrunc(load_cell(ir_, cell, Tag::Box, 0), ir_.getInt8Ty());
        Value* const is_from_first = ir_.CreateICmpUGE(kind, byte_of(first));
        holds.set(ir_.CreateAnd(is_from_first, ir_.CreateICmpULE(kind, byte_of(last))));
      },
      Odds::Rare);
  return holds.get();
}

// wam::has_type
Value* TestEmitter::has_type(TypeTest test, const Term& term) {
  if (term.known.is_integer())
    return ir_.getInt1(test != TypeTest::Atom && test != TypeTest::Float && test < TypeTest::Compound);
  const auto any_of = [&](std::initializer_list<Tag> tags) {
    gc::Word set = 0;
    for (const Tag tag : tags) set |= gc::Word{1} << int(tag);
    return ir_.CreateTrunc(ir_.CreateLShr(ir_.word(set), ir_.CreateAnd(term.cell, gc::Cell::kTagMask)),
                           ir_.getInt1Ty());
  };
  const auto small_or_boxed = [&](std::initializer_list<Tag> tags, Marker first, Marker last) {
    Value* const is_boxed = is_box_of(term.cell, first, last);
    return ir_.CreateOr(any_of(tags), is_boxed);
  };
  switch (test) {
    case TypeTest::Atom: return has_tag(ir_, term.cell, Tag::Atom);
    case TypeTest::Number: return small_or_boxed({Tag::Int, Tag::Float}, Marker::Double, Marker::Negative);
    case TypeTest::Integer: return small_or_boxed({Tag::Int}, Marker::Positive, Marker::Negative);
    case TypeTest::Float: return small_or_boxed({Tag::Float}, Marker::Double, Marker::Double);
    case TypeTest::Atomic: return any_of({Tag::Atom, Tag::Int, Tag::Float, Tag::Box});
    case TypeTest::Compound: return any_of({Tag::Struct, Tag::List});
    case TypeTest::Callable: return any_of({Tag::Atom, Tag::Struct, Tag::List});
    default: return ir_.getTrue();
  }
}

}  // namespace hotpack::llvmgen
