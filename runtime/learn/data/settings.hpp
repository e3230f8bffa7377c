// ACE's settings and Aleph's declarations, checked and sorted by what they are about.
#pragma once

#include "runtime/base/values/warn.hpp"
#include "runtime/learn/data/knowledge_base.hpp"

namespace hotpack::learn {

using runtime::Warn;

enum class Heuristic : std::uint8_t { GainRatio, Gain };
// Safe pruning removes only tests that change no prediction.
enum class Pruning : std::uint8_t { C45, Safe, None };

struct Settings {
  bool regression = false;
  Heuristic heuristic = Heuristic::GainRatio;
  // In each branch of a test.
  std::size_t minimal_cases = 2;
  std::size_t max_depth = Tree::kMaxDepth;
  // A node whose majority is this large is a leaf.
  double accuracy = 1;
  // The significance that a regression test needs.
  double ftest = 0.05;
  Pruning pruning = Pruning::C45;
  double confidence_level = 0.25;
  bool typed = false;
  std::size_t max_lookahead = 1;
  // Thresholds for a number, unless its declaration says.
  std::size_t bounds = 10;

  std::optional<SourceTerm> classes;
  std::optional<SourceTerm> predict;
  std::optional<SourceTerm> euclid;
  // The rest, as written: types, modes, lookaheads, determinations and discretisations.
  std::vector<SourceTerm> declarations;
  // Of everything in the settings files, as Name/Arity.
  std::vector<std::string> predicates;

  std::vector<SourceTerm> named(std::string_view name, std::size_t arity) const;
  bool has_modes() const { return !named("rmode", 1).empty() || !named("modeb", 2).empty(); }
};

// The engine's settings, and then those of the text. Throws InputError.
Settings read_settings(KnowledgeBase& knowledge, std::string_view more, const Warn& warn);

// Throws InputError unless the term is an integer of at least `least`.
std::size_t count_in(const Term& term, const Place& place, std::size_t least = 0);

}  // namespace hotpack::learn
