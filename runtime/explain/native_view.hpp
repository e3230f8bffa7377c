// The LLVM IR and machine code that packs and rules would get, whether or not they are hot.
// Both functions throw std::runtime_error without LLVM.
#pragma once

#include "cfjit/native/native_backend.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

struct CodeListing {
  // The branches that have this shape, or the predicate.
  std::string name;
  // Of a predicate: the cluster, and what it inlines.
  std::string cluster = {};
  cfjit::NativeListing code = {};
  // Why there is no code; empty if there is.
  std::string refusal = {};
};

std::vector<CodeListing> list_native_units(wam::Machine& machine, const cfjit::PackPlan& plan,
                                           const cfjit::Settings& settings);

// For the programs among the queries, and the user's rules that the queries can reach by name.
std::vector<CodeListing> list_clusters(const wam::Database& database, std::span<const cfjit::Query> queries,
                                       const cfjit::Settings& settings);

}  // namespace hotpack::runtime
