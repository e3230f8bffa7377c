// What packs and rules would give to LLVM, whether or not they are hot.
#pragma once

#include "cfjit/backend/native_backend.hpp"
#include "cfjit/plan/pack_plan.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

struct NativeItem {
  // The branches that have this shape, or the predicate.
  std::string name;
  // Empty if it stays bytecode. The remark then says why; of a cluster it says what that inlines.
  std::optional<cfjit::NativeSource> source = {};
  std::string remark = {};
};

std::vector<NativeItem> find_shapes(wam::Machine& machine, const cfjit::PackPlan& plan,
                                    const cfjit::CompilerOptions& compiler_options);

// For the programs among the queries, and the user's rules that the queries can reach by name.
std::vector<NativeItem> find_clusters(const wam::Database& database, std::span<const cfjit::Query> queries,
                                      const cfjit::CompilerOptions& compiler_options);

}  // namespace hotpack::runtime
