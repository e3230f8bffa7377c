// The bodies that a search tries, each with a row of the examples that it covers.
#pragma once

#include "runtime/learn/bias/body.hpp"
#include "runtime/learn/combine/rule_pool.hpp"

namespace hotpack::learn {

struct Trial {
  // Canonical.
  Body body;
  // A rule that contains it is of no use above this size.
  std::uint32_t size_limit = UINT32_MAX;
  // If not, the row may have too many examples.
  bool is_exact = false;
};

class Trials {
 public:
  explicit Trials(std::size_t words) : words_(words) {}

  std::size_t size() const { return trials_.size(); }
  std::size_t bytes() const { return (size() * sizeof(Trial)) + (rows_.size() * sizeof(std::uint64_t)); }
  Trial& operator[](std::size_t at) { return trials_[at]; }
  const Trial& operator[](std::size_t at) const { return trials_[at]; }
  std::span<std::uint64_t> row(std::size_t at) { return std::span(rows_).subspan(at * words_, words_); }
  BitRow row(std::size_t at) const { return BitRow(rows_).subspan(at * words_, words_); }

  void add(Trial trial, BitRow row) {
    trials_.push_back(std::move(trial));
    rows_.insert(rows_.end(), row.begin(), row.end());
  }
  // Those at these places, in their order.
  Trials only(std::span<const std::size_t> places) const {
    Trials some(words_);
    for (const std::size_t at : places) some.add(trials_[at], row(at));
    return some;
  }

 private:
  std::size_t words_;
  std::vector<Trial> trials_;
  Bits rows_;
};

}  // namespace hotpack::learn
