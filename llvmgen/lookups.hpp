// Inline code for the runtime's small lookups. Each mirrors the C++ function that it names.
#pragma once

#include "cfjit/native/native_backend.hpp"
#include "llvmgen/function_builder.hpp"

namespace hotpack::llvmgen {

// In rows.
struct RangeValues {
  Value* begin;
  Value* end;
};

// wam::Index::find
RangeValues emit_find_rows(FunctionBuilder& ir, const wam::NativeServices& services, wam::IndexKind kind,
                           Value* scan, llvm::ArrayRef<Value*> keys);

// wam::MemberLookup::find. What does not change from row to row is loaded when this is made.
class MemberFinder {
 public:
  MemberFinder(FunctionBuilder& ir, Value* scan);

  // Returns the member's number, or jumps to `absent`.
  Value* emit_find(Value* row, llvm::ArrayRef<std::uint32_t> columns, BasicBlock* absent) const;

 private:
  FunctionBuilder& ir_;
  Value* entries_;
  Value* multiplier_;
  Value* shift_;
};

// wam::plain_number
Value* emit_plain_number(FunctionBuilder& ir, Value* cell);

}  // namespace hotpack::llvmgen
