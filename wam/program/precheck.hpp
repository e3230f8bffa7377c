// The tests that a clause starts with, in a form that only reads. If they show that it will fail, the call
// goes on to the next clause without a choice point, a frame or a binding. A program's base case fails like
// that at each step of a recursion. Invariant: a refuted clause is charged what running it would have cost.
#pragma once

#include "gc/heap.hpp"
#include "wam/code/inline_tests.hpp"
#include "wam/store/table.hpp"

namespace hotpack::wam {

struct ClauseSource;

// For one machine.
class Precheck {
 public:
  // `table_of(functor)` is null unless calls of it are sure to go to that table.
  Precheck(const ClauseSource& clause, const std::function<const Table*(Cell)>& table_of);

  bool is_empty() const { return checks_.empty(); }
  // For the arguments in `registers`. Returns the inferences to charge if the clause must fail, or else 0.
  std::int64_t refute(Cell* registers, const gc::Heap& heap, const Cell& model);

 private:
  class Builder;

  static constexpr std::size_t kMaxColumns = 4;
  enum class Verdict : std::uint8_t { GoesOn, Fails, Unknown };

  // The operands are registers: the call's arguments, and above them the values found so far.
  struct Check {
    enum class Kind : std::uint8_t {
      Load,       // `value` into the first
      List,       // takes the first apart, into the second and the one after it
      Rest,       // likewise, where the first is the tail that the check before has found
      Structure,  // like List, if it has the functor `value`
      Constant,   // the first is `value`
      Same,       // the first two are
      Compare,    // two small integers, by `comparison`
      Lookup,     // the one row of `table` that has the `inputs`; its other cells go into the other operands
      Key,        // likewise, for one input, which is in `column`
    };

    Kind kind;
    BinaryTest comparison = {};
    std::uint8_t column = 0;
    std::array<std::uint16_t, kMaxColumns> operands = {};
    Cell value = {};
    const Table* table = nullptr;
    ColumnSet inputs = 0;
    // If the clause fails here: its calls so far, and the trying of the next clause.
    std::int64_t inferences = 0;
  };

  struct Call {
    const gc::Heap& heap;
    const Cell& model;
  };

  static Verdict run(const Check& check, const Call& call, Cell* registers, Cell& tail);
  static Verdict split_list(Cell list, Cell* parts, Cell& tail);
  static Verdict look_up(const Check& check, const Call& call, Cell* registers);
  static Verdict look_up_key(const Check& check, const Call& call, Cell* registers);

  std::vector<Check> checks_;
  // Goes up when it refutes and down when it does not. Below zero it is no longer tried.
  std::int64_t credit_ = 64;
};

}  // namespace hotpack::wam
