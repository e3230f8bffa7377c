// A cluster while it is being built: its variables, its blanks and its size. Inlining a predicate is tried
// out, and taken back if it turns out too large.
#pragma once

#include "cfjit/clusters/cluster.hpp"
#include "wam/store/predicate.hpp"

namespace hotpack::cfjit {

using gc::Cell;
using gc::Word;

// What an instance of a cluster's code needs beyond the code.
struct Linkage {
  std::vector<Word> blanks;
  // The root, and those that are inlined in it.
  std::vector<const wam::Predicate*> predicates;
  // The static predicates that it calls without asking whether a program has replaced them.
  std::vector<Cell> assumed;
  // Holds the stored terms among the blanks.
  wam::Arena arena;
};

class ClusterDraft {
 public:
  struct Checkpoint {
    std::size_t size, blanks, predicates, assumed;
    std::uint32_t variables;
  };

  Linkage linkage;
  // Operations and the cells of their operands. LLVM's time grows with it.
  std::size_t size = 0;
  std::uint32_t variables = 0;

  Cell new_variable() { return Cell::slot(variables++); }
  std::vector<Cell> new_variables(std::size_t count);
  std::uint32_t blank(Word value);
  template <typename T>
  std::uint32_t blank(T* address) {
    return blank(std::bit_cast<Word>(address));
  }

  // These take stored terms whose slots are the cluster's variables.
  Operand operand(Cell term) { return operand(term, 0); }
  std::vector<Operand> operands(std::span<const Cell> terms);
  // A term's functor or constant, without arguments.
  Operand key(Cell key);
  Operand table_cell(Cell value);
  // As a clause's arithmetic instructions evaluate it. `in_order` is for the interpreter's way instead,
  // which finishes each operand before it looks at the next.
  Operand expression(Cell term, bool in_order, std::size_t depth = 0);

  Checkpoint checkpoint() const;
  void roll_back(const Checkpoint& to);

  // The size that makes any limit give up.
  static constexpr std::size_t kTooLarge = std::size_t{1} << 30;

 private:
  Operand operand(Cell term, std::size_t depth);
};

}  // namespace hotpack::cfjit
