// Finds keys of two columns, such as a customer and the number of a visit, where a row's time hangs on them.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

// Links the second column of such a key, from a table without dates to one with dates. The first columns
// must be linked already.
void link_by_composite_keys(Draft& draft);

}  // namespace hotpack::runtime
