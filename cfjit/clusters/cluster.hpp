// A predicate, with the small ones that it calls inlined, as a tree of operations. It is what the back end
// compiles, and its listing is the key of its code.
//
// It holds no address and no atom of the user's. Each of those is a "blank": the number of a word that is
// filled in beside each instance of the code. Variables are numbered through the whole cluster, and the
// first are the predicate's arguments. A variable gets its cell on the heap only when an operation needs one.
//
// Invariant: it charges the inferences that the predicate's bytecode does, in the same order.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wam/code/inline_tests.hpp"

namespace hotpack::cfjit {

struct Operand {
  enum class Kind : std::uint8_t {
    Variable,   // `value` is its number
    Literal,    // the bits of a small number, or of an atom that every engine has
    Atom,       // a blank
    Interned,   // a blank: a ground term of a table
    Stored,     // a blank: a boxed number or a large ground term, which is copied to the heap
    List,       // of two arguments
    Structure,  // a blank for its functor
    Operator,   // the value of an arithmetic operator, by the bits of its name, on two arguments
    Evaluated,  // the value of its one argument
  };

  Kind kind;
  gc::Word value = 0;
  std::vector<Operand> arguments = {};

  bool is_variable() const { return kind == Kind::Variable; }
  bool is_constant() const { return kind == Kind::Literal || kind == Kind::Atom; }
  bool is_compound() const { return kind == Kind::List || kind == Kind::Structure; }
};

// Where a call goes on, as one of the children of Alternatives; empty if it fails.
using Successor = std::optional<std::uint32_t>;

// Picks the first alternative by the principal functor of a variable.
struct Switch {
  struct Case {
    // A constant, or a compound without arguments.
    Operand key;
    Successor branch;
  };

  std::uint32_t variable;
  std::vector<Case> cases;
  Successor unbound;
};

struct Operation {
  enum class Kind : std::uint8_t {
    Sequence,      // the children in turn
    Fail,          //
    Charge,        // `number` inferences
    Unify,         // two operands
    Test,          // the wam::BinaryTest `number`, on two operands
    TypeTest,      // the wam::TypeTest `number`, on one
    Scope,         // the child, with the level that its cuts go back to in `variable`
    Cut,           // to the level in `variable`
    SoftCut,       // disables the choice point at that level
    PushChoices,   // makes the delayed choice points real, as a soft cut needs
    Alternatives,  // the child `first`, or one by `selection`; each is followed on failure by its `next`
    Scan,          // the table in `blank`, per model if `number` is 1; `variable` and the next hold its place
    Builtin,       // calls the function in `blank`
    Call,          // the predicate in `blank`; rules have the place of their RuleEntry in `entry_blank`
    CallSelf,      // the cluster's own predicate
    RunClauses,    // leaves this call of it, in `blank`, to bytecode
    Loop,          // the child, with the operands in the variables from `variable` on
    Repeat,        // the innermost Loop, with these operands
    IfInterrupted,  // the first child if fuel or heap have run out, or the operand is unbound; else the
                    // second
    IfOverridden,   // likewise, if the machine may have its own version of the predicate with the bit in
                    // `blank`
  };

  Kind kind;
  std::vector<Operand> operands = {};
  std::vector<Operation> children = {};
  std::int64_t number = 0;
  std::uint32_t variable = 0;
  std::uint32_t blank = 0;
  std::optional<std::uint32_t> entry_blank = {};
  // A call's frame is no smaller than those of the bytecode, so that memory runs out where it does there.
  std::uint32_t frame_slots = 0;

  Successor first = {};
  std::optional<Switch> first_switch = {};
  // By child, and always a later one.
  std::vector<Successor> next = {};
};

// `hotpack explain --show shape` lists the clusters of the rules that its queries reach.
struct Cluster {
  std::uint32_t arity = 0;
  std::uint32_t variables = 0;
  std::uint32_t blanks = 0;
  Operation body{Operation::Kind::Fail};
};

// Equal only for equal clusters.
std::string listing_of(const Cluster& cluster);

}  // namespace hotpack::cfjit
