// The comparisons and type tests of a cluster. Each goes on if its test holds, and may end the path.
#pragma once

#include "llvmgen/rules/unify_emitter.hpp"

namespace hotpack::llvmgen {

class TestEmitter {
 public:
  TestEmitter(RuleBuilder& ir, Variables& variables, Paths& paths, UnifyEmitter& terms)
      : ir_(ir), variables_(variables), paths_(paths), terms_(terms) {}

  // For any but unification and is/2.
  void emit(wam::BinaryTest test, const Operand& left, const Operand& right);
  void emit(wam::TypeTest test, const Operand& operand);

 private:
  // These take dereferenced terms, and give the result.
  Value* compare(wam::BinaryTest test, const Term& left, const Term& right);
  Value* are_identical(const Term& left, const Term& right);
  Value* cannot_unify(const Term& left, const Term& right);
  Value* has_type(wam::TypeTest test, const Term& term);
  Value* is_box_of(Value* cell, gc::Marker first, gc::Marker last);
  Value* by_service(wam::BinaryTest test, const Term& left, const Term& right);

  RuleBuilder& ir_;
  Variables& variables_;
  Paths& paths_;
  UnifyEmitter& terms_;
};

}  // namespace hotpack::llvmgen
