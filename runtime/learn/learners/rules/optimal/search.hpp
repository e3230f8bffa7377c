// What the searches for plain and recursive programs share: the rules, the best program so far, the budget.
#pragma once

#include "runtime/learn/learners/rules/combine/rule_pool.hpp"
#include "runtime/learn/learners/rules/optimal/example_rows.hpp"
#include "runtime/learn/learners/rules/optimal/rule_space.hpp"

namespace hotpack::learn {

class Search {
 public:
  enum class Effort : std::uint8_t { Quick, Thorough };

  // It starts with the empty program, and keeps `found` up to date.
  Search(const RuleTask& task, FoundRules& found);

  // A larger program cannot be better.
  std::size_t size_limit() const;

  // For a program of this size that might work with its goals in another order, or with a guard.
  void note_doubt(std::size_t size) { least_in_doubt_ = std::min(least_in_doubt_.value_or(size), size); }
  bool is_in_doubt() const { return least_in_doubt_ && *least_in_doubt_ <= size_limit(); }

  // Looks for a better one that has the `fixed` rules, and some of a pool's. Returns whether it has proved
  // that there is none better than the one it then has.
  bool improve(const RulePool& pool, Effort effort, std::span<const PackedBody> fixed = {});
  // An error ends a proof before the next rule is tried. So the bases that raise one go after the others.
  void order_by_errors();

  // The budget says how long it goes on without finding a better program. It is counted in queries and not in
  // seconds, so that the result is the same on every machine. Throws Cancelled.
  void spend(std::size_t queries);
  // For the second of two searches, which has tried so many queries: it may try half of those granted.
  void leave_half(std::size_t tried) { left_ = std::max(left_, std::max(tried, granted_ / 2) - tried); }
  std::size_t granted() const { return granted_; }
  std::size_t left() const { return left_; }

  const RuleTask& task;
  const Bias& bias = task.bias;
  const bool is_noisy = task.settings.noisy;
  RuleSpace space{task};
  const ExampleRows rows{task};

 private:
  void note_better(std::size_t size);

  FoundRules& found_;
  Cost cost_ = 0;
  // How many of the rules, from the first, are not recursive.
  std::size_t bases_ = 0;
  std::optional<std::size_t> least_in_doubt_;
  std::size_t granted_ = 0;
  std::size_t left_ = 0;
};

// Tries programs in the order of their size.
class SearchBySize {
 public:
  virtual ~SearchBySize() = default;
  virtual bool is_done() const = 0;
  // Tries those of the next size.
  virtual void grow() = 0;
  // Returns whether it has proved that none of its programs is better than the best.
  virtual bool finish() = 0;
  virtual std::size_t trials() const = 0;
  // Whether it has left out some only for their number.
  virtual bool was_cut_short() const = 0;
};
std::unique_ptr<SearchBySize> search_by_levels(Search& search);
std::unique_ptr<SearchBySize> search_for_recursion(Search& search);

}  // namespace hotpack::learn
