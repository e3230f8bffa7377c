// Turns numbers into thresholds, for to_be_discretized/2 and /3.
#pragma once

#include "runtime/learn/language/language.hpp"

namespace hotpack::learn {

// An example that has several values counts for a share of one at each.
struct Observation {
  double value;
  ExampleNumber example;
  double weight;
};

// Ascending. Each in turn is the one that gains most within the intervals so far (Fayyad and Irani, 1993).
std::vector<double> choose_thresholds(const Dataset& data, std::vector<Observation> observations,
                                      std::size_t count);

// Ascending. They part the values into `count` + 1 shares, as equal as ties allow.
std::vector<double> equal_shares(std::vector<Observation> observations, std::size_t count);

// Puts the thresholds that these examples give in place of the generators' calls of threshold/3 and
// discretized/3. Throws InputError for one that has no declaration.
Language with_thresholds(Language language, KnowledgeBase& knowledge, const Settings& settings,
                         const Dataset& data, const ExampleList& examples);

}  // namespace hotpack::learn
