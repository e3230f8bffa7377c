// Emits the get, put and unify instructions of classical code, and keeps track of registers and slots.
// Invariant: every variable lives on the heap, so no register or slot ever refers to a frame.
#pragma once

#include <deque>

#include "wam/code/assembler.hpp"
#include "wam/code/clause.hpp"

namespace hotpack::wam {

class TermEmitter {
 public:
  struct Variable {
    enum class Kind : std::uint8_t { Void, Temporary, Permanent };
    static constexpr Word kAnywhere = ~Word{0};

    Kind kind = Kind::Void;
    bool seen = false;
    // Its register or slot.
    // Before it is seen, the argument register that would save a move, or the slot it must have.
    Word place = kAnywhere;
  };

  // Temporaries start at `first_temporary`, above every argument register in use.
  TermEmitter(Assembler& assembler, Arena& boxes, std::size_t first_temporary)
      : assembler_(assembler),
        boxes_(boxes),
        first_temporary_(first_temporary),
        next_temporary_(first_temporary) {}

  std::vector<Variable>& variables() { return variables_; }

  // Unifies the argument registers with a head. Those from `overwritten` on survive the first call's loads.
  void get_arguments(std::span<const Cell> head, std::size_t overwritten);
  void put_arguments(std::span<const Cell> arguments);
  // For a goal that binary_test_of() or type_test_of() knows.
  void emit_test(Cell goal);
  void create_variable(std::uint32_t number) { load(Cell::slot(number)); }
  // Forgets the registers, after a call or at a branch.
  void end_chunk();

  Word new_slot() {
    frame_size_ = std::max(frame_size_, live_slots_ + 1);
    return live_slots_++;
  }
  Word live_slots() const { return live_slots_; }
  void set_live_slots(Word count) { live_slots_ = count; }
  Word frame_size() const { return frame_size_; }

 private:
  void get(Cell term, Word source);
  void get_outermost(Cell term, Word source);
  void put(Cell term, Word target);
  bool is_new_in_register(Cell term);
  Word take_register(Variable& variable);
  void unify_arguments(Cell compound);
  void unify_variable(Variable& variable);
  void finish_nested();
  // Returns a register that holds the term, or the value of the expression.
  Word load(Cell term);
  Word load_arithmetic(Cell expression, std::size_t depth);
  void emit_unification(Cell left, Cell right);
  void emit_is(Cell result, Cell expression);
  Word place_temporary(Variable& variable);
  Word new_temporary();
  Word place_permanent(Variable& variable);
  Variable& variable(Cell slot) { return variables_[slot.slot_number()]; }

  Assembler& assembler_;
  Arena& boxes_;
  std::vector<Variable> variables_;
  // Arguments that wait in a register for their own instructions.
  std::deque<std::pair<Cell, Word>> nested_;

  Word first_temporary_;
  Word next_temporary_;
  std::vector<Word> spare_temporaries_;
  // The argument registers that hold something still needed in this chunk.
  std::vector<bool> argument_busy_;
  Word live_slots_ = 0;
  Word frame_size_ = 0;
};

}  // namespace hotpack::wam
