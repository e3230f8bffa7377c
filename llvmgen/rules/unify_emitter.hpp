// Building, evaluating and unifying terms in a cluster. Reading a term and writing it are separate paths.
#pragma once

#include "cfjit/clusters/cluster.hpp"
#include "llvmgen/ir/cells.hpp"
#include "llvmgen/rules/paths.hpp"

namespace hotpack::llvmgen {

using cfjit::Operand;

void add_variables(const Operand& operand, VariableBits& variables);

class UnifyEmitter {
 public:
  UnifyEmitter(RuleBuilder& ir, Variables& variables, Paths& paths)
      : ir_(ir), variables_(variables), paths_(paths) {}

  bool is_fresh(const Operand& operand) const {
    return operand.is_variable() && variables_.known[operand.value].is_fresh();
  }
  Term build(const Operand& operand);
  std::vector<Value*> build_all(llvm::ArrayRef<Operand> operands);
  // Its value, or its unbound variable.
  Term deref(const Term& term);
  // Goes on with its value. The edge of an unbound variable is added, on which it is `variable`.
  Term deref(const Term& term, Edges& unbound, Value*& variable);
  // Goes on with its value, or fails.
  Term expect_bound(const Term& term);

  // These may end the path.
  void unify(const Operand& left, const Operand& right);
  void unify(const Term& left, const Term& right);
  void match(const Term& term, const Operand& pattern);
  // Joins the current path with others that parted from it within one operation.
  void rejoin(Edges edges);

  // Whether a bound term has the functor of a compound operand.
  Value* has_functor(const Term& term, const Operand& compound);
  // For any but a variable.
  static KnownType known_type_of(const Operand& operand);

 private:
  Term build_compound(const Operand& compound);
  Term apply_operator(const Operand& expression);
  Term evaluate(const Operand& expression);
  void match_compound(const Term& term, const Operand& pattern);
  void unify_with_bound(const Term& term, const Term& bound);
  void unify_any(const Term& left, const Term& right);
  // Neither is a reference.
  void unify_values(Value* left, Value* right);
  void bind(Value* variable, Value* value);

  RuleBuilder& ir_;
  Variables& variables_;
  Paths& paths_;
  // Of the pattern that is being built and then unified. Bytecode matches it piece by piece, and pays
  // nothing.
  gc::Word prepaid_cells_ = 0;
};

}  // namespace hotpack::llvmgen
