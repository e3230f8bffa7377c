// Arithmetic on integers that fit a cell, with their tags left on.
#pragma once

#include "llvmgen/rules/variables.hpp"

namespace hotpack::llvmgen {

// For dereferenced terms. Goes on if both are, and else to `otherwise`.
void expect_small_integers(FunctionBuilder& ir, const Term& left, const Term& right, BasicBlock* otherwise);

// wam::apply_to_small_integers. Goes to `otherwise` where that gives none.
Value* apply_to_small_integers(FunctionBuilder& ir, gc::Cell name, Value* left, Value* right,
                               BasicBlock* otherwise);

}  // namespace hotpack::llvmgen
