#include "runtime/learn/links/network.hpp"

#include "runtime/base/collections/random.hpp"

namespace hotpack::learn::links {
namespace {

// The copy tells the compiler that the two do not overlap, so that it takes several at a time.
template <std::size_t kSize>
void add_multiple(std::array<float, kSize>& sum, float factor, std::array<float, kSize> row) {
  for (std::size_t at = 0; at < kSize; ++at) sum[at] += factor * row[at];
}

}  // namespace

Layer untrained_layer(std::uint64_t seed) {
  constexpr std::size_t kLevels = 1000;
  Random random(seed);
  Layer layer;
  for (HiddenRow& row : layer.inputs) {
    for (float& weight : row) weight = (static_cast<float>(random.below(kLevels)) / kLevels - 0.5F) * 0.6F;
  }
  layer.direct[0] = 4;
  layer.link = {5, 1.5};
  return layer;
}

float score_features(const Layer& layer, const HeadLayer& own, const FeatureRow& features,
                     HiddenRow& hidden) {
  HiddenRow sums = layer.biases;
  add_multiple(sums, 1, own.biases);
  float score = 0;
  for (std::size_t input = 0; input < kFeatureCount; ++input) {
#pragma GCC unroll 32
    for (std::size_t unit = 0; unit < kHiddenCount; ++unit)
      sums[unit] += features[input] * layer.inputs[input][unit];
    score += features[input] * (layer.direct[input] + own.direct[input]);
  }
  for (std::size_t unit = 0; unit < kHiddenCount; ++unit) {
    hidden[unit] = std::max(sums[unit], 0.F);
    score += hidden[unit] * layer.outputs[unit];
  }
  return score;
}

void add_gradient(const Layer& layer, const FeatureRow& features, const HiddenRow& hidden, float factor,
                  Layer& gradient, HeadLayer& own_gradient) {
  HiddenRow of_sums;
  for (std::size_t unit = 0; unit < kHiddenCount; ++unit)
    of_sums[unit] = hidden[unit] > 0 ? factor * layer.outputs[unit] : 0;
  for (std::size_t input = 0; input < kFeatureCount; ++input)
    add_multiple(gradient.inputs[input], features[input], of_sums);
  add_multiple(gradient.outputs, factor, hidden);
  add_multiple(own_gradient.biases, 1, of_sums);
  add_multiple(own_gradient.direct, factor, features);
}

void softmax(std::span<float> scores) {
  if (scores.empty()) return;
  const float best = std::ranges::max(scores);
  // Far below the best they would all be 0, and lose their order.
  constexpr float kLeast = -60;
  float sum = 0;
  for (float& score : scores) sum += score = std::exp(std::max(score - best, kLeast));
  for (float& score : scores) score /= sum;
}

}  // namespace hotpack::learn::links
