#include "runtime/cover/relations/relation.hpp"

#include <cmath>
#include <numeric>

#include "wam/store/table.hpp"

namespace hotpack::runtime::joins {
namespace {

// Counts a known number of hashes. For a sample's few, a general hash table costs more to start than to fill.
class Tally {
 public:
  explicit Tally(std::size_t most) : places_(std::bit_ceil(2 * most)) {}

  // Returns how often it was added before.
  std::uint32_t add(Word hash) {
    const auto mark = static_cast<std::uint32_t>(hash);
    for (Word at = hash >> 32;; ++at) {
      auto& [known, count] = places_[at & (places_.size() - 1)];
      if (count != 0 && known != mark) continue;
      known = mark;
      return count++;
    }
  }

 private:
  std::vector<std::pair<std::uint32_t, std::uint32_t>> places_;
};

}  // namespace

Columns Columns::first(std::size_t count) const {
  Columns some;
  for (const Column column : std::span(begin(), count)) some.add(column);
  return some;
}

Relation::Relation(Dictionary& dictionary, Allowance& allowance, std::size_t size, CellReader cell)
    : dictionary_(dictionary),
      allowance_(allowance),
      of_lists_(allowance),
      size_(size),
      cell_(std::move(cell)) {
  constexpr std::size_t kBytesOfLists = 1024;
  of_lists_.add(kBytesOfLists);
}

Relation::Relation(Dictionary& dictionary, Allowance& allowance, std::size_t size,
                   std::vector<Array<Id>> columns)
    : Relation(dictionary, allowance, size,
               [this](std::size_t row, Column column) { return Cell::integer(values(column)[row]); }) {
  values_ = std::move(columns);
}

const Id* Relation::read(Column column) {
  if (values_.size() <= column) values_.resize(column + std::size_t{1});
  of_lists_.allow_for_values(size_);
  Array<Id> made(allowance_, size_);
  // Rows of one value mostly follow each other, and need only one look in the dictionary.
  Cell previous;
  for (std::size_t row = 0; row < size_; ++row) {
    const Cell value = cell_(row, column);
    made[row] = std::exchange(previous, value) == value ? made[row - 1] : dictionary_.intern(value);
  }
  return (values_[column] = std::move(made)).data();
}

const Id* Relation::keys(const Columns& columns) {
  if (columns.size() == 1) return values(*columns.begin());
  return keys_.obtain(columns, [&] { return make_keys(columns); }).data();
}

Array<Id> Relation::make_keys(const Columns& columns) {
  if (columns.size() == 0) return {allowance_, size_, 0};
  const Id* const starts = keys(columns.first(columns.size() - 1));
  const Id* const lasts = values(columns.end()[-1]);
  Array<Id> made(allowance_, size_);
  dictionary_.intern_pairs(starts, lasts, made);
  return made;
}

Grouping Relation::group_by(const Id* keys, Id lowest, Id size) {
  Grouping grouping{lowest, size, 0, {allowance_, std::size_t{size} + 2, 0}, {allowance_, size_ + 1}};
  std::uint32_t* const starts = grouping.starts.data();
  for (const Id key : std::span(keys, size_)) ++starts[key - lowest];
  std::partial_sum(starts, grouping.starts.end(), starts);
  for (std::size_t row = size_; row-- > 0;)
    grouping.rows[--starts[keys[row] - lowest]] = static_cast<Row>(row);
  return grouping;
}

const Grouping& Relation::grouped(const Columns& columns) {
  return grouped_.obtain(columns, [&] {
    const std::span all(keys(columns), size_);
    if (all.empty()) return group_by(nullptr, 0, 0);
    const auto [lowest, highest] = std::ranges::minmax(all);
    return group_by(all.data(), lowest, highest - lowest + 1);
  });
}

const Grouping& Relation::hashed(const Columns& columns) {
  return hashed_.obtain(columns, [&] {
    // A key that is absent should seldom meet rows of another.
    const std::size_t wanted =
        std::clamp<std::size_t>(size_ * (size_ < 4096 ? 8 : 2), 2, std::size_t{1} << 31);
    const auto groups = static_cast<Id>(std::bit_ceil(wanted));
    const auto shift = static_cast<std::uint32_t>(std::countl_zero(groups - 1));
    const Array<Id> hashes(allowance_, size_, 0);
    for (const Column column : columns)
      std::ranges::transform(hashes, std::span(values(column), size_), hashes.begin(), cfjit::lane_hash);
    for (Id& hash : hashes) hash >>= shift;
    Grouping grouping = group_by(hashes.data(), 0, groups);
    grouping.shift = shift;
    return grouping;
  });
}

// The same in every run, and all different.
std::span<const Row> Relation::sampled_rows() {
  const std::size_t count = std::min(size_, 32 + (2 * static_cast<std::size_t>(std::sqrt(size_))));
  if (sampled_rows_.size() == count) return sampled_rows_;
  sampled_rows_.reserve(count);
  Tally taken(count);
  for (Word random = 0; sampled_rows_.size() < count;) {
    random = (random * 6364136223846793005) + 1442695040888963407;
    const std::size_t row = count == size_ ? sampled_rows_.size() : ((random >> 32) * size_) >> 32;
    if (taken.add(wam::mix(0, row)) == 0) sampled_rows_.push_back(static_cast<Row>(row));
  }
  return sampled_rows_;
}

// Two random rows agree with a chance of (fan-out - 1) / (rows - 1).
double Relation::fan_out(const Columns& columns) {
  if (columns.size() == 0 || size_ < 2) return std::max(1.0, static_cast<double>(size_));
  return fan_outs_.obtain(columns, [&] {
    const std::span<const Row> rows = sampled_rows();
    Tally seen(rows.size());
    double agreeing = 0;
    for (const Row row : rows) {
      Word hash = 0;
      for (const Column column : columns) hash = wam::mix(hash, cell_(row, column).bits());
      agreeing += seen.add(hash);
    }
    const auto count = static_cast<double>(rows.size());
    return 1 + (static_cast<double>(size_ - 1) * agreeing / (count * (count - 1) / 2));
  });
}

double Relation::share_of(Column column, Cell value) {
  const std::vector<Cell>& values = samples_.obtain(column, [&] {
    std::vector<Cell> read(sampled_rows().size());
    std::ranges::transform(sampled_rows(), read.begin(), [&](Row row) { return cell_(row, column); });
    return read;
  });
  return (static_cast<double>(std::ranges::count(values, value)) + 0.5) /
         (static_cast<double>(values.size()) + 0.5);
}

bool Relation::has_only_plain_numbers(Column column) {
  return are_numbers_.obtain(column, [&] {
    std::size_t row = 0;
    while (row < size_ && wam::is_plain_number(cell_(row, column))) ++row;
    return row == size_;
  });
}

}  // namespace hotpack::runtime::joins
