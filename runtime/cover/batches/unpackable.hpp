// Finds the queries of a batch that cannot be in a pack as they are: programs, those that can reach a side
// effect, and those that can wake goals.
#pragma once

#include "cfjit/query/query.hpp"
#include "wam/store/purity.hpp"

namespace hotpack::runtime {

// What is known of the database's predicates, from batch to batch.
struct GoalTraits {
  explicit GoalTraits(const wam::Database& database)
      : plain(database, wam::traits::kEffect | wam::traits::kWakes), pure(database) {}

  wam::Purity plain;
  wam::Purity pure;
};

class Unpackable {
 public:
  // A pack that is kept would outlive the goals that this makes, so then it makes none.
  Unpackable(std::span<const cfjit::Query> queries, GoalTraits& traits, bool is_kept = false);

  // All the queries, with `fail` in place of the goals of those set apart. From the first goal that can wake
  // others, the goals of a query are one call, which leaves no binding. So no step of a pack meets an
  // attributed variable.
  std::span<const cfjit::Query> packable() const { return replaced_.empty() ? original_ : replaced_; }
  bool has_every_query() const { return pure_.size() + impure_.size() == original_.size(); }
  // Any worker may take one of these.
  const std::vector<std::size_t>& pure() const { return pure_; }
  // One worker takes these in order, so that their output has one order too.
  const std::vector<std::size_t>& impure() const { return impure_; }
  // Makes the database ready for the goals that the queries have.
  void prepare(wam::Database& database) const;

 private:
  void classify(std::size_t index, std::size_t plain_goals, GoalTraits& traits);

  std::span<const cfjit::Query> original_;
  bool is_kept_;
  std::vector<cfjit::Query> replaced_;
  std::vector<std::size_t> pure_;
  std::vector<std::size_t> impure_;
  // Those that can reach a side effect or wake a goal.
  std::vector<std::size_t> unusual_;
  wam::Arena arena_;
};

}  // namespace hotpack::runtime
