// The predicates and functions that every database starts with.
#pragma once

#include "wam/store/database.hpp"

namespace hotpack::wam {

void install_library(Database& database);

}  // namespace hotpack::wam
