// The built-ins that have instructions of their own.
#pragma once

#include <optional>

#include "wam/term/term.hpp"

namespace hotpack::wam {

// The arithmetic comparisons come first. `context` is passed through to X.
// clang-format off
#define HOTPACK_BINARY_TESTS(X, context)                                                          \
  X(context, smaller, kLess) X(context, greater, kGreater) X(context, smaller_equal, kLessEqual)  \
  X(context, greater_equal, kGreaterEqual) X(context, equal, kEqual)                              \
  X(context, not_equal, kNotEqual) X(context, unify, kUnify) X(context, not_unify, kNotUnify)     \
  X(context, identical, kIdentical) X(context, not_identical, kNotIdentical) X(context, is, kIs)

#define HOTPACK_TYPE_TESTS(X, context)                                                            \
  X(context, Var, kIsVar) X(context, Nonvar, kIsNonvar) X(context, Atom, kIsAtom)                 \
  X(context, Number, kIsNumber) X(context, Integer, kIsInteger) X(context, Float, kIsFloat)       \
  X(context, Atomic, kIsAtomic) X(context, Compound, kIsCompound) X(context, Callable, kIsCallable)
// clang-format on

#define HOTPACK_TEST_ENUM(context, name, atom) name,
enum class BinaryTest : std::uint8_t { HOTPACK_BINARY_TESTS(HOTPACK_TEST_ENUM, _) };
enum class TypeTest : std::uint8_t { HOTPACK_TYPE_TESTS(HOTPACK_TEST_ENUM, _) };
#undef HOTPACK_TEST_ENUM

constexpr bool is_comparison(BinaryTest test) { return test <= BinaryTest::not_equal; }

#define HOTPACK_TEST_CASE(Test, name, atom) \
  case atoms::atom.bits(): return Test::name;

inline std::optional<BinaryTest> binary_test_of(Cell goal) {
  if (!goal.is_struct() || goal.arguments().size() != 2) return std::nullopt;
  switch (functor_of(goal).name().bits()) {
    HOTPACK_BINARY_TESTS(HOTPACK_TEST_CASE, BinaryTest)
    default: return std::nullopt;
  }
}

inline std::optional<TypeTest> type_test_of(Cell goal) {
  if (!goal.is_struct() || goal.arguments().size() != 1) return std::nullopt;
  switch (functor_of(goal).name().bits()) {
    HOTPACK_TYPE_TESTS(HOTPACK_TEST_CASE, TypeTest)
    default: return std::nullopt;
  }
}

#undef HOTPACK_TEST_CASE

// Compilers take an expression apart at these operators, down to this depth. The rest is built as a term.
inline constexpr std::size_t kMaxExpressionDepth = 32;
inline bool has_inlined_operator(Cell expression) {
  constexpr Cell kOperators[] = {atoms::kPlus,      atoms::kMinus, atoms::kTimes,     atoms::kSlash,
                                 atoms::kIntDivide, atoms::kMod,   atoms::kMin,       atoms::kMax,
                                 atoms::kBitAnd,    atoms::kBitOr, atoms::kShiftRight};
  return expression.is_struct() && expression.arguments().size() == 2 &&
         std::ranges::count(kOperators, functor_of(expression).name()) > 0;
}

// For a dereferenced term.
inline bool has_type(TypeTest test, Cell term) {
  switch (test) {
    case TypeTest::Var: return term.is_ref();
    case TypeTest::Nonvar: return !term.is_ref();
    case TypeTest::Atom: return term.is_atom();
    case TypeTest::Number: return term.is_number();
    case TypeTest::Integer: return term.is_integer();
    case TypeTest::Float: return term.is_float();
    case TypeTest::Atomic: return !term.is_ref() && !term.is_compound();
    case TypeTest::Compound: return term.is_compound();
    case TypeTest::Callable: return term.is_callable();
  }
  return false;
}

}  // namespace hotpack::wam
