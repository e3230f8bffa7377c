// Rows as join plans see them: a table, the examples, or the result of a join. It is read by column, as ids,
// and each column, index and statistic is made when it is first wanted.
#pragma once

#include <absl/container/inlined_vector.h>

#include <functional>
#include <vector>

#include "cfjit/shapes/lane_loop.hpp"
#include "runtime/cover/relations/dictionary.hpp"
#include "wam/code/clause.hpp"

namespace hotpack::runtime::joins {

using Row = std::uint32_t;
using Column = std::uint16_t;

// Some columns, in an order.
class Columns {
 public:
  Columns() = default;
  explicit Columns(Column only) { add(only); }

  void add(Column column) {
    at_.push_back(column);
    summary_ = is_short() ? (summary_ << kColumnBits) | (column + Word{1}) : ~Word{size()};
  }
  Columns first(std::size_t count) const;
  std::size_t size() const { return at_.size(); }
  const Column* begin() const { return at_.data(); }
  const Column* end() const { return begin() + size(); }

  bool operator==(const Columns& other) const {
    return summary_ == other.summary_ && (is_short() || at_ == other.at_);
  }
  // Words that differ from those of any others, and show where they end.
  template <typename Key>
  void add_to_key(Key& key) const {
    key.push_back(summary_);
    if (!is_short()) key.insert(key.end(), begin(), end());
  }

 private:
  static constexpr std::size_t kColumnBits = 11;
  // The examples have two columns more than arguments.
  static_assert(wam::kMaxPredicateArity + 2 < (1U << kColumnBits));

  bool is_short() const { return size() * kColumnBits < kWordBits; }

  // All the columns of a short one, and else their number.
  Word summary_ = 0;
  absl::InlinedVector<Column, 8> at_;
};

// The rows in the order of a key, and where those of each key start.
struct Grouping {
  // The entry `size` is empty, and stands for all other keys.
  std::size_t entry(Id key) const { return std::min(key - lowest, size); }
  std::span<const Row> rows_of(Id key) const {
    const std::size_t at = entry(key);
    return {&rows[starts[at]], &rows[starts[at + 1]]};
  }

  Id lowest = 0;
  Id size = 0;
  // Of a hashed one: how far a hash is shifted to become a key.
  std::uint32_t shift = 0;
  Array<std::uint32_t> starts;
  Array<Row> rows;
};

class Relation {
 public:
  using CellReader = std::function<Cell(std::size_t row, Column column)>;

  Relation(Dictionary& dictionary, Allowance& allowance, std::size_t size, CellReader cell);
  Relation(Dictionary& dictionary, Allowance& allowance, std::size_t size, std::vector<Array<Id>> columns);
  Relation(const Relation&) = delete;
  Relation& operator=(const Relation&) = delete;

  std::size_t size() const { return size_; }
  // For each row, the id of its value or tuple in these columns.
  const Id* keys(const Columns& columns);
  const Id* values(Column column) {
    return column < values_.size() && values_[column].data() != nullptr ? values_[column].data()
                                                                        : read(column);
  }
  const Grouping& grouped(const Columns& columns);
  // By cfjit::lane_hash of the values, so a group may have rows of other keys too.
  const Grouping& hashed(const Columns& columns);

  // These three are estimates from a sample, of about the square root of the rows.
  // How many rows agree with a random one in some columns. Large groups thus weigh most, as in a
  // join.
  double fan_out(const Columns& columns);
  double distinct(const Columns& columns) {
    return std::max(1.0, static_cast<double>(size_) / fan_out(columns));
  }
  // Of the rows that have this value.
  double share_of(Column column, Cell value);

  bool has_only_plain_numbers(Column column);

 private:
  // So few are made for one relation that a list beats a hash table.
  template <typename Key, typename Value>
  class Made {
   public:
    template <typename Make>
    Value& obtain(const Key& key, Make make) {
      for (const auto& [known, value] : entries_) {
        if (known == key) return *value;
      }
      auto value = std::make_unique<Value>(make());
      return *entries_.emplace_back(key, std::move(value)).second;
    }

   private:
    std::vector<std::pair<Key, std::unique_ptr<Value>>> entries_;
  };

  const Id* read(Column column);
  Array<Id> make_keys(const Columns& columns);
  Grouping group_by(const Id* keys, Id lowest, Id size);
  std::span<const Row> sampled_rows();

  Dictionary& dictionary_;
  Allowance& allowance_;
  Reservation of_lists_;
  std::size_t size_;
  CellReader cell_;
  // By column.
  std::vector<Array<Id>> values_;
  Made<Columns, Array<Id>> keys_;
  Made<Columns, Grouping> grouped_;
  Made<Columns, Grouping> hashed_;
  Made<Columns, double> fan_outs_;
  std::vector<Row> sampled_rows_;
  Made<Column, std::vector<Cell>> samples_;
  Made<Column, bool> are_numbers_;
};

}  // namespace hotpack::runtime::joins
