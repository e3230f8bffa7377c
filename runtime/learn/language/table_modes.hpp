// The modes of a language that follows a schema. Each goes along joins to one row, and asks one thing of it.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// Their constants are still to be found: see with_column_constants. Throws InputError.
void add_table_modes(Language& language, const Settings& settings, const Dataset& data);

// Gives the variables of the target's head types of their own, unless the user's modes have some.
void type_keys_apart(const Settings& settings, Dataset& data);

}  // namespace hotpack::learn
