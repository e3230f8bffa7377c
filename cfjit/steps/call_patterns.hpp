// The ways in which packs call memoised rules, and whether remembering each repays its cost.
// It is for the thread that plans, and for one state of the database.
#pragma once

#include <deque>

#include "wam/engine/rule_memory.hpp"

namespace hotpack::cfjit {

// What the calls of one pattern have cost, in inferences where that applies.
struct PatternUse {
  // Whether the hits have repaid the rest, or the loss is within `tolerance`.
  bool pays(double tolerance) const;
  void add(const PatternUse& other);

  std::uint64_t hits = 0;
  std::uint64_t misses = 0;
  // Of the misses: up to their first solutions, and after those. An ordinary call might not have gone on.
  std::uint64_t to_first = 0;
  std::uint64_t after_first = 0;
};

class CallPatterns {
 public:
  static constexpr std::size_t kMost = std::size_t{1} << 16;

  // Null if it has been refused.
  const wam::CallPattern* admit(const wam::Predicate& predicate, wam::ColumnSet inputs,
                                wam::ColumnSet outputs, bool is_negated);
  // Adds the use in one more pack, and refuses the pattern if that shows it does not pay.
  void judge(std::uint32_t number, const PatternUse& use);
  // After a pack in which no query ran out. A pattern that was refused as costly does end, then, and gets one
  // more chance, with whole budgets.
  void readmit_costly();
  void clear();

 private:
  struct Entry {
    wam::CallPattern pattern;
    PatternUse use;
    std::uint64_t packs = 0;
    bool was_readmitted = false;
  };

  std::deque<Entry> entries_;
  HashMap<std::tuple<const wam::Predicate*, wam::ColumnSet, wam::ColumnSet, bool>, const Entry*> by_form_;
};

}  // namespace hotpack::cfjit
