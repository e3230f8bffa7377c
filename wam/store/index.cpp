#include "wam/store/index.hpp"

#include <atomic>

namespace hotpack::wam {
namespace {

// The values met in a column, or in one group's part of it.
struct Extent {
  std::int64_t lowest = INT64_MAX;
  std::int64_t highest = INT64_MIN;
  // The bits in which they differ from the column's first.
  Word differences = 0;

  void add(Cell value, Cell first) {
    lowest = std::min(lowest, static_cast<std::int64_t>(value.bits()));
    highest = std::max(highest, static_cast<std::int64_t>(value.bits()));
    differences |= value.bits() ^ first.bits();
  }
  void add(const Extent& other) {
    *this = {std::min(lowest, other.lowest), std::max(highest, other.highest),
             differences | other.differences};
  }
  bool fits(std::size_t entries) const { return (differences & Cell::kTagMask) == 0 && size() < entries; }
  Word size() const { return lowest > highest ? 0 : ((Word(highest) - Word(lowest)) >> Cell::kTagBits) + 1; }
  Axis axis() const { return {Word(lowest), static_cast<std::uint32_t>(size())}; }
};

// Arrays are used while they stay within a few times the size of a hash table.
std::size_t max_entries(std::size_t rows) {
  return std::min<std::size_t>((8 * rows) + (16U << 10), UINT32_MAX);
}

// Gives a column's value in the row of a number.
auto column_reader(const Cell* first, std::size_t width) {
  return [first, width](std::size_t number) { return first[number * width]; };
}

// Cuts the rows of a table, or its groups of rows, into pieces for a parallel loop.
class Cuts {
 public:
  Cuts(std::size_t items, std::size_t rows) : items_(items), pieces_(1 + (rows / kRowsPerPiece)) {}

  std::size_t pieces() const { return pieces_; }
  auto items_of(std::size_t piece) const { return std::pair(start_of(piece), start_of(piece + 1)); }

 private:
  static constexpr std::size_t kRowsPerPiece = std::size_t{1} << 17;

  std::uint32_t start_of(std::size_t piece) const {
    return static_cast<std::uint32_t>(items_ * piece / pieces_);
  }

  std::size_t items_;
  std::size_t pieces_;
};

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
  void add(const Tally& other) { *this = {keys + other.keys, adjacent && other.adjacent}; }
};

Index::Index(std::span<const Cell> cells, std::size_t width)
    : width_(width), row_count_(cells.size() / width), rows_per_key_(static_cast<double>(row_count_)) {
  view_.rows = cells.data();
  allocate_ranges(1);
  ranges_[0] = {0, static_cast<std::uint32_t>(row_count_)};
}

Index::Index(const Index& coarse, std::uint32_t column, const ParallelFor* threads)
    : width_(coarse.width_), row_count_(coarse.row_count_), columns_(coarse.columns_) {
  columns_.push_back(column);
  std::ranges::copy(columns_, key_columns_.begin());
  view_.rows = coarse.view_.rows;
  const bool dense = (coarse.kind_ == IndexKind::Whole && build_dense(threads)) ||
                     (coarse.kind_ == IndexKind::Dense && build_dense_pair(coarse, threads));
  if (!dense) build_hashed();
  signature_ = signature(kind_, key_columns_[0], key_columns_[1]);
}

void Index::allocate_ranges(std::size_t count) {
  range_memory_ = std::make_unique_for_overwrite<RowRange[]>(count);
  ranges_ = {range_memory_.get(), count};
  view_.ranges = ranges_.data();
}

// Reading the table is most of the work, so that is done once, and the rest uses the runs of equal keys.
bool Index::build_dense(const ParallelFor* threads) {
  const auto key = column_reader(view_.rows + columns_[0], width_);
  struct Piece {
    Extent extent;
    std::vector<std::uint32_t> run_ends;
  };
  const Cuts cuts(row_count_, row_count_);
  std::vector<Piece> pieces(cuts.pieces());
  parallel_for(threads, pieces.size(), [&](std::size_t at) {
    Piece piece;
    for (auto [number, end] = cuts.items_of(at); number < end; piece.run_ends.push_back(number)) {
      const Cell value = key(number++);
      piece.extent.add(value, key(0));
      while (number < end && key(number) == value) ++number;
    }
    pieces[at] = std::move(piece);
  });
  Extent extent;
  for (const Piece& piece : pieces) extent.add(piece.extent);
  if (!extent.fits(max_entries(row_count_))) return false;

  kind_ = IndexKind::Dense;
  view_.axis = extent.axis();
  allocate_ranges(view_.axis.size + 1);
  std::ranges::fill(ranges_, RowRange{});
  const auto entry_of = [&](std::size_t number) { return view_.axis.entry(key(number)); };
  Tally tally;
  std::uint32_t begin = 0;
  for (const Piece& piece : pieces) {
    for (const std::uint32_t end : piece.run_ends) {
      tally.add(ranges_[entry_of(begin)], {begin, end});
      begin = end;
    }
  }
  finish(tally, entry_of);
  return true;
}

bool Index::place_inner_axes(const Index& coarse, const ParallelFor* threads) {
  const auto key = column_reader(view_.rows + columns_[1], width_);
  const std::size_t limit = max_entries(row_count_);
  const Cuts cuts(coarse.ranges_.size(), row_count_);
  std::vector<Axis> axes(coarse.ranges_.size());
  std::atomic<bool> fits = true;
  parallel_for(threads, cuts.pieces(), [&](std::size_t piece) {
    for (auto [group, last] = cuts.items_of(piece); group < last && fits; ++group) {
      Extent extent;
      const auto [begin, end] = coarse.ranges_[group];
      for (std::size_t number = begin; number < end; ++number) extent.add(key(number), key(0));
      if (!extent.fits(limit)) fits = false;
      axes[group] = extent.axis();
    }
  });
  // Entry 0 is the one miss that all groups without rows share.
  std::size_t entries = 1;
  for (Axis& axis : axes) {
    if (axis.size > 0)
      axis.first_entry = static_cast<std::uint32_t>(std::exchange(entries, entries + axis.size + 1));
  }
  if (!fits || entries > limit) return false;
  inner_axes_ = std::move(axes);
  allocate_ranges(entries);
  ranges_[0] = {};
  return true;
}

bool Index::build_dense_pair(const Index& coarse, const ParallelFor* threads) {
  if (!place_inner_axes(coarse, threads)) return false;
  kind_ = IndexKind::DensePair;
  view_.axis = coarse.view_.axis;
  view_.inner_axes = inner_axes_.data();
  const auto key = column_reader(view_.rows + columns_[1], width_);
  const Cuts cuts(coarse.ranges_.size(), row_count_);
  std::vector<Tally> tallies(cuts.pieces());
  parallel_for(threads, cuts.pieces(), [&](std::size_t piece) {
    Tally tally;
    for (auto [group, last] = cuts.items_of(piece); group < last; ++group) {
      const Axis axis = inner_axes_[group];
      if (axis.size > 0) std::ranges::fill(ranges_.subspan(axis.first_entry, axis.size + 1), RowRange{});
      for (auto [number, end] = coarse.ranges_[group]; number < end; ++number)
        tally.add(ranges_[axis.entry(key(number))], {number, number + 1});
    }
    tallies[piece] = tally;
  });
  Tally tally;
  for (const Tally& part : tallies) tally.add(part);
  finish(tally, [&](std::size_t number) {
    return inner_axes_[view_.axis.entry(row(number)[columns_[0]])].entry(key(number));
  });
  return true;
}

void Index::build_hashed() {
  kind_ = IndexKind::Hashed;
  allocate_ranges(std::bit_ceil((2 * row_count_) + 2));
  std::ranges::fill(ranges_, RowRange{});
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
  std::ranges::copy(placed, ranges_.begin());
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
