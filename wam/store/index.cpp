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

Index::Index(std::span<const Cell> cells, std::size_t width, Columns columns)
    : width_(width), row_count_(cells.size() / width), columns_(std::move(columns)) {
  view_.rows = cells.data();
  if (columns_.empty()) {
    ranges_ = {{0, static_cast<std::uint32_t>(row_count_)}};
    rows_per_key_ = static_cast<double>(row_count_);
  } else if (columns_.size() == 1 && plan_dense()) {
    kind_ = IndexKind::Dense;
    ranges_.resize(view_.axis.size + 1);
    group_rows([axis = view_.axis, column = columns_[0], this](std::size_t number) {
      return axis.entry(row(number)[column]);
    });
  } else if (columns_.size() == 2 && plan_dense() && plan_dense_pair()) {
    kind_ = IndexKind::DensePair;
    group_rows([axis = view_.axis, outer = columns_[0], inner = columns_[1], this](std::size_t number) {
      return inner_axes_[axis.entry(row(number)[outer])].entry(row(number)[inner]);
    });
  } else {
    kind_ = IndexKind::Hashed;
    ranges_.resize(std::bit_ceil((2 * row_count_) + 2));
    hash_shift_ = static_cast<unsigned>(std::countl_zero(ranges_.size() - 1));
    group_rows([this](std::size_t number) { return probe(keys_of(number)); });
  }
  view_.ranges = ranges_.data();
}

bool Index::plan_dense() {
  Extent extent;
  Word mixed_tags = 0;
  const Cell* const column = view_.rows + columns_[0];
  for (std::size_t number = 0; number < row_count_; ++number) {
    extent.add(column[number * width_]);
    mixed_tags |= column[number * width_].bits() ^ column->bits();
  }
  view_.axis = extent.axis(0);
  return (mixed_tags & Cell::kTagMask) == 0 && extent.size() < max_entries(row_count_);
}

bool Index::plan_dense_pair() {
  std::vector<Extent> extents(view_.axis.size + 1);
  Word mixed_tags = 0;
  const Axis axis = view_.axis;
  const Cell* const outer = view_.rows + columns_[0];
  const Cell* const inner = view_.rows + columns_[1];
  for (std::size_t number = 0; number < row_count_; ++number) {
    extents[axis.entry(outer[number * width_])].add(inner[number * width_]);
    mixed_tags |= inner[number * width_].bits() ^ inner->bits();
  }
  if ((mixed_tags & Cell::kTagMask) != 0) return false;
  std::vector<Axis> axes;
  axes.reserve(extents.size());
  // Entry 0 is the one miss that all groups without rows share.
  std::size_t entries = 1;
  for (const Extent& extent : extents) {
    axes.push_back(extent.axis(extent.size() == 0 ? 0 : entries));
    if (extent.size() != 0) entries += extent.size() + 1;
    if (entries >= max_entries(row_count_)) return false;
  }
  inner_axes_ = std::move(axes);
  view_.inner_axes = inner_axes_.data();
  ranges_.resize(entries);
  return true;
}

template <typename EntryOf>
void Index::group_rows(EntryOf entry_of) {
  // Until the end, a range is the key's first row and that plus its number of rows.
  std::size_t keys = 0;
  bool adjacent = true;
  for (std::uint32_t number = 0; number < row_count_; ++number) {
    RowRange& range = ranges_[entry_of(number)];
    const bool first = range.end == 0;
    keys += first ? 1 : 0;
    adjacent &= first || range.end == number;
    range = {first ? number : range.begin, (first ? number : range.end) + 1};
  }
  rows_per_key_ = static_cast<double>(row_count_) / static_cast<double>(std::max<std::size_t>(keys, 1));
  if (adjacent) return;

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
