// What a predicate does that the code around it must be ready for. Each is a bit.
#pragma once

#include <cstdint>

namespace hotpack::wam {

using Traits = std::uint32_t;

namespace traits {
// It has a side effect, or calls a goal that is not known until it runs.
inline constexpr Traits kEffect = 1;
// It puts attributes on variables, so a binding may wake a goal.
inline constexpr Traits kConstrains = 2;
// A cut may wake a goal.
inline constexpr Traits kCleansUp = 4;
// It overwrites an argument of a term.
inline constexpr Traits kAssigns = 8;
inline constexpr Traits kLoads = 16;
inline constexpr Traits kTabled = 32;
inline constexpr Traits kWakes = kConstrains | kCleansUp;
}  // namespace traits

}  // namespace hotpack::wam
