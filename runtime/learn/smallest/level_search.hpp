// Finds the useful rules that are not recursive, a level at a time.
#pragma once

#include "runtime/learn/smallest/best_program.hpp"
#include "runtime/learn/smallest/level.hpp"
#include "runtime/learn/smallest/trial_tester.hpp"

namespace hotpack::learn {

class LevelSearch {
 public:
  // If the budget runs low, it goes on with only the most promising bodies of each level.
  LevelSearch(const RuleTask& task, RuleSpace& space, BodyTerms& terms, const ExampleRows& rows,
              BestProgram& best);

  bool is_done() const { return level_.bodies.size() == 0; }
  std::size_t trials() const { return trials_; }
  // Tries the rules of the next size.
  void grow();
  // Makes the best choice among the rules. Returns whether it has proved that no set of rules is better.
  bool finish();
  // Whether it has left out bodies only for their number.
  bool was_narrowed() const { return level_.is_narrowed; }

 private:
  using Places = std::vector<std::size_t>;

  // Of one level: the trials that might have an idle literal, the questions about that, and the trials that
  // have one.
  struct IdleCounts {
    std::size_t trials = 0;
    std::size_t asked = 0;
    std::size_t found = 0;
  };

  std::size_t next_size() const { return level_.length + 2; }
  bool may_be_useful(BitRow row, std::size_t size) const;
  Trials propose(std::size_t first, std::size_t last);
  Places without_idle_literals(const Trials& trials, const Places& places);
  void keep_rules(Trials& trials, const Places& places);
  void try_children(std::size_t first, std::size_t last, Trials& next);
  void combine();
  Trials next_level();
  Places ranked(const Trials& trials) const;
  void start_level(const Trials& trials, std::size_t width);
  void look_ahead(const Trials& trials, std::size_t width);

  const RuleTask& task_;
  RuleSpace& space_;
  const ExampleRows& rows_;
  BestProgram& best_;
  TrialTester tester_;
  std::size_t trials_ = 0;

  RulePool pool_;
  // By the pool's numbers.
  std::vector<Body> kept_;
  // How many of those the last choice had.
  std::size_t combined_ = 0;
  Level level_;
  IdleCounts idle_;
};

}  // namespace hotpack::learn
