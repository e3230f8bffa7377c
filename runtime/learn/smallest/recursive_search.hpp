// Finds recursive programs, in the order of their size.
//
// A rule calls the target at most once, so each proof ends in one base rule. A program with several bases
// thus covers what its recursive rules cover with each base alone. Only such a pairing is ever run, and the
// choice of bases for some recursive rules is like that of any rules. As on a level, a pairing is tried only
// if all those with a literal less have covered some positive example.
#pragma once

#include <map>

#include "runtime/learn/smallest/best_program.hpp"
#include "runtime/learn/smallest/rule_lattice.hpp"

namespace hotpack::learn {

class RecursiveSearch {
 public:
  RecursiveSearch(const RuleTask& task, RuleSpace& space, BodyTerms& terms, const ExampleRows& rows,
                  BestProgram& best);

  bool is_done() const;
  std::size_t trials() const { return trials_ + lattice_.size(); }
  // Tries the programs of the next size.
  void grow();
  // Returns whether it has proved that no recursive program is better than the best.
  bool finish();
  bool was_cut_short() const { return was_cut_short_; }

 private:
  using Id = RuleLattice::Id;
  // The base, and then the recursive rules in ascending order.
  using Pairing = absl::InlinedVector<Id, 4>;

  enum class State : std::uint8_t { Waiting, Open, Closed };

  // Many pairings never end. So each first gets a small budget, and the whole one only as time permits.
  enum class Pass : std::uint8_t { Brief, Patient };

  struct Record {
    // The positive examples that it may cover.
    absl::InlinedVector<std::uint64_t, 2> row;
    State state = State::Waiting;
    // Whether it is known to cover no negative example.
    bool is_clean = false;
  };

  // The bases that have been tried with some recursive rules.
  struct Family {
    RulePool pool;
    std::vector<Body> bases = {};
  };

  // Returns whether the search may go on.
  bool spend(std::size_t trials);
  std::size_t size_of(const Pairing& pairing) const;
  void add_firsts(const Pairing& start, std::size_t size, std::size_t least_size);
  void add(Pairing pairing, BitRow row);
  std::size_t due_at(const Pairing& pairing, BitRow row) const;
  bool is_ready(const Pairing& pairing);
  Coverage run(std::span<const Pairing> pairings, const ExampleList& examples, const CoverOptions& options);
  void open(const Pairing& pairing);
  std::vector<Pairing> run_on_positives(std::span<const Pairing> pairings, const ExampleList& examples,
                                        Pass pass);
  void run_all(std::span<const Pairing> pairings, ExampleNumber first, Pass pass);
  void note_stop(const Pairing& pairing, std::span<const Undecided> undecided, Pass pass);
  void run_slow_ones(std::size_t most_trials);
  void run_stopped_ones(std::size_t most_trials, std::size_t most_size);
  void run_on_negatives(std::span<const Pairing> pairings);
  Coverage cover_negatives(std::span<const Pairing> pairings);
  bool offer(const Pairing& pairing, Bits covered, const Coverage& negatives, std::size_t query);
  void keep(const Pairing& pairing, std::span<const Body> program, BitRow covered);
  void add_longer(const Pairing& pairing);

  const RuleTask& task_;
  RuleSpace& space_;
  const ExampleRows& rows_;
  BestProgram& best_;
  RuleLattice lattice_;
  // The shortest positive example, on which most pairings fail or run out soonest.
  ExampleNumber probe_;
  std::size_t size_;
  HashMap<Pairing, Record> pairings_;
  // By the least size of a program that they can be part of.
  std::map<std::size_t, std::vector<Pairing>> waiting_;
  // Those that were run at the last size.
  std::vector<Pairing> opened_;
  // Those that have run out of the small budget, and where.
  std::deque<std::pair<Pairing, ExampleNumber>> slow_;
  // Those that do not end on some positive example, or raise an error there. Another base may cover it first.
  std::deque<Pairing> stopped_;
  // Those that escape some negative example only by never ending, with their bodies and what they cover. They
  // come after the others of their size.
  std::vector<std::tuple<Pairing, std::vector<Body>, Bits>> last_resorts_;
  std::map<Pairing, Family> families_;
  // A run that does not end counts as several.
  std::size_t trials_ = 0;
  bool was_cut_short_ = false;
  bool is_complete_ = true;
};

}  // namespace hotpack::learn
