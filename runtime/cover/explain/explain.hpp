// Runs a batch while watching it, and describes what was compiled.
#pragma once

#include "hotpack/explanation.hpp"
#include "hotpack/options.hpp"
#include "runtime/cover/values/value_plan.hpp"

namespace hotpack::runtime {

std::string explain(wam::Database& database, const Options& options, const QuerySet& queries,
                    const Task& task, const Explanation& what, ValuePlan::Purpose purpose);

}  // namespace hotpack::runtime
