// The values of a batch of queries value(Example, Value) :- Body. There is a row for each example, and a
// column for each query. Both are counted from 0.
#pragma once

#include "hotpack/coverage.hpp"
#include "hotpack/options.hpp"
#include "hotpack/term.hpp"

namespace hotpack {

struct ValueOptions {
  ProgressHandler on_progress = {};
  // Lowers the budget of inferences for this call. 0 leaves it.
  std::uint64_t max_inferences = 0;
};

// It never changes, and may outlive its engine. A row or a query out of range throws Error.
class HOTPACK_API Values {
 public:
  struct Impl;
  explicit Values(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

  std::size_t query_count() const;
  // Those of the rows, ascending.
  std::span<const ExampleNumber> examples() const;

  // The value in the query's first solution. Empty if it has none, or is undecided.
  std::optional<Term> at(std::size_t row, std::size_t query) const;
  // Likewise, as writeq/1 writes it.
  std::string text(std::size_t row, std::size_t query) const;
  bool is_undecided(std::size_t row, std::size_t query) const;
  // In the order of the examples.
  std::span<const Undecided> undecided(std::size_t query) const;

  // Fills `numbers` with whole rows, from `first_row` on. It has NaN where at() is empty. Throws Error for a
  // value that is no number.
  void copy_numbers(std::span<double> numbers, std::size_t first_row = 0) const;

 private:
  std::shared_ptr<const Impl> impl_;
};

}  // namespace hotpack
