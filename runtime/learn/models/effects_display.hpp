// How an ensemble's prediction changes with each of its most important features.
#pragma once

#include "runtime/learn/models/model_parts.hpp"

namespace hotpack::learn {

bool has_effects(const Ensemble& ensemble);
// From a low value of each to a high one.
std::string effects_table(const Ensemble& ensemble);
// As SVG: a curve for each, and all to one scale.
std::string effects_chart(const Ensemble& ensemble, std::string_view title);

}  // namespace hotpack::learn
