// A hash that is the same in every run, since the choices of a search depend on it.
#pragma once

#include <cstdint>

namespace hotpack::learn {

// Every bit of both moves every bit of the result, so sums of results are good hashes of sets.
constexpr std::uint64_t mixed(std::uint64_t hash, std::uint64_t value) {
  constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
  std::uint64_t bits = ((hash + 1) * kOdd) ^ value;
  for (int round = 0; round < 2; ++round) bits = (bits ^ (bits >> 32)) * kOdd;
  return bits ^ (bits >> 29);
}

}  // namespace hotpack::learn
