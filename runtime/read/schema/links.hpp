// Derives keys and links: from names where those tell, and else from text that overlaps. Whole numbers that
// overlap tell nothing, since most tables count from 1.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

// A column that is named for its table, or id.
void find_named_keys(Draft& draft);
// The other keys, and all links. Those that are declared must be there.
void find_links(Draft& draft);

}  // namespace hotpack::runtime
