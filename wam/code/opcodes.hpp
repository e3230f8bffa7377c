// The bytecode's specification. The enum, the dispatch table, the disassembler and the collector's
// scan all come from the one table here. Names follow the paper, and so XSB.
//
// An instruction is an opcode word and one word for each operand:
//   r  register                y  slot of the frame        n  number
//   c  atom or small number    k  boxed number, kept by its clause
//   f  functor                 p  predicate                T  table
//   b  pack branch record      l  label, or 0 for "return from the query"
//   t  term on the heap        v  address of variable cells on the heap
//   L  a machine's own list of clauses                     P  a clause's Precheck
//
// Invariant: the word before any return address or in-clause alternative's saved continuation is the
// number of frame slots in use there. Slots fill in order, so those are the ones the collector reads.
// Frames of control-flow code have no slots, and its instructions no such word.
#pragma once

#include <string_view>

#include "gc/roots.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::wam {

// clang-format off
#define HOTPACK_CONTROL_OPS(X)                                                                      \
  X(allocate, "n")            /* a frame with this many slots */                                    \
  X(deallocate, "")                                                                                 \
  X(call, "pn")                                                                                     \
  X(call_code, "ln")          /* a clause that belongs to no predicate */                           \
  X(execute, "p")                                                                                   \
  X(execute_table, "T")                                                                             \
  X(deallex, "p")             /* deallocate, then execute */                                        \
  X(proceed, "")                                                                                    \
  X(jump, "l")                                                                                      \
  X(fail, "")                                                                                       \
  X(trymeorelse, "ln")                                                                              \
  X(retrymeorelse, "ln")                                                                            \
  X(trustmeorelsefail, "")                                                                          \
  X(neck_cut, "")             /* a cut before the first call */                                     \
  X(cut, "")                  /* to where the frame was entered */                                  \
  X(get_level, "y")           /* saves the newest choice point */                                   \
  X(cut_to, "y")              /* keeps the saved choice point */                                    \
  X(commit, "y")              /* drops it too */                                                    \
  X(soft_commit, "y")         /* disables it alone */                                               \
  X(clear_slot, "y")                                                                                \
  X(precheck, "P")            /* does nothing; a call that finds it first may skip the clause */    \
  X(retry_clause, "")         /* the alternatives of the machine's own choice points */             \
  X(retry_table, "")                                                                                \
  X(discard_choice, "")

#define HOTPACK_TERM_OPS(X)                                                                         \
  X(movreg, "rr")             /* from, to */                                                        \
  X(getpvar, "yr") X(getpval, "yr") X(gettval, "rr") X(get_atom, "rc") X(get_box, "rk")             \
  X(getstr, "rf") X(getlist, "r")                                                                   \
  X(getlist_vars, "rrr")      /* getlist, and unitvar for its head and for its tail */              \
  X(bldtvar, "r") X(putpvar, "yr") X(putpval, "yr") X(put_atom, "rc") X(put_box, "rk")              \
  X(putstr, "rf") X(putlist, "r")                                                                   \
  /* One per argument of the preceding get or put; they read or build as that decided. */           \
  X(unipvar, "y") X(unipval, "y") X(unitvar, "r") X(unitval, "r") X(unicon, "c") X(univoid, "")

#define HOTPACK_BUILTIN_OPS(X)                                                                      \
  HOTPACK_BINARY_TESTS(HOTPACK_BINARY_TEST_OPS, X)                                                  \
  X(b_type, "nr") X(cf_type, "nt")  /* the number is a TypeTest */                                  \
  X(b_add, "rrr") X(b_subtract, "rrr") X(b_multiply, "rrr")  /* left, right, result */              \
  X(b_apply, "frrr")                                                                                \
  X(b_evaluate, "rr")         /* expression, result */
#define HOTPACK_BINARY_TEST_OPS(X, name, atom) X(b_##name, "rr") X(cf_##name, "tt")

#define HOTPACK_META_OPS(X)                                                                         \
  X(meta_goal, "")            /* interprets A1 */                                                   \
  X(meta_body, "")            /* likewise, as the body of the clause just entered */                \
  X(meta_call, "n")           /* call/N, with this many extra arguments */                          \
  X(meta_next, "") X(meta_then, "") X(meta_soft_then, "") X(meta_else, "")                          \
  X(catch_enter, "") X(catch_exit, "")                                                              \
  X(dynamic_call, "L")        /* a predicate that this machine has changed */                       \
  X(dynamic_inspect, "n")     /* clause/2 or retract/1; the number is a ClauseUse */                \
  X(retry_dynamic, "")

// The ways between the tiers. The middle two take Machine::callee, with its arguments loaded and paid for.
#define HOTPACK_NATIVE_OPS(X)                                                                       \
  X(run_native, "nnn")        /* the rest of a NativePoint */                                       \
  X(call_predicate, "")       /* calls it, whatever it is */                                        \
  X(run_clauses, "")          /* runs its clauses as bytecode */                                    \
  X(out_of_memory, "")        /* stops the run */

#define HOTPACK_CF_OPS(X)                                                                           \
  X(cf_call, "tp")            /* takes the arguments from the goal on the heap */                   \
  X(cf_call1, "tp") X(cf_call2, "tp") X(cf_call3, "tp")                                             \
  X(cf_deallex, "tp")                                                                               \
  X(cf_meta, "t")             /* a variable goal, or one of no known predicate */                   \
  X(putarg, "tr")                                                                                   \
  X(cf_scope, "")             /* a frame whose cuts stop at the newest choice point */              \
  X(cf_leave, "")             /* pops that frame */                                                 \
  X(cf_commit, "")            /* pops it and drops that choice point: the arrow of if-then-else */  \
  X(cf_soft_commit, "")                                                                             \
  X(lazy_compile, "tl")       /* the goals, and where to go after them */                           \
  X(lazy_trymeorelse, "tl")   /* the remaining branches, and likewise */                            \
  X(lazy_retrymeorelse, "tl")                                                                       \
  X(lazy_disj_compile, "")    /* the alternative of their choice point */

// Each branch is one instruction that starts it, and one that resumes it when its children are done.
#define HOTPACK_PACK_OPS(X)                                                                         \
  X(lazy_pack_compile, "")    /* stands for every branch that has no code yet */                    \
  X(pack_count, "b")          /* only for explaining a run, and left out of listings */             \
  X(pack_try, "bln")          /* before any goal; the label is its pack_exhausted */                \
  X(pack_fresh, "vn")         /* unbinds cells that a table instruction may have written */         \
  X(pack_solution, "b") X(pack_retry, "b") X(pack_exhausted, "b")                                   \
  X(example_match, "bv") X(table_scan, "bv") X(table_next, "bv")                                    \
  X(fused_scan, "bv") X(fused_next, "bv")                                                           \
  X(fused_leaves, "bv")       /* a fused scan whose members all end queries */                      \
  X(threshold_search, "bv") X(threshold_next, "bv")

#define HOTPACK_RUNNING_OPS(X) \
  HOTPACK_CONTROL_OPS(X) HOTPACK_TERM_OPS(X) HOTPACK_BUILTIN_OPS(X) HOTPACK_META_OPS(X) HOTPACK_CF_OPS(X) \
  HOTPACK_NATIVE_OPS(X) HOTPACK_PACK_OPS(X)

// Zeroed words are end_of_code, so a block may have room to spare. `leave` ends a run with an Outcome.
#define HOTPACK_OPS(X) X(end_of_code, "") X(leave, "n") HOTPACK_RUNNING_OPS(X)
// clang-format on

#define HOTPACK_OP_ENUM(name, operands) name,
enum class Op : std::uint8_t { HOTPACK_OPS(HOTPACK_OP_ENUM) };
#undef HOTPACK_OP_ENUM

struct OpInfo {
  std::string_view name;
  std::string_view operands;
};

#define HOTPACK_OP_INFO(name, operands) {#name, operands},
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
