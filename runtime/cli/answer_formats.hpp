// A batch's answers as lines, one for each query.
#pragma once

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

// `first_number` is that of the batch's first query in its file.
void print_answers(const Engine& engine, const Batch& batch, const Coverage& coverage,
                   std::size_t first_number, Format format);

}  // namespace hotpack::cli
