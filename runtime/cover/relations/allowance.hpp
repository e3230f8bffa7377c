// What a join plan may spend: rows in place of inferences, time, and memory.
// A plan works on many examples at once, so it has the budgets of all of them, but the memory of one.
// The ids and indexes of the data come on top of that, as the indexes of a pack do.
#pragma once

#include "wam/engine/budget.hpp"

namespace hotpack::runtime::joins {

// Thrown by a plan that would spend more. The query then runs in a pack.
struct JoinAbandoned {
  const char* reason;
};

class Allowance {
 public:
  using Clock = std::chrono::steady_clock;

  struct Limit {
    std::uint64_t rows = UINT64_MAX;
    Clock::time_point deadline = Clock::time_point::max();
  };

  explicit Allowance(wam::Limits limits) : limits_(std::move(limits)) {}

  void start_query(std::size_t examples);
  // Throws JoinAbandoned or Cancelled.
  void spend(std::size_t rows) {
    spent_ += rows;
    if (spent_ >= next_look_) [[unlikely]]
      look();
  }
  // For rows that were within a small limit of their own.
  void count(std::size_t rows) { spent_ += rows; }
  // On all queries so far.
  std::uint64_t spent() const { return spent_; }

  // For a search, whose cost the size of the data does not bound. One hard example must not use up what many
  // easy ones have left, so all of them together get little more than one budget.
  Limit limit_of_search(std::size_t examples) const;
  bool has_passed(const Limit& limit) const {
    return spent_ > limit.rows || (limits_.time.count() != 0 && Clock::now() > limit.deadline);
  }

  // Throws JoinAbandoned.
  void take(std::size_t bytes) {
    if (bytes_ + bytes > max_bytes()) throw JoinAbandoned{"out of memory"};
    bytes_ += bytes;
  }
  void give_back(std::size_t bytes) { bytes_ -= bytes; }
  std::size_t bytes() const { return bytes_; }
  std::size_t max_bytes() const { return limits_.memory_bytes + for_data_; }

 private:
  friend class Reservation;

  Limit limit_after(double rows, std::chrono::duration<double> time) const;
  void look();

  wam::Limits limits_;
  Limit of_query_;
  std::uint64_t spent_ = 0;
  std::uint64_t next_look_ = 0;
  std::size_t bytes_ = 0;
  std::size_t for_data_ = 0;
};

// Counts the memory of a container that the allowance cannot see into, for as long as this lives.
class Reservation {
 public:
  explicit Reservation(Allowance& allowance) : allowance_(allowance) {}
  ~Reservation() {
    allowance_.give_back(bytes_);
    allowance_.for_data_ -= for_data_;
  }
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;

  void add(std::size_t bytes) {
    allowance_.take(bytes);
    bytes_ += bytes;
  }
  // Raises the limit by what so many values of the data may need, even if they all differ.
  void allow_for_values(std::size_t values) {
    constexpr std::size_t kBytesPerValue = 160;
    allowance_.for_data_ += values * kBytesPerValue;
    for_data_ += values * kBytesPerValue;
  }
  std::size_t bytes() const { return bytes_; }

 private:
  Allowance& allowance_;
  std::size_t bytes_ = 0;
  std::size_t for_data_ = 0;
};

}  // namespace hotpack::runtime::joins
