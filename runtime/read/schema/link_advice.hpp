// What to tell the user of a table that no link reaches.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

// For a table that the examples do not reach: what to say, with the line of a schema that would link it.
std::string advice_on_linking(Draft& draft, const DraftTable& table);

}  // namespace hotpack::runtime
