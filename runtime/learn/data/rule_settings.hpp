// The settings of a search for rules. Those that Aleph or Popper has keep its name and its default.
#pragma once

#include <limits>

#include "hotpack/term.hpp"

namespace hotpack::learn {

inline constexpr double kInfinite = std::numeric_limits<double>::infinity();

// Aleph's evalfn.
enum class Merit : std::uint8_t {
  Coverage,
  Compression,
  Accuracy,
  Laplace,
  MEstimate,
  RelativeAccuracy,
  Entropy,
  Gini,
  User
};

// Aleph's search.
enum class SearchOrder : std::uint8_t { BreadthFirst, DepthFirst, BestFirst };

// What is empty has a default that depends on the language.
struct RuleSettings {
  // Whether size plus errors is to be least.
  bool noisy = false;
  // The other methods have it too, but by default as infinite.
  double time_limit = 600;
  // What a recursive program may spend on one example.
  std::uint64_t program_inferences = 20'000;

  // Of a covering search. The first is Aleph's i.
  std::size_t layers = 2;
  std::optional<std::size_t> clauselength;
  std::size_t nodes = 5000;
  std::optional<std::size_t> noise;
  std::optional<double> minacc;
  std::optional<std::size_t> minpos;
  double minposfrac = 0;
  double minscore = -kInfinite;
  Merit merit = Merit::Coverage;
  std::optional<double> m;
  // How often a clause may have one predicate.
  std::size_t language = SIZE_MAX;
  std::size_t newvars = SIZE_MAX;
  SearchOrder order = SearchOrder::BreadthFirst;
  std::optional<std::size_t> openlist;
  std::size_t samplesize = 0;
  // The bodies of the clauses for false/0.
  std::vector<SourceTerm> constraints;

  // The text of bias.pl, as a string. The three limits overrule its own.
  std::optional<SourceTerm> bias;
  std::optional<std::size_t> max_vars;
  std::optional<std::size_t> max_body;
  std::optional<std::size_t> max_clauses;
};

// Returns whether this is one of them, with a value that is supported. Throws InputError.
bool set_rule_parameter(RuleSettings& settings, const SourceTerm& setting);

// Of the settings that were given, as Name/Arity, those that are only for the other kind of search.
std::vector<std::string> unused_rule_settings(std::span<const std::string> given, bool has_bias);

}  // namespace hotpack::learn
