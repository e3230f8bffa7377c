// The instructions that belong to no clause: continuations and alternatives of the machine itself.
#pragma once

#include "wam/code/opcodes.hpp"
#include "wam/engine/outcome.hpp"

namespace hotpack::wam {

class Machine;

// A built-in that works on the stacks. Unlike a Builtin it finds every choice point pushed, and may collect.
// It takes its arguments from the registers, and returns the code to go on with.
using Primitive = const Word* (*)(Machine& machine);

}  // namespace hotpack::wam

namespace hotpack::wam::fixed {

inline constexpr Word kLeaveFailing[] = {Word(Op::leave), Word(Outcome::Failure)};
inline constexpr Word kLeaveStopped[] = {Word(Op::leave), Word(Outcome::Stopped)};
inline constexpr Word kInterpret[] = {Word(Op::meta_goal)};
inline constexpr Word kInterpretBody[] = {Word(Op::meta_body)};
inline constexpr Word kRetryDynamic[] = {Word(Op::retry_dynamic)};
inline constexpr Word kRetryClause[] = {Word(Op::retry_clause)};
inline constexpr Word kRetryTable[] = {Word(Op::retry_table)};
inline constexpr Word kDiscard[] = {Word(Op::discard_choice)};
// The same instruction at an address of its own, which marks the choice point of a catch/3.
inline constexpr Word kCatchMark[] = {Word(Op::discard_choice), Word(Op::end_of_code)};
inline constexpr Word kElse[] = {Word(Op::meta_else)};
// Likewise at an address of its own, for a branch that runs if a condition fails.
inline constexpr Word kOtherwise[] = {Word(Op::meta_else), Word(Op::end_of_code)};
inline constexpr Word kWake[] = {Word(Op::wake_last)};
inline constexpr Word kLazyDisjunction[] = {Word(Op::lazy_disj_compile)};
inline constexpr Word kLazyPackCompile[] = {Word(Op::lazy_pack_compile)};
inline constexpr Word kCallPredicate[] = {Word(Op::call_predicate)};
inline constexpr Word kRunClauses[] = {Word(Op::run_clauses)};
inline constexpr Word kOutOfMemory[] = {Word(Op::out_of_memory)};

// A return address, after the number of live slots that it needs before it.
template <Word LiveSlots, Word... Code>
inline constexpr Word kReturnPoint[1 + sizeof...(Code)] = {LiveSlots, Code...};

inline constexpr const Word* kSucceed = &kReturnPoint<0, Word(Op::leave), Word(Outcome::Success)>[1];
inline constexpr const Word* kWakeAndSucceed =
    &kReturnPoint<0, Word(Op::wake), 0, Word(Op::leave), Word(Outcome::Success)>[1];
inline constexpr const Word* kNext = &kReturnPoint<1, Word(Op::meta_next)>[1];
inline constexpr const Word* kThen = &kReturnPoint<2, Word(Op::meta_then)>[1];
inline constexpr const Word* kSoftThen = &kReturnPoint<2, Word(Op::meta_soft_then)>[1];
inline constexpr const Word* kCatchExit = &kReturnPoint<0, Word(Op::catch_exit)>[1];

// It serves as a predicate's code, an alternative, or a continuation with this many live slots.
struct PrimitiveCode {
  Word live_slots;
  Word opcode;
  Primitive run;
};
template <Primitive Run, Word LiveSlots>
inline constexpr PrimitiveCode kPrimitiveCode{LiveSlots, Word(Op::primitive), Run};
template <Primitive Run, Word LiveSlots = 0>
inline constexpr const Word* kPrimitive = &kPrimitiveCode<Run, LiveSlots>.opcode;

}  // namespace hotpack::wam::fixed
