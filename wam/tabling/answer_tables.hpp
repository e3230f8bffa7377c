// One machine's tables of answers, and the order in which they are completed.
//
// A subgoal is a tabled call, up to the names of its variables. Its first call runs its clauses to the end. A
// call of an unfinished subgoal only reads the answers so far, and so depends on it. Subgoals that depend on
// each other are found as in Tarjan's algorithm, and the oldest of them is their leader. The leader runs
// round after round, until no call has missed an answer; then all are complete.
//
// A round that runs each subgoal when it is called carries answers from callee to caller all the way, but the
// other way only one step. So every second round defers those runs until their callers' are done.
#pragma once

#include <deque>

#include "wam/tabling/row_set.hpp"

namespace hotpack::wam {

struct Predicate;

struct Subgoal {
  enum class State : std::uint8_t { ToRun, Running, Waiting, Complete };

  Subgoal(const Predicate& of, Cell stored_call, std::size_t indexed, std::size_t moded)
      : predicate(&of), call(stored_call), answers(indexed + moded), keys(indexed) {}

  std::size_t bytes() const {
    return answers.bytes() + keys.bytes() + (best.capacity() * sizeof(std::uint32_t));
  }

  const Predicate* predicate;
  // It has [] for each argument that has a mode.
  Cell call;
  State state = State::ToRun;
  // The values of its variables, and then those of its arguments that have a mode.
  RowSet answers;
  // The most that any answer has.
  std::uint32_t variables = 0;
  // Only if there are modes: the values of its variables alone, the answer that stands for each, and whether
  // each answer has been replaced.
  RowSet keys;
  std::vector<std::uint32_t> best;
  std::vector<bool> is_replaced;
  bool was_read_early = false;
  // The order of its answers depends on where a loop was entered, so they must be sorted before they are
  // read.
  bool needs_sorting = false;

  // While it is unfinished: its place among those that are, and that of the oldest that it depends on.
  std::size_t place = 0;
  std::size_t leader = 0;
  // The fewest answers with which a call has run out of them, in this round.
  std::uint32_t fewest_read = UINT32_MAX;
  // The leader in whose last round it ran.
  Subgoal* loop = nullptr;
  bool is_deferred = false;
  // Of a leader: whether this round defers runs, and the place from which some may still be deferred.
  bool defers = false;
  std::size_t next_deferred = 0;
};

class AnswerTables {
 public:
  // A subgoal whose clauses are running, and where the machine stood when they began.
  struct Run {
    Subgoal* subgoal;
    const void* choice;
    const void* frame;
    std::size_t bags;
    // The choice point of the newest condition that was being tried, or null.
    const void* condition;
  };

  explicit AnswerTables(AtomTable& atoms) : atoms_(atoms) {}

  // For the number of the model block, and the call as a stored term.
  Subgoal& find(const Predicate& predicate, const std::array<Cell, 2>& call, std::size_t indexed,
                std::size_t moded);
  // Keeps the atoms of a stored term alive, since the tables outlive queries.
  void hold(Cell term) {
    if (term.is_pointer() || (term.is_atom() && !holds(term))) hold_slowly(term);
  }

  const std::deque<Subgoal>& subgoals() const { return subgoals_; }

  // For a subgoal that is to run. Returns whether it is now waiting instead, for its leader to run it.
  bool defer(Subgoal& subgoal);
  // The next that the newest run has deferred, or null.
  Subgoal* take_deferred();
  void start(const Run& run);
  const std::vector<Run>& runs() const { return runs_; }
  // The newest run reads an unfinished subgoal. Returns the run of their leader.
  const Run& depend_on(Subgoal& subgoal);
  // The newest run has no more solutions. Returns whether it must go round again.
  bool finish_round();
  // Throws away what the runs from this choice point on have found.
  void abandon_from(const void* choice);
  // For a complete subgoal: drops the answers that were replaced, and settles the order of the others.
  void settle(Subgoal& subgoal);

  // A reader is a call of an unfinished subgoal together with all that follows it in its clause. If that
  // reads no other unfinished subgoal, then the same reader in a later round needs only the answers that are
  // new.
  std::size_t reader_number(Cell stored_reader);
  std::uint32_t answers_read(std::size_t reader) const {
    return reader < answers_read_.size() ? answers_read_[reader] : 0;
  }
  void note_answers_read(std::size_t reader, std::uint32_t count);
  // Counts the calls of unfinished subgoals.
  std::int64_t dependencies() const { return dependencies_; }

  std::size_t bytes() const { return bytes_ + calls_.bytes() + readers_.bytes(); }
  void note_growth(std::size_t before, const Subgoal& subgoal) { bytes_ += subgoal.bytes() - before; }

  // For a row on its way into a table.
  Arena scratch;

 private:
  bool holds(Cell atom) const {
    return atom.atom_index() < name_hashes_.size() && name_hashes_[atom.atom_index()] != 0;
  }
  void hold_slowly(Cell term);
  Word hash_by_names(std::span<const Cell> row) const;
  void enlist(Subgoal& subgoal);
  void forget_readers();

  AtomScope atoms_;
  // By atom; zero unless it is held.
  std::vector<Word> name_hashes_;
  RowSet calls_{2};
  std::deque<Subgoal> subgoals_;
  std::vector<Subgoal*> unfinished_;
  std::vector<Run> runs_;
  RowSet readers_{1};
  std::vector<std::uint32_t> answers_read_;
  std::int64_t dependencies_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace hotpack::wam
