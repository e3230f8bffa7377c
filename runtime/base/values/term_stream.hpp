// As read_terms and parse_terms, but one term at a time.
#pragma once

#include "hotpack/term.hpp"

namespace hotpack::runtime {

// It must not read terms itself.
using TermVisitor = std::function<void(SourceTerm)>;

void read_each_term(const std::string& path, const TermVisitor& visit);
void parse_each_term(std::string_view text, const std::string& name, Dialect dialect,
                     const TermVisitor& visit);

}  // namespace hotpack::runtime
