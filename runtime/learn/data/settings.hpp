// ACE's settings and the declarations of Aleph and BoostSRL, checked and sorted by what they are about.
#pragma once

#include <algorithm>

#include "runtime/base/values/warn.hpp"
#include "runtime/learn/data/knowledge_base.hpp"
#include "runtime/learn/data/method_settings.hpp"
#include "runtime/learn/data/rule_settings.hpp"

namespace hotpack::learn {

using runtime::Warn;

enum class Heuristic : std::uint8_t { GainRatio, Gain };
// Safe pruning removes only tests that change no prediction.
enum class Pruning : std::uint8_t { C45, Safe, None };

struct Settings {
  bool regression = false;
  // Whether the tests follow the schema, along the joins of table_join/3.
  bool table_tests = false;
  std::optional<Schema> schema;
  Heuristic heuristic = Heuristic::GainRatio;
  // In each branch of a test. Each method has its own default for these two.
  std::optional<std::size_t> minimal_cases;
  std::optional<std::size_t> max_depth;
  // A node whose majority is this large is a leaf.
  double accuracy = 1;
  // The significance that a regression test needs.
  double ftest = 0.05;
  Pruning pruning = Pruning::C45;
  double confidence_level = 0.25;
  bool typed = false;
  std::size_t max_lookahead = 1;
  // Above 0, every mode looks ahead from its new variables. max_lookahead is at least this.
  std::size_t exhaustive_lookahead = 0;
  // Thresholds for a number, unless its declaration says.
  std::size_t bounds = 10;
  // Whether thresholds part the values into equal shares, whatever their classes.
  bool equal_frequency = false;
  // Aleph's depth.
  std::size_t proof_depth = SIZE_MAX;
  MethodSettings method;
  RuleSettings rules;

  std::optional<SourceTerm> classes;
  std::optional<SourceTerm> predict;
  std::optional<SourceTerm> euclid;
  std::optional<SourceTerm> root;
  // WARMR's warmode_key(p(-key)), which names examples that have no class among their arguments.
  std::optional<SourceTerm> key;
  // Aleph's dependent(N): which argument of the examples is their class.
  std::optional<SourceTerm> dependent;
  // The rest: types, modes, lookaheads, determinations and discretisations. A warmode is an rmode here, and
  // Aleph's mode/2 is a modeh and a modeb with one place.
  std::vector<SourceTerm> declarations;
  // Of everything in the settings files, as Name/Arity.
  std::vector<std::string> predicates;

  std::vector<SourceTerm> named(std::string_view name, std::size_t arity) const;
  bool has(std::string_view indicator) const { return std::ranges::count(predicates, indicator) > 0; }
  bool has_ace_modes() const { return table_tests || !named("rmode", 1).empty(); }
  bool has_modes() const { return has_ace_modes() || !named("modeb", 2).empty(); }
};

// The engine's settings, and then those of the text. Throws InputError.
Settings read_settings(KnowledgeBase& knowledge, std::string_view more, Purpose purpose, const Warn& warn);

// Throws InputError unless the term is an integer of at least `least`.
std::size_t count_in(const Term& term, const Place& place, std::size_t least = 0);
// Likewise, but it may also be `inf`, which gives SIZE_MAX.
std::size_t bound_in(const Term& term, const Place& place, std::size_t least = 0);
// Throws InputError unless its one argument is above 0 and at most 1.
double fraction_in(const SourceTerm& setting);

// Sets the value that the choice names, and returns whether there is one.
template <typename Value>
bool choose(const Term& choice, Value& value, std::initializer_list<std::pair<const char*, Value>> names) {
  const auto found = std::ranges::find_if(names, [&](const auto& name) { return choice.is(name.first, 0); });
  if (found != names.end()) value = found->second;
  return found != names.end();
}

}  // namespace hotpack::learn
