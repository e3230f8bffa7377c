// The settings that only some of the methods have.
#pragma once

#include "hotpack/term.hpp"

namespace hotpack::learn {

// What the settings are read for. It starts as Method does.
enum class Purpose : std::uint8_t { Tree, Forest, Boost, Rules, Features };

// What is empty has a default that depends on the method or the data.
struct MethodSettings {
  std::optional<std::size_t> trees;
  std::optional<double> learning_rate;
  // Whether each class counts as much as any other, however rare it is.
  bool balanced = false;
  // Of the queries that are tried as tests: how many, and how many goals each may have.
  std::optional<std::size_t> max_queries;
  std::optional<std::size_t> max_length;
  // Of frequent queries: a share of the examples, and ACE's limit on the refinements that make one.
  std::optional<double> min_support;
  std::optional<std::size_t> max_refinements;
};

// Returns whether this is one of them. Throws InputError.
bool set_method_parameter(MethodSettings& settings, const SourceTerm& setting);

// Unwraps each for_method(Methods, Setting) that is for this purpose, and drops the others. Throws
// InputError.
std::vector<SourceTerm> settings_for(Purpose purpose, std::vector<SourceTerm> clauses);

// Empty unless the setting is a parameter that this purpose has no use for: then the warning.
std::optional<std::string> warning_if_unused(Purpose purpose, const Term& setting);

}  // namespace hotpack::learn
