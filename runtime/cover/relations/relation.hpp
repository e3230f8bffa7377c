// Rows as join plans see them: a table, the examples, or the result of a join. It is read by column, as ids,
// and each column, index and statistic is made when it is first wanted.
#pragma once

#include <functional>
#include <vector>

#include "cfjit/shapes/lane_loop.hpp"
#include "runtime/cover/relations/dictionary.hpp"

namespace hotpack::runtime::joins {

using Row = std::uint32_t;
using Column = std::uint8_t;

// Some columns, in an order.
class Columns {
 public:
  Columns() = default;
  explicit Columns(Column only) { add(only); }

  void add(Column column) {
    if (size_ == at_.size()) throw GiveWay{"too many columns in a key"};
    at_[size_++] = column;
  }
  Columns first(std::size_t count) const;
  std::size_t size() const { return size_; }
  const Column* begin() const { return at_.data(); }
  const Column* end() const { return begin() + size_; }
  Word bits() const { return std::bit_cast<Word>(*this); }

 private:
  std::array<Column, cfjit::LaneOperands::kMaxValues> at_{};
  std::uint8_t size_ = 0;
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
  const Id* keys(Columns columns);
  const Id* values(Column column) { return keys(Columns(column)); }
  const Grouping& grouped(Columns columns);
  // By cfjit::lane_hash of the values, so a group may have rows of other keys too.
  const Grouping& hashed(Columns columns);

  // These three are estimates from a sample, of about the square root of the rows.
  // How many rows agree with a random one in the columns of a set. Large groups thus weigh most, as in a
  // join.
  double fan_out(Word column_set);
  double distinct(Word column_set) { return std::max(1.0, static_cast<double>(size_) / fan_out(column_set)); }
  // Of the rows that have this value.
  double share_of(Column column, Cell value);

  bool has_only_plain_numbers(Column column);

 private:
  // So few are made for one relation that a list beats a hash table.
  template <typename Value>
  class Made {
   public:
    template <typename Make>
    Value& obtain(Word key, Make make) {
      for (const auto& [known, value] : entries_) {
        if (known == key) return *value;
      }
      auto value = std::make_unique<Value>(make());
      return *entries_.emplace_back(key, std::move(value)).second;
    }

   private:
    std::vector<std::pair<Word, std::unique_ptr<Value>>> entries_;
  };

  Array<Id> make_keys(Columns columns);
  Grouping group_by(const Id* keys, Id lowest, Id size);
  std::span<const Row> sampled_rows();

  Dictionary& dictionary_;
  Allowance& allowance_;
  Reservation of_lists_;
  std::size_t size_;
  CellReader cell_;
  Made<Array<Id>> keys_;
  Made<Grouping> grouped_;
  Made<Grouping> hashed_;
  Made<double> fan_outs_;
  std::vector<Row> sampled_rows_;
  Made<std::vector<Cell>> samples_;
  Made<bool> are_numbers_;
};

}  // namespace hotpack::runtime::joins
