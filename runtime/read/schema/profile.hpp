// What the values of one column are like. Nothing here depends on the order of its rows.
#pragma once

#include "runtime/read/tables/table.hpp"

namespace hotpack::runtime {

// The whole number that a key is, however a tool wrote it: 1, 1.0 or "1". 007 is none.
std::optional<std::int64_t> whole_number_in(const Value& value);
// Or a word for that, such as NA.
bool is_gap(const Value& value);
// The same for all the ways to write one key.
std::uint64_t key_hash(const Value& value);

class Profile {
 public:
  explicit Profile(const Column& column);

  // Rows. Words are text that is neither a whole number nor a word for a gap.
  std::size_t rows = 0;
  std::size_t gaps = 0;
  std::size_t integers = 0;
  std::size_t floats = 0;
  std::size_t fractions = 0;
  std::size_t words = 0;
  std::size_t digit_words = 0;
  std::size_t gap_words = 0;
  std::size_t truth_words = 0;
  std::size_t terms = 0;
  // Of the numbers.
  double least = 0;
  double most = 0;

  std::size_t numbers() const { return integers + floats; }
  std::size_t filled() const { return rows - gaps - (words == 0 ? gap_words : 0); }
  bool has_dates() const { return column_->holds_dates || !column_->date_fault.empty(); }
  // Whether it could be a key or a link.
  bool can_identify() const {
    return fractions == number_codes_ && terms == 0 && !has_dates() &&
           (truth_words == 0 || truth_words < words);
  }
  bool is_whole() const { return can_identify() && words + fractions == 0; }
  // Whether it has letters, and not only padded numbers.
  bool is_text() const { return can_identify() && words > padded_; }

  std::size_t distinct() const { return keys().size(); }
  bool is_unique() const {
    return filled() > 0 && column_->values.size() >= filled() && distinct() == filled();
  }
  bool is_nearly_unique() const;
  // The distinct values that both have.
  std::size_t shared_with(const Profile& other) const;
  // Their share of its own.
  double share_in(const Profile& other) const;

 private:
  void add(const Value& value, std::size_t count);
  // Ascending hashes, made when they are first needed.
  const std::vector<std::uint64_t>& keys() const;

  const Column* column_;
  std::size_t padded_ = 0;
  // Floats that may be codes, such as 12E3.
  std::size_t number_codes_ = 0;
  mutable std::optional<std::vector<std::uint64_t>> keys_;
};

}  // namespace hotpack::runtime
