// The flags that several commands share, and the kinds of value they take.
#pragma once

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "runtime/cli/commands.hpp"

namespace hotpack::cli {

template <typename Value>
using Names = std::vector<std::pair<std::string, Value>>;

// For an enumeration whose values count up from 0.
template <typename Value>
Names<Value> in_order(std::span<const char* const> spellings) {
  Names<Value> names;
  for (const char* spelling : spellings) names.emplace_back(spelling, static_cast<Value>(names.size()));
  return names;
}

// Accepts one of the names, and nothing else.
template <typename Target, typename Value = Target>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, Target& target, const Names<Value>& names,
                        const std::string& help) {
  std::string choices;
  for (const auto& [name, value] : names) choices += (choices.empty() ? "" : "|") + name;
  const auto translate = [=](std::string& given) -> std::string {
    const auto found = std::ranges::find(names, given, &Names<Value>::value_type::first);
    if (found == names.end()) return fmt::format("expected {}, found '{}'", choices, given);
    given = std::to_string(static_cast<int>(found->second));
    return {};
  };
  return command.add_option(flag, target, help)->transform(CLI::Validator(translate, ""))->type_name(choices);
}

// CLI11 would let -1 wrap around.
CLI::Validator not_negative();

// One word with commas, so that the files after it are not taken too.
CLI::Option& accept_list(CLI::Option& option);

void add_file_options(CLI::App& command, Options& options);
void add_dialect(CLI::App& command, Options& options);
void add_memory(CLI::App& command, Options& options);
void add_gc_stress(CLI::App& command, Options& options);
void add_stats(CLI::App& command, std::string& file);
void add_seed(CLI::App& command, std::uint32_t& seed, const std::string& help);
void add_threads(CLI::App& command, Options& options);
void add_triples(CLI::App& command, Inputs& inputs);
// Those of the data.
void add_files(CLI::App& command, Inputs& inputs, Options& options);
// Likewise, with those of its examples.
void add_data(CLI::App& command, Inputs& inputs, Options& options);
// All but --mode.
void add_engine_options(CLI::App& command, Options& options);
void add_mode(CLI::App& command, Options& options);

}  // namespace hotpack::cli
