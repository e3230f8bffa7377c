// Inline code for the runtime's small lookups. Each mirrors the C++ function that it names.
#pragma once

#include "llvmgen/ir/function_builder.hpp"

namespace hotpack::llvmgen {

// In rows.
struct RangeValues {
  Value* begin;
  Value* end;
};

// wam::Index::find, for any kind but hashed.
RangeValues emit_find_range(FunctionBuilder& ir, wam::IndexKind kind, Value* view,
                            llvm::ArrayRef<Value*> keys);

// A call of a table, whose index is known only when it runs.
struct TableCall {
  Value* table;
  std::size_t arity;
  bool per_model;
  // The arguments that may be known, by column, and the wam::ColumnSet of those that are.
  std::vector<std::pair<std::size_t, Value*>> inputs;
  Value* known;
};

// wam::rows_for_call. Returns the first row and the end. `call_service` calls wam::RuleServices::find_rows.
std::pair<Value*, Value*> emit_find_rows(FunctionBuilder& ir, Value* machine, const TableCall& call,
                                         llvm::function_ref<Value*()> call_service);

}  // namespace hotpack::llvmgen
