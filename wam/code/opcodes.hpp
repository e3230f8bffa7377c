// The bytecode's specification. The enum, the dispatch table, the disassembler and the collector's
// scan all come from the one table here. Names follow the paper, and so XSB.
//
// A row gives an opcode, its operands and its meaning. An instruction is an opcode word and one word for
// each operand:
//   r  register                y  slot of the frame        n  number
//   c  atom or small number    k  boxed number, kept by its clause
//   f  functor                 p  predicate                g  the predicate of the goal before it
//   T  table                   x  TypeTest                 s  the number of live slots
//   b  a pack's branch         l  label, or 0 for "return from the query"
//   t  term on the heap        v  address of variable cells on the heap
//   L  one machine's list of clauses                       P  a clause's Precheck
// A "continuation" is returned to, and an "alternative" is backtracked to.
//
// Invariant: the word before any return address or in-clause alternative's saved continuation is the
// number of frame slots in use there. Slots fill in order, so those are the ones the collector reads.
// Frames of control-flow code have no slots, and its calls no such word.
#pragma once

#include <string_view>

#include "gc/roots.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::wam {

// clang-format off
// Calls, frames, choice points and cuts.
#define HOTPACK_CONTROL_OPS(X) \
  X(allocate,           "n",    "Pushes a frame with this many slots") \
  X(deallocate,         "",     "Pops the frame, and restores its continuation") \
  X(call,               "ps",   "Calls the predicate, to go on at the next instruction") \
  X(call_code,          "ls",   "Likewise for a clause that belongs to no predicate") \
  X(execute,            "p",    "Jumps to the predicate, as the last goal of a clause") \
  X(execute_table,      "T",    "Likewise for a run of facts among the clauses of a predicate") \
  X(deallex,            "p",    "Does deallocate, then execute") \
  X(proceed,            "",     "Returns to the continuation") \
  X(jump,               "l",    "Goes on at the label") \
  X(fail,               "",     "Backtracks to the newest choice point") \
  X(trymeorelse,        "ls",   "Pushes a choice point whose alternative is the label") \
  X(retrymeorelse,      "ls",   "Restores the newest choice point, and makes the label its alternative") \
  X(trustmeorelsefail,  "",     "Restores the newest choice point, and pops it") \
  X(neck_cut,           "",     "Cuts to where the predicate was entered, before the clause's first call") \
  X(cut,                "",     "Cuts to where the frame was entered") \
  X(get_level,          "y",    "Saves the newest choice point in the slot") \
  X(cut_to,             "y",    "Cuts to the choice point in the slot, and keeps that one") \
  X(commit,             "y",    "Cuts to the choice point in the slot, and drops that one too") \
  X(soft_commit,        "y",    "Disables the choice point in the slot, and keeps the newer ones") \
  X(clear_slot,         "y",    "Fills the slot with an atom, so that the collector may read it") \
  X(precheck,           "P",    "Does nothing; a call that finds it first may use it to skip the clause") \
  X(retry_clause,       "",     "Alternative of a call of rules: tries the next clause") \
  X(retry_table,        "",     "Alternative of a call of a table: tries the next row") \
  X(discard_choice,     "",     "Alternative that pops its choice point and fails again")

// The get, put and unify instructions. Each uni instruction takes one argument of the compound before it.
#define HOTPACK_TERM_OPS(X) \
  X(movreg,             "rr",   "Copies the first register to the second") \
  X(getpvar,            "yr",   "Copies the register to the slot") \
  X(getpval,            "yr",   "Unifies the slot with the register") \
  X(gettval,            "rr",   "Unifies two registers") \
  X(get_atom,           "rc",   "Unifies the register with the constant") \
  X(get_box,            "rk",   "Unifies the register with a heap copy of the number") \
  X(getstr,             "rf",   "Starts to read the structure in the register, or to build one if it is unbound") \
  X(getlist,            "r",    "Likewise for a list cell") \
  X(getlist_vars,       "rrr",  "Does getlist on the first register, and unitvar for the head and the tail") \
  X(bldtvar,            "r",    "Puts a new variable in the register") \
  X(putpvar,            "yr",   "Puts a new variable in both the slot and the register") \
  X(putpval,            "yr",   "Copies the slot to the register") \
  X(put_atom,           "rc",   "Puts the constant in the register") \
  X(put_box,            "rk",   "Puts a heap copy of the number in the register") \
  X(putstr,             "rf",   "Starts to build a structure, and puts it in the register") \
  X(putlist,            "r",    "Likewise for a list cell") \
  X(unipvar,            "y",    "Reads the argument into the slot, or builds it as a new variable there") \
  X(unipval,            "y",    "Unifies the argument with the slot, or builds it from the slot") \
  X(unitvar,            "r",    "As unipvar, for a register") \
  X(unitval,            "r",    "As unipval, for a register") \
  X(unicon,             "c",    "Unifies the argument with the constant, or builds it as that") \
  X(univoid,            "",     "Skips the argument, or builds it as a new variable")

// Built-ins that run in place. Each binary test has two, such as b_smaller and cf_smaller.
#define HOTPACK_BUILTIN_OPS(X) \
  HOTPACK_BINARY_TESTS(HOTPACK_BINARY_TEST_OPS, X) \
  X(b_type,             "xr",   "Fails unless the register has the type") \
  X(cf_type,            "xt",   "Fails unless the heap term has the type") \
  X(b_add,              "rrr",  "Puts the sum of the first two registers in the third") \
  X(b_subtract,         "rrr",  "Likewise their difference") \
  X(b_multiply,         "rrr",  "Likewise their product") \
  X(b_apply,            "frrr", "Likewise their value under the arithmetic operator") \
  X(b_evaluate,         "rr",   "Puts the value of the expression in the first register in the second")
#define HOTPACK_BINARY_TEST_OPS(X, name, atom) \
  X(b_##name,           "rr",   "Runs the test on two registers, or fails; = and is/2 may bind") \
  X(cf_##name,          "tt",   "Likewise on two heap terms")

// The interpreter of bodies, catch/3, predicates that a goal has changed, tabling and coroutines.
#define HOTPACK_META_OPS(X) \
  X(meta_goal,          "",     "Interprets the body in A1, to which cuts are local") \
  X(meta_body,          "",     "Likewise, as the body of the clause just entered, which its cuts prune") \
  X(meta_call,          "n",    "call/N: calls the closure in A1 with this many more arguments") \
  X(meta_next,          "",     "Continuation of a conjunction: interprets the rest, from the frame") \
  X(meta_then,          "",     "Continuation of a condition: commits to it, and does meta_next") \
  X(meta_soft_then,     "",     "Likewise for *->, which keeps the condition's other solutions") \
  X(meta_else,          "",     "Alternative of a disjunction: interprets the branch in its choice point") \
  X(catch_enter,        "",     "catch/3: pushes a frame and a marked choice point, and interprets A1") \
  X(catch_exit,         "",     "Continuation of that goal: pops the frame, and the mark if it is the newest") \
  X(dynamic_call,       "L",    "Calls the clauses of the list, by interpreting their terms") \
  X(dynamic_inspect,    "n",    "clause/2 or retract/1, as the number says, which is a ClauseUse") \
  X(retry_dynamic,      "",     "Alternative of those two: tries the next clause") \
  X(tabled_call,        "p",    "Answers a call from its table, which the clauses of the predicate may fill first") \
  X(wake,               "s",    "Runs the goals that bindings or cuts have woken, to go on at the next instruction") \
  X(wake_last,          "",     "Likewise, to go on at the continuation") \
  X(primitive,          "n",    "Calls the Primitive at this address, which returns the code to go on with")

// The ways between the tiers. Machine::callee has its arguments loaded, and is paid for.
#define HOTPACK_NATIVE_OPS(X) \
  X(run_native,         "nnn",  "Enters native code; the operands are the rest of a NativePoint") \
  X(call_predicate,     "",     "Calls Machine::callee, whatever kind of predicate it is") \
  X(run_clauses,        "",     "Runs the clauses of Machine::callee as bytecode, though it has native code") \
  X(out_of_memory,      "",     "Stops the run for lack of memory")

// The paper's control-flow code, whose goals stay on the heap, and its stubs.
#define HOTPACK_CF_OPS(X) \
  X(cf_call,            "tg",   "Loads the arguments from the goal on the heap, and calls its predicate") \
  X(cf_call1,           "tg",   "Likewise for a goal of one argument") \
  X(cf_call2,           "tg",   "Likewise for two") \
  X(cf_call3,           "tg",   "Likewise for three") \
  X(cf_deallex,         "tg",   "Likewise for the last goal: pops the frame first") \
  X(cf_meta,            "t",    "Interprets a goal that is a variable, or of no known predicate") \
  X(putarg,             "tr",   "Puts the heap term in the register") \
  X(cf_scope,           "",     "Pushes a frame whose cuts stop at the newest choice point") \
  X(cf_leave,           "",     "Pops that frame") \
  X(cf_commit,          "",     "Pops it, and drops that choice point and the newer ones: the arrow ->") \
  X(cf_soft_commit,     "",     "Pops it and disables that choice point: the arrow *->") \
  X(lazy_compile,       "tl",   "Stub: compiles the goals, which go on at the label, and runs them") \
  X(lazy_trymeorelse,   "tl",   "As trymeorelse, with the other branches a term that goes on at the label") \
  X(lazy_retrymeorelse, "tl",   "Likewise for retrymeorelse") \
  X(lazy_disj_compile,  "",     "Alternative of those two: compiles the next branch, and runs it")

// The steps of a pack. One instruction starts a branch, and one resumes it when its children are done.
#define HOTPACK_PACK_OPS(X) \
  X(lazy_pack_compile,  "",     "Stub for any branch without code: compiles it and its siblings, and runs it") \
  X(pack_count,         "b",    "Counts a start of the branch, for explain; listings leave it out") \
  X(pack_try,           "bls",  "Starts a goal call: pushes a choice point whose alternative is the label") \
  X(pack_fresh,         "vn",   "Unbinds this many variables, which a loop over rows may have written") \
  X(pack_solution,      "b",    "Follows the goal: visits the node of the branch") \
  X(pack_retry,         "b",    "Resumes a goal call: retries the goal if that can help, or finishes") \
  X(pack_exhausted,     "b",    "Alternative of pack_try: finishes the branch, which has no more solutions") \
  X(example_match,      "bv",   "Starts a table scan whose one row is the arguments of the example") \
  X(table_scan,         "bv",   "Starts a table scan: finds its rows, and visits the node at a match") \
  X(memoised_call,      "bv",   "Starts a table scan of the solutions that are memoised for a call") \
  X(range_scan,         "bv",   "Starts a table scan of the rows that a fold has been given") \
  X(table_next,         "bv",   "Resumes those four: goes on to the next match if that can help") \
  X(fused_scan,         "bv",   "Starts a table scan of several members; each row picks one by its constants") \
  X(fused_range_scan,   "bv",   "Likewise, of a fold's rows") \
  X(fused_next,         "bv",   "Resumes both: goes on to the next row, unless all members are closed") \
  X(fused_leaves,       "bv",   "A fused scan whose members have no branches, so that it is never resumed") \
  X(threshold_search,   "bv",   "Starts a threshold search: visits the first open member that holds") \
  X(threshold_next,     "bv",   "Resumes it: goes on to the next member, unless all are closed") \
  X(accumulate,         "bv",   "Adds a solution to the accumulators of a fold, and asks for the next")

#define HOTPACK_RUNNING_OPS(X) \
  HOTPACK_CONTROL_OPS(X) HOTPACK_TERM_OPS(X) HOTPACK_BUILTIN_OPS(X) HOTPACK_META_OPS(X) HOTPACK_CF_OPS(X) \
  HOTPACK_NATIVE_OPS(X) HOTPACK_PACK_OPS(X)

#define HOTPACK_OPS(X) \
  X(end_of_code,        "",     "Never runs; zeroed words are this, so a block may have room to spare") \
  X(leave,              "n",    "Ends the run with this Outcome") \
  HOTPACK_RUNNING_OPS(X)
// clang-format on

#define HOTPACK_OP_ENUM(name, operands, meaning) name,
enum class Op : std::uint8_t { HOTPACK_OPS(HOTPACK_OP_ENUM) };
#undef HOTPACK_OP_ENUM

struct OpInfo {
  std::string_view name;
  std::string_view operands;
};

#define HOTPACK_OP_INFO(name, operands, meaning) {#name, operands},
inline constexpr OpInfo kOps[] = {HOTPACK_OPS(HOTPACK_OP_INFO)};
#undef HOTPACK_OP_INFO

constexpr std::size_t size_in_words(Op op) { return 1 + kOps[Word(op)].operands.size(); }

// The instructions for a binary test, on registers and on heap terms.
constexpr Op register_op(BinaryTest test) { return Op(Word(Op::b_smaller) + (2 * Word(test))); }
constexpr Op heap_op(BinaryTest test) { return Op(Word(register_op(test)) + 1); }
static_assert(register_op(BinaryTest::is) == Op::b_is && heap_op(BinaryTest::unify) == Op::cf_unify);

// The collector's view of a code block.
void scan_bytecode(std::span<Word> instructions, gc::RootSet& roots);

}  // namespace hotpack::wam
