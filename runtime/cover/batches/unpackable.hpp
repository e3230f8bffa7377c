// Finds the queries of a batch that cannot be in a pack: programs, and those that can reach a side effect.
#pragma once

#include "cfjit/query/query.hpp"
#include "wam/store/purity.hpp"

namespace hotpack::runtime {

class Unpackable {
 public:
  Unpackable(std::span<const cfjit::Query> queries, wam::Purity& purity);

  // All the queries, with `fail` in place of the goals of those set apart.
  std::span<const cfjit::Query> packable() const { return replaced_.empty() ? original_ : replaced_; }
  bool has_every_query() const { return pure_programs_.size() + impure_.size() == original_.size(); }
  // Any worker may take one of these.
  const std::vector<std::size_t>& pure_programs() const { return pure_programs_; }
  // One worker takes these in order, so that their output has one order too.
  const std::vector<std::size_t>& impure() const { return impure_; }

 private:
  std::span<const cfjit::Query> original_;
  std::vector<cfjit::Query> replaced_;
  std::vector<std::size_t> pure_programs_;
  std::vector<std::size_t> impure_;
};

}  // namespace hotpack::runtime
