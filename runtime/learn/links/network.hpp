// A candidate's score: its features through one hidden layer, plus the weights of its rules.
#pragma once

#include "runtime/learn/links/evidence.hpp"

namespace hotpack::learn::links {

// One that ranks by the first feature, and has random inputs to learn from.
Layer untrained_layer(std::uint64_t seed);

// `hidden` gets the hidden units' values.
float score_features(const Layer& layer, const HeadLayer& own, const FeatureRow& features, HiddenRow& hidden);
// Adds the gradient of that score, times `factor`. The head's is that of the biases and the direct weights.
void add_gradient(const Layer& layer, const FeatureRow& features, const HiddenRow& hidden, float factor,
                  Layer& gradient, HeadLayer& own_gradient);

// What a rule adds to the score, and how fast that grows with its weight.
struct RuleEffect {
  float score;
  float slope;
};
inline RuleEffect effect_of(const Layer& layer, RuleUse use, float weight) {
  if (use.rule.kind() != RuleKind::Link) return {weight * use.value, use.value};
  // The softplus is never negative.
  const float input = weight + layer.link[0] + (layer.link[1] * use.value);
  return {std::max(input, 0.F) + std::log1p(std::exp(-std::abs(input))), 1 / (1 + std::exp(-input))};
}

// Makes scores probabilities.
void softmax(std::span<float> scores);

}  // namespace hotpack::learn::links
