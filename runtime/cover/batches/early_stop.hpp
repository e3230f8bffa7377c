// Answers each query only until it has covered enough examples.
// The examples are taken in order, in slices that double, so no answer depends on threads or timing.
#pragma once

#include "runtime/cover/batches/evaluator.hpp"

namespace hotpack::runtime {

void cover_until(Evaluator& evaluator, const Task& task, Progress& progress);

}  // namespace hotpack::runtime
