// How far the sweeps go. HOTPACK_EFFORT is 1 unless it is set: more multiplies the random cases, and 0 makes
// the longest tests brief, for builds that a sanitizer has slowed.
#pragma once

#include <cstdint>

namespace hotpack::tests {

// The usual number of random cases, times the effort if that is more than 1.
std::uint32_t repetitions(std::uint32_t usual);

// Chooses a size or a step. The brief one must still reach every kind of case that the usual one does.
std::uint32_t usual_or_brief(std::uint32_t usual, std::uint32_t brief);

}  // namespace hotpack::tests
