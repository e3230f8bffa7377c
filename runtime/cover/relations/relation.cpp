#include "runtime/cover/relations/relation.hpp"

#include <cmath>
#include <numeric>

#include "wam/store/table.hpp"

namespace hotpack::runtime::joins {

Columns Columns::first(std::size_t count) const {
  Columns some;
  for (const Column column : std::span(at_).first(count)) some.add(column);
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
  for (std::size_t column = 0; column < columns.size(); ++column)
    keys_.obtain(Columns(static_cast<Column>(column)).bits(), [&] { return std::move(columns[column]); });
}

const Id* Relation::keys(Columns columns) {
  return keys_.obtain(columns.bits(), [&] { return make_keys(columns); }).data();
}

Array<Id> Relation::make_keys(Columns columns) {
  if (columns.size() == 0) return {allowance_, size_, 0};
  Array<Id> made(allowance_, size_);
  if (columns.size() == 1) {
    // Rows of one value mostly follow each other, and need only one look in the dictionary.
    Cell previous;
    for (std::size_t row = 0; row < size_; ++row) {
      const Cell value = cell_(row, *columns.begin());
      made[row] = std::exchange(previous, value) == value ? made[row - 1] : dictionary_.intern(value);
    }
    return made;
  }
  const Id* const starts = keys(columns.first(columns.size() - 1));
  const Id* const lasts = values(columns.end()[-1]);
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

const Grouping& Relation::grouped(Columns columns) {
  return grouped_.obtain(columns.bits(), [&] {
    const std::span all(keys(columns), size_);
    if (all.empty()) return group_by(nullptr, 0, 0);
    const auto [lowest, highest] = std::ranges::minmax(all);
    return group_by(all.data(), lowest, highest - lowest + 1);
  });
}

const Grouping& Relation::hashed(Columns columns) {
  return hashed_.obtain(columns.bits(), [&] {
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

// Hashes of the values in some rows, sorted. The rows are the same in every run, and all different.
std::vector<Word> Relation::sample(Word column_set) const {
  const std::size_t count = std::min(size_, 32 + (2 * static_cast<std::size_t>(std::sqrt(size_))));
  HashSet<std::size_t> taken;
  std::vector<Word> hashes;
  for (Word random = 0; hashes.size() < count;) {
    random = (random * 6364136223846793005) + 1442695040888963407;
    const std::size_t row = count == size_ ? hashes.size() : (random >> 32) % size_;
    if (count < size_ && !taken.insert(row).second) continue;
    Word hash = 0;
    for (Word rest = column_set; rest != 0; rest &= rest - 1)
      hash = wam::mix(hash, cell_(row, static_cast<Column>(std::countr_zero(rest))).bits());
    hashes.push_back(hash);
  }
  std::ranges::sort(hashes);
  return hashes;
}

// Two random rows agree with a chance of (fan-out - 1) / (rows - 1).
double Relation::fan_out(Word column_set) {
  if (column_set == 0 || size_ < 2) return std::max(1.0, static_cast<double>(size_));
  return fan_outs_.obtain(column_set, [&] {
    const std::vector<Word> hashes = sample(column_set);
    double agreeing = 0;
    for (std::size_t at = 1, earlier = 0; at < hashes.size(); ++at) {
      earlier = hashes[at] == hashes[at - 1] ? earlier + 1 : 0;
      agreeing += static_cast<double>(earlier);
    }
    const auto count = static_cast<double>(hashes.size());
    return 1 + (static_cast<double>(size_ - 1) * agreeing / (count * (count - 1) / 2));
  });
}

double Relation::share_of(Column column, Cell value) {
  const std::vector<Word>& hashes = samples_.obtain(column, [&] { return sample(Word{1} << column); });
  const auto found = static_cast<double>(std::ranges::equal_range(hashes, wam::mix(0, value.bits())).size());
  return (found + 0.5) / (static_cast<double>(hashes.size()) + 0.5);
}

bool Relation::has_only_plain_numbers(Column column) {
  return are_numbers_.obtain(column, [&] {
    std::size_t row = 0;
    while (row < size_ && wam::is_plain_number(cell_(row, column))) ++row;
    return row == size_;
  });
}

}  // namespace hotpack::runtime::joins
