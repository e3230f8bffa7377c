// Finds which columns of the examples are their keys, and where the tables have those.
#pragma once

#include "runtime/read/schema/draft.hpp"

namespace hotpack::runtime {

// Of columns that could each be the key that the others link to, the lowest is. A table without dates goes
// first, since a row that links to a dated one is hidden until then.
std::pair<bool, std::ptrdiff_t> rank_as_owner(const DraftColumn* column);
// The rule for facts without names. Whole numbers meet by chance, so they must agree more than text.
bool overlap_as_facts(const Profile& one, const Profile& other);

void link_examples_by_name_or_text(Draft& draft);
// If the examples reach no table yet, and only one group of linked columns could hold their keys.
void link_examples_by_numbers(Draft& draft);
// For the columns that link to nothing, but tell one entity from another.
void find_unlinked_keys(DraftTable& examples);

}  // namespace hotpack::runtime
