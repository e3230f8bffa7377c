// Lists of codes that stand for text in double quotes. A saved model quotes them as its data did, so that
// whatever reads the two makes the same of both.
#pragma once

#include "hotpack/term.hpp"

namespace hotpack::tree {

// With a string for each list of codes whose text `is_quoted`.
Term with_quotes(const Term& term, const std::function<bool(const std::string&)>& is_quoted);
// The texts of its strings.
std::vector<std::string> strings_in(const Term& term);

}  // namespace hotpack::tree
