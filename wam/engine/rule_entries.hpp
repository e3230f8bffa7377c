// How one machine enters the native code of rules, and finds out which of them are hot.
#pragma once

#include <vector>

#include "wam/code/opcodes.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::wam {

class Machine;
struct Predicate;

// A place in native code, made to look like bytecode: an entry, a continuation or an alternative.
// So either tier can return or backtrack into the other, and the collector sees ordinary frames.
struct NativePoint {
  // Loads the machine's registers and runs until the emulator is needed. Returns the code to go on with.
  using Trampoline = const Word* (*)(Machine* machine, const void* function, Word number);

  Word live_slots;
  Word opcode = Word(Op::run_native);
  const void* function;
  // Among the function's points; 0 is the predicate's entry.
  Word number;
  Trampoline trampoline;

  const Word* code() const { return &opcode; }
};
static_assert(sizeof(NativePoint) == (1 + size_in_words(Op::run_native)) * sizeof(Word));

struct RuleEntry {
  // The code of a NativePoint, or null.
  const Word* native = nullptr;
  // Calls until the next report. It stays below zero once there is native code.
  std::int64_t countdown = 0;
};

// All that the emulator knows of the compiler of rules.
class RuleCompiler {
 public:
  virtual ~RuleCompiler() = default;

  // The predicate's countdown has run out, as it does on the first call. Sets the entry anew.
  virtual void on_hot(const Predicate& predicate, RuleEntry& entry) = 0;
  // These come between runs, when nothing refers to native code any more, unless the database says that a run
  // is suspended.
  virtual void on_database_change() = 0;
  virtual void on_program_change() = 0;
};

// By Procedure::number: the database's predicates, then the current program's.
class RuleEntries {
 public:
  RuleEntry& operator[](std::uint32_t number) const { return first_[number]; }

  // Clears the program's entries.
  void resize(std::size_t in_database, std::size_t in_program) {
    if (in_database + in_program > entries_.capacity()) entries_.reserve(2 * (in_database + in_program));
    entries_.resize(in_database_ = in_database);
    entries_.resize(in_database + in_program);
    first_ = entries_.data();
  }
  // A file may run a directive after each clause, so clear() must not take time for unused entries.
  void note_use(std::uint32_t number) {
    if (number < in_database_) used_.insert(number);
  }
  void clear() {
    for (const std::uint32_t number : used_) entries_[number] = {};
    used_.clear();
  }

  static constexpr std::size_t offset_of_first() { return offsetof(RuleEntries, first_); }

 private:
  RuleEntry* first_ = nullptr;
  std::vector<RuleEntry> entries_;
  HashSet<std::uint32_t> used_;
  std::size_t in_database_ = 0;
};

}  // namespace hotpack::wam
