// Rules as a Prolog program, and back. docs/rules.md describes the format.
#pragma once

#include "hotpack/rules.hpp"

namespace hotpack::tree {

// From all the clauses of a program, one of which is hotpack_format(rules, Version). Throws InputError.
RuleSet rules_from(std::span<const SourceTerm> clauses, const std::string& name);

}  // namespace hotpack::tree
