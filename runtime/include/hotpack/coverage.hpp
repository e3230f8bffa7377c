// The answers of a batch. Queries are counted from 0; examples go by their numbers, from 1.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "hotpack/error.hpp"

namespace hotpack {

using ExampleNumber = std::uint32_t;

// Some examples, sorted once for all the calls that are about them. It never changes, and is cheap to copy.
class HOTPACK_API ExampleSet {
 public:
  // In any order. An engine that is given a number out of its range throws Error.
  explicit ExampleSet(std::span<const ExampleNumber> numbers);

  // Ascending and distinct.
  std::span<const ExampleNumber> numbers() const { return *numbers_; }
  std::size_t size() const { return numbers_->size(); }

 private:
  friend class Batch;
  friend class Engine;
  using Shared = std::shared_ptr<const std::vector<ExampleNumber>>;
  explicit ExampleSet(Shared numbers) : numbers_(std::move(numbers)) {}

  Shared numbers_;
};

// Skipped is for the examples after the one at which CoverOptions::stop_after was met.
enum class Answer : std::uint8_t { NotCovered, Covered, Undecided, Skipped };

struct Undecided {
  enum class Cause : std::uint8_t { Error, Inferences, Timeout, Memory };

  ExampleNumber example;
  Cause cause;
  // Valid for as long as the Coverage or a copy of it.
  std::string_view reason;
};

// A call that has only one answer to give has met an error in the query, or the end of its budget.
class HOTPACK_API Stopped : public Error {
 public:
  Stopped(Undecided::Cause cause, const std::string& reason)
      : Error("the query stopped: " + reason), cause_(cause), reason_(reason) {}

  Undecided::Cause cause() const { return cause_; }
  const std::string& reason() const { return reason_; }

 private:
  Undecided::Cause cause_;
  std::string reason_;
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
  // Those words for all queries, one row after the other.
  std::span<const std::uint64_t> all_bits() const;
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
