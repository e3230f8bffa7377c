// The examples for which a search keeps a bit with each body: all the positive ones, and the negative ones or
// a sample of them. Without noise, all that matters of the rest is whether a rule covers any.
#pragma once

#include "runtime/learn/combine/rule_pool.hpp"
#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

class ExampleRows {
 public:
  explicit ExampleRows(const RuleTask& task);

  std::size_t words() const { return all_.size(); }
  const Bits& all() const { return all_; }
  const Bits& is_positive() const { return is_positive_; }
  const Bits& is_negative() const { return is_negative_; }
  // The negative examples that have no bit.
  const ExampleList& others() const { return others_; }

  ExampleList examples_in(BitRow row) const;
  std::size_t bit_of(ExampleNumber example) const { return bit_of_[example]; }
  // Sets the bits of the examples that a query covers.
  void add_covered(const Coverage& coverage, std::size_t query, std::span<std::uint64_t> row) const;

 private:
  ExampleList examples_;
  ExampleList others_;
  // By example number.
  std::vector<std::uint32_t> bit_of_;
  Bits all_;
  Bits is_positive_;
  Bits is_negative_;
};

}  // namespace hotpack::learn
