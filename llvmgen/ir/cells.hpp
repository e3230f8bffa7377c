// Inline code for the operations on cells. Each mirrors its namesake in gc/cell.hpp; a cell is a word.
#pragma once

#include "llvmgen/ir/function_builder.hpp"

namespace hotpack::llvmgen {

inline Value* has_tag(FunctionBuilder& ir, Value* cell, gc::Tag tag) {
  return ir.is(ir.CreateAnd(cell, gc::Cell::kTagMask), tag);
}

// For a term, which is never a marker.
inline Value* is_immediate(FunctionBuilder& ir, Value* cell) {
  static_assert(gc::Word(gc::Tag::Atom) == 4 && gc::Word(gc::Tag::Box) == 3);
  return ir.CreateIsNotNull(ir.CreateAnd(cell, 4));
}

// Of the cells that a pointer with this tag points at.
inline Value* load_cell(FunctionBuilder& ir, Value* cell, gc::Tag tag, std::size_t number) {
  return ir.load(cell, layout::cell(number).within(-std::ptrdiff_t(tag)));
}

struct Unbound {
  // Has no instructions yet.
  BasicBlock* block;
  Value* variable;
};

// Goes on with the value, and sets `unbound` to where an unbound variable leads.
Value* emit_deref(FunctionBuilder& ir, Value* cell, Unbound& unbound);
// Goes on with either.
Value* emit_deref(FunctionBuilder& ir, Value* cell);

// wam::plain_number
Value* emit_plain_number(FunctionBuilder& ir, Value* cell);

// An arithmetic comparison of two small integers, or of two doubles that are not NaN.
Value* emit_comparison(FunctionBuilder& ir, wam::BinaryTest test, Value* left, Value* right);

Value* rotate_right(FunctionBuilder& ir, Value* bits, unsigned places);

}  // namespace hotpack::llvmgen
