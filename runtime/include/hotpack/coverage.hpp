// The answers of a batch. Queries are counted from 0; examples go by their numbers, from 1.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "hotpack/export.h"

namespace hotpack {

using ExampleNumber = std::uint32_t;

// Skipped is for the examples after the one at which CoverOptions::stop_after was met.
enum class Answer : std::uint8_t { NotCovered, Covered, Undecided, Skipped };

struct Undecided {
  enum class Cause : std::uint8_t { Error, Inferences, Timeout, Memory };

  ExampleNumber example;
  Cause cause;
  // Valid for as long as the Coverage or a copy of it.
  std::string_view reason;
};

// It never changes, and may outlive its engine.
class HOTPACK_API Coverage {
 public:
  struct Impl;
  explicit Coverage(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

  std::size_t query_count() const;
  // The batch's examples, ascending.
  std::span<const ExampleNumber> examples() const;

  // Bit N, counting through the words from the low end, is set if the query covers examples()[N].
  std::span<const std::uint64_t> bits(std::size_t query) const;
  std::size_t covered_count(std::size_t query) const;
  std::vector<ExampleNumber> covered(std::size_t query) const;
  // In the order of the examples.
  std::span<const Undecided> undecided(std::size_t query) const;
  // Empty unless the query stopped early.
  std::optional<ExampleNumber> stopped_at(std::size_t query) const;
  // Throws Error for an example that is not in the batch.
  Answer answer(std::size_t query, ExampleNumber example) const;

 private:
  std::shared_ptr<const Impl> impl_;
};

}  // namespace hotpack
