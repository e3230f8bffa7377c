// What a collection does to the pointers that a pack's machine code embeds.
#pragma once

#include "runtime/cover/workers/worker.hpp"

namespace hotpack::runtime {

// The worker's scheme is Native. It runs the task's queries as a pack, above a second copy of that pack which
// is then dropped, as that of an earlier batch would be. So the collection has something to slide over.
std::string list_collection(Worker& worker, const cfjit::CompilerOptions& options, const Task& task);

}  // namespace hotpack::runtime
