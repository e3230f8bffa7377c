// Drives an engine from inside, for tests that choose its parts or look at them.
#pragma once

#include "runtime/api/state.hpp"
#include "tests/support/engines.hpp"

namespace hotpack::tests {

// With the examples of numbered_examples().
void load_data(Engine::Impl& state, std::string_view program, std::size_t examples);

// The text's first batch.
void read_queries(Engine::Impl& state, std::string_view text, runtime::QuerySet& queries);

// What `run` makes of the queries.
Coverage answer_with(Engine::Impl& state, const runtime::QuerySet& queries,
                     const std::function<void(const runtime::Task&)>& run);

}  // namespace hotpack::tests
