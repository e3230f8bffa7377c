// Hashes and random numbers that are the same in every run and on every machine, as a search must be.
#pragma once

#include <cstdint>

namespace hotpack {

// Every bit of both moves every bit of the result, so sums of results are good hashes of sets.
constexpr std::uint64_t mixed(std::uint64_t hash, std::uint64_t value) {
  constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;
  std::uint64_t bits = ((hash + 1) * kOdd) ^ value;
  for (int round = 0; round < 2; ++round) bits = (bits ^ (bits >> 32)) * kOdd;
  return bits ^ (bits >> 29);
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : seed_(seed) {}

  // `count` is below 2 to the 32nd.
  std::size_t below(std::size_t count) { return (next() * count) >> kBits; }
  bool happens(double chance) { return static_cast<double>(next()) < chance * (std::uint64_t{1} << kBits); }

 private:
  static constexpr int kBits = 32;
  std::uint64_t next() { return mixed(drawn_++, seed_) >> kBits; }

  std::uint64_t seed_;
  std::uint64_t drawn_ = 0;
};

}  // namespace hotpack
