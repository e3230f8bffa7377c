// Finds the rows of a table that have given values in up to three columns.
// Invariant: the rows of one key are adjacent and in source order, and a lookup yields exactly those.
// An index refines a coarser one, and uses that one's rows if they are grouped already, or else a copy.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "wam/store/parallel_for.hpp"
#include "wam/term/term.hpp"

namespace hotpack::wam {

struct Rows {
  const Cell* begin;
  const Cell* end;
};

// In rows.
struct RowRange {
  std::uint32_t begin;
  std::uint32_t end;
};

// A run of consecutive atoms or integers, each with one entry of an array, and one more for all others.
struct Axis {
  Word lowest = ~Word{0};
  std::uint32_t size = 0;
  std::uint32_t first_entry = 0;

  std::size_t entry(Cell key) const {
    // The rotation turns a difference of tags into a huge distance.
    return first_entry + std::min<Word>(std::rotr(key.bits() - lowest, Cell::kTagBits), size);
  }
};

enum class IndexKind : std::uint8_t { Whole, Dense, DensePair, Hashed };

// What a lookup reads; native code reads it too.
struct IndexView {
  const Cell* rows = nullptr;
  const RowRange* ranges = nullptr;
  // Leads to a range, or for a pair to the axis of the second column.
  Axis axis;
  const Axis* inner_axes = nullptr;
};

class Index {
 public:
  static constexpr std::size_t kMaxColumns = 3;
  using Columns = absl::InlinedVector<std::uint32_t, kMaxColumns>;

  // On no column.
  Index(std::span<const Cell> cells, std::size_t width);
  // On one more column than `coarse`, which must outlive it.
  Index(const Index& coarse, std::uint32_t column, const ParallelFor* threads = nullptr);
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;

  // `key(n)` is the value of the nth of columns().
  template <typename Key>
  [[gnu::always_inline]] RowRange find(Key key) const {
    switch (kind_) {
      case IndexKind::DensePair:
        return view_.ranges[view_.inner_axes[view_.axis.entry(key(0))].entry(key(1))];
      case IndexKind::Dense: return view_.ranges[view_.axis.entry(key(0))];
      case IndexKind::Whole: return view_.ranges[0];
      case IndexKind::Hashed: break;
    }
    return find_hashed(key(0), columns_.size() > 1 ? key(1) : Cell(), columns_.size() > 2 ? key(2) : Cell());
  }
  // Keys beyond the columns are none.
  RowRange find_hashed(Cell first, Cell second, Cell third) const;

  Rows rows(RowRange range) const {
    return {view_.rows + (range.begin * width_), view_.rows + (range.end * width_)};
  }

  // For a call with these arguments.
  [[gnu::always_inline]] Rows rows_for(const Cell* arguments) const {
    return rows(find([&](std::size_t key) { return arguments[key_columns_[key]]; }));
  }

  IndexKind kind() const { return kind_; }
  const IndexView& view() const { return view_; }
  const Columns& columns() const { return columns_; }
  // One word that says both the kind and the columns, for native code to test before it uses the view.
  static constexpr Word signature(IndexKind kind, Word first_column = 0, Word second_column = 0) {
    return Word(kind) | (first_column << 8) | (second_column << 32);
  }
  struct Offsets {
    std::size_t view, signature;
  };
  static constexpr Offsets offsets() { return {offsetof(Index, view_), offsetof(Index, signature_)}; }
  double rows_per_key() const { return rows_per_key_; }

 private:
  using Keys = std::array<Cell, kMaxColumns>;
  struct Tally;

  const Cell* row(std::size_t number) const { return view_.rows + (number * width_); }
  Keys keys_of(std::size_t row_number) const;
  // They are not cleared, since touching new memory is much of the work that threads can share.
  void allocate_ranges(std::size_t count);
  // These two decline keys that are of mixed kinds, or too far apart.
  bool build_dense(const ParallelFor* threads);
  bool build_dense_pair(const Index& coarse, const ParallelFor* threads);
  // Gives each group of `coarse` its entries, or declines likewise.
  bool place_inner_axes(const Index& coarse, const ParallelFor* threads);
  void build_hashed();
  // The entry that holds these keys, or the empty one where they belong.
  std::size_t probe(const Keys& keys) const;
  template <typename EntryOf>
  void finish(const Tally& tally, EntryOf entry_of);

  IndexView view_;
  Word signature_ = signature(IndexKind::Whole);
  IndexKind kind_ = IndexKind::Whole;
  // As columns_, which takes longer to read.
  std::array<std::uint32_t, kMaxColumns> key_columns_{};
  std::size_t width_;
  std::size_t row_count_;
  Columns columns_;
  unsigned hash_shift_ = 0;
  double rows_per_key_ = 0;
  std::unique_ptr<RowRange[]> range_memory_;
  std::span<RowRange> ranges_;
  std::vector<Axis> inner_axes_;
  std::vector<Cell> sorted_rows_;
};

}  // namespace hotpack::wam
