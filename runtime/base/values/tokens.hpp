// What every reader of tokens needs.
#pragma once

#include "hotpack/tokens.hpp"

namespace hotpack::runtime {

// Throws Error unless they are exactly one term.
void check_tokens(TermTokens tokens);

std::string name_of_variable(const TermToken& token);
// For a token without arguments.
Term leaf_term(const TermToken& token);

}  // namespace hotpack::runtime
