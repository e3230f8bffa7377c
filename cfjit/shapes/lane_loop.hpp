// The two hot loops of a join that works on lanes: vectors of partial bindings, one from each of many
// examples. Values are 32-bit ids there. As with a branch, the machine code depends only on a small shape.
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace hotpack::cfjit {

struct LaneLoop {
  enum class Kind : std::uint8_t {
    // Finds each lane's range of rows, by one value.
    Locate,
    // The same by the hash of several.
    LocateHashed,
    // Tests candidates, each a lane and a row, on the values that they must share.
    Sift,
    // The same, and the row must have its bit in a filter.
    SiftFiltered,
  };
  static constexpr std::size_t kKinds = 4;
  // A loop takes this many items at a time. Its arrays have valid items up to a multiple of that.
  static constexpr std::size_t kWidth = 16;

  Kind kind;
  std::uint32_t values;

  bool locates() const { return kind <= Kind::LocateHashed; }
};

std::string listing_of(const LaneLoop& loop);

inline constexpr std::uint32_t kLaneMultiplier = 0x9E3779B1;
constexpr std::uint32_t lane_hash(std::uint32_t hash, std::uint32_t value) {
  return (hash + value) * kLaneMultiplier;
}

struct LaneOperands {
  static constexpr std::size_t kMaxValues = 7;
  using Vectors = std::array<const std::uint32_t*, kMaxValues>;

  // By lane.
  Vectors values{};

  // To locate: the entry of `starts` is min(value - lowest, size), or else hash >> shift.
  const std::uint32_t* starts = nullptr;
  std::uint32_t lowest = 0;
  std::uint32_t size = 0;
  std::uint32_t shift = 0;
  std::uint32_t* begins = nullptr;
  std::uint32_t* ends = nullptr;

  // To sift: each candidate's lane, and its place in `order`, which the loop replaces by the row there.
  const std::uint32_t* lanes = nullptr;
  std::uint32_t* rows = nullptr;
  const std::uint32_t* order = nullptr;
  // By row.
  Vectors columns{};
  const std::uint64_t* filter = nullptr;
  // A bit for each candidate.
  std::uint64_t* passed = nullptr;

  // A vector constant would lie outside the code, and need a relocation.
  std::uint32_t multiplier = kLaneMultiplier;
  std::uint32_t last_bit = 31;
};

// `count` is not zero.
using LaneFunction = void (*)(const LaneOperands* operands, std::size_t count);

}  // namespace hotpack::cfjit
