#include "wam/store/index.hpp"

namespace hotpack::wam {
namespace {

// The values met in a column, or in one group's part of it.
struct Extent {
  std::int64_t lowest = INT64_MAX;
  std::int64_t highest = INT64_MIN;

  void add(Cell value) {
    lowest = std::min(lowest, static_cast<std::int64_t>(value.bits()));
    highest = std::max(highest, static_cast<std::int64_t>(value.bits()));
  }
  Word size() const { return lowest > highest ? 0 : ((Word(highest) - Word(lowest)) >> Cell::kTagBits) + 1; }
  Axis axis(std::size_t first_entry) const {
    return {Word(lowest), static_cast<std::uint32_t>(size()), static_cast<std::uint32_t>(first_entry)};
  }
};

// Arrays are used while they stay within a few times the size of a hash table.
std::size_t max_entries(std::size_t rows) {
  return std::min<std::size_t>((8 * rows) + (16U << 10), UINT32_MAX);
}

}  // namespace

// Counts the rows of each key. Until finish(), a range is the key's first row and that plus their number.
struct Index::Tally {
  std::size_t keys = 0;
  bool adjacent = true;

  void add(RowRange& range, RowRange run) {
    const bool first = range.end == 0;
    keys += first ? 1 : 0;
    adjacent &= first || range.end == run.begin;
    range = first ? run : RowRange{range.begin, range.end + (run.end - run.begin)};
  }
};

Index::Index(std::span<const Cell> cells, std::size_t width)
    : width_(width),
      row_count_(cells.size() / width),
      rows_per_key_(static_cast<double>(row_count_)),
      ranges_{{0, static_cast<std::uint32_t>(row_count_)}} {
  view_.rows = cells.data();
  view_.ranges = ranges_.data();
}

Index::Index(const Index& coarse, std::uint32_t column)
    : width_(coarse.width_), row_count_(coarse.row_count_), columns_(coarse.columns_) {
  columns_.push_back(column);
  view_.rows = coarse.view_.rows;
  const bool dense = (coarse.kind_ == IndexKind::Whole && build_dense()) ||
                     (coarse.kind_ == IndexKind::Dense && build_dense_pair(coarse));
  if (!dense) build_hashed();
  view_.ranges = ranges_.data();
}

// Building is bound by reading the table, so this and the next go through its memory once.
bool Index::build_dense() {
  const auto key = [column = view_.rows + columns_[0], this](std::size_t number) {
    return column[number * width_];
  };
  Extent extent;
  Word mixed_tags = 0;
  std::vector<std::uint32_t> run_ends;
  for (std::uint32_t number = 0; number < row_count_; run_ends.push_back(number)) {
    const Cell value = key(number);
    extent.add(value);
    mixed_tags |= value.bits() ^ key(0).bits();
    ++number;
    while (number < row_count_ && key(number) == value) ++number;
  }
  if ((mixed_tags & Cell::kTagMask) != 0 || extent.size() >= max_entries(row_count_)) return false;
  kind_ = IndexKind::Dense;
  view_.axis = extent.axis(0);
  ranges_.resize(view_.axis.size + 1);
  const auto entry_of = [&](std::size_t number) { return view_.axis.entry(key(number)); };
  Tally tally;
  std::uint32_t begin = 0;
  for (const std::uint32_t end : run_ends) {
    tally.add(ranges_[entry_of(begin)], {begin, end});
    begin = end;
  }
  finish(tally, entry_of);
  return true;
}

bool Index::build_dense_pair(const Index& coarse) {
  const auto key = [column = view_.rows + columns_[1], this](std::size_t number) {
    return column[number * width_];
  };
  std::vector<Axis> axes;
  axes.reserve(coarse.ranges_.size());
  // Entry 0 is the one miss that all groups without rows share.
  std::vector<RowRange> ranges(1);
  ranges.reserve(row_count_ + coarse.ranges_.size());
  Tally tally;
  for (const auto [begin, end] : coarse.ranges_) {
    Extent extent;
    Word mixed_tags = 0;
    for (std::uint32_t number = begin; number < end; ++number) {
      extent.add(key(number));
      mixed_tags |= key(number).bits() ^ key(0).bits();
    }
    if ((mixed_tags & Cell::kTagMask) != 0 || ranges.size() + extent.size() >= max_entries(row_count_))
      return false;
    const Axis axis = axes.emplace_back(extent.axis(begin == end ? 0 : ranges.size()));
    if (begin != end) ranges.resize(ranges.size() + axis.size + 1);
    for (std::uint32_t number = begin; number < end; ++number)
      tally.add(ranges[axis.entry(key(number))], {number, number + 1});
  }
  kind_ = IndexKind::DensePair;
  ranges_ = std::move(ranges);
  inner_axes_ = std::move(axes);
  view_.axis = coarse.view_.axis;
  view_.inner_axes = inner_axes_.data();
  finish(tally, [&](std::size_t number) {
    return inner_axes_[view_.axis.entry(row(number)[columns_[0]])].entry(key(number));
  });
  return true;
}

void Index::build_hashed() {
  kind_ = IndexKind::Hashed;
  ranges_.resize(std::bit_ceil((2 * row_count_) + 2));
  hash_shift_ = static_cast<unsigned>(std::countl_zero(ranges_.size() - 1));
  const auto entry_of = [this](std::size_t number) { return probe(keys_of(number)); };
  Tally tally;
  for (std::uint32_t number = 0; number < row_count_; ++number)
    tally.add(ranges_[entry_of(number)], {number, number + 1});
  finish(tally, entry_of);
}

template <typename EntryOf>
void Index::finish(const Tally& tally, EntryOf entry_of) {
  rows_per_key_ = static_cast<double>(row_count_) / static_cast<double>(std::max<std::size_t>(tally.keys, 1));
  if (tally.adjacent) return;

  std::vector<RowRange> placed;
  placed.reserve(ranges_.size());
  std::uint32_t start = 0;
  for (const RowRange range : ranges_) {
    placed.push_back(range.end == 0 ? RowRange{} : RowRange{start, start});
    start += range.end - range.begin;
  }
  sorted_rows_.resize(row_count_ * width_);
  for (std::size_t number = 0; number < row_count_; ++number) {
    std::copy_n(row(number), width_, &sorted_rows_[placed[entry_of(number)].end++ * width_]);
  }
  ranges_ = std::move(placed);
  view_.rows = sorted_rows_.data();
}

Index::Keys Index::keys_of(std::size_t row_number) const {
  Keys keys{};
  for (std::size_t key = 0; key < columns_.size(); ++key) keys[key] = row(row_number)[columns_[key]];
  return keys;
}

std::size_t Index::probe(const Keys& keys) const {
  std::size_t entry = mix(mix(mix(0, keys[0].bits()), keys[1].bits()), keys[2].bits()) >> hash_shift_;
  while (ranges_[entry].end != 0 && keys_of(ranges_[entry].begin) != keys)
    entry = (entry + 1) & (ranges_.size() - 1);
  return entry;
}

RowRange Index::find_hashed(Cell first, Cell second, Cell third) const {
  return ranges_[probe({first, second, third})];
}

}  // namespace hotpack::wam
