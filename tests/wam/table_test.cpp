#include "wam/store/table.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <random>

#include "wam/store/ground_store.hpp"
#include "wam/term/number.hpp"

namespace hotpack::wam {
namespace {

constexpr std::size_t kWidth = 4;

// The last column is the row's number.
std::vector<std::int64_t> lookup(const Index& index, const Cell* keys) {
  std::vector<std::int64_t> numbers;
  const Rows rows = index.rows(index.find([&](std::size_t key) { return keys[index.columns()[key]]; }));
  for (const Cell* row = rows.begin; row != rows.end; row += kWidth)
    numbers.push_back(row[kWidth - 1].as_int());
  return numbers;
}

std::vector<std::int64_t> search(const std::vector<Cell>& cells, const Index::Columns& columns,
                                 const Cell* keys) {
  std::vector<std::int64_t> numbers;
  for (std::size_t at = 0; at < cells.size(); at += kWidth) {
    if (std::ranges::all_of(columns,
                            [&](std::uint32_t column) { return cells[at + column] == keys[column]; })) {
      numbers.push_back(cells[at + kWidth - 1].as_int());
    }
  }
  return numbers;
}

TEST(Index, EveryKindYieldsExactlyTheMatchingRowsInOrder) {
  std::mt19937 random(1);
  const auto value = [&](unsigned style) {
    const auto small = static_cast<std::int64_t>(random() % 7);
    const std::array options{Cell::integer(small - 3), Cell::atom(static_cast<std::uint32_t>(small)),
                             Cell::integer(small << 40), Cell::floating(static_cast<double>(small))};
    return options[style < options.size() ? style : random() % options.size()];
  };
  std::set<IndexKind> kinds;
  for (unsigned styles = 0; styles < 25; ++styles) {
    std::vector<Cell> cells;
    for (int row = 0; row < 60; ++row)
      cells.insert(cells.end(), {value(styles % 5), value(styles / 5), value(0), Cell::integer(row)});
    for (const Index::Columns& columns : std::vector<Index::Columns>{{}, {0}, {0, 1}, {1, 0}, {2, 0, 1}}) {
      std::deque<Index> refinements;
      refinements.emplace_back(cells, kWidth);
      for (const std::uint32_t column : columns) refinements.emplace_back(refinements.back(), column);
      const Index& index = refinements.back();
      kinds.insert(index.kind());
      for (std::size_t probe = 0; probe < 60; ++probe) {
        const std::array absent{value(4), value(4), value(4)};
        for (const Cell* keys : {absent.data(), &std::as_const(cells)[probe * kWidth]}) {
          ASSERT_EQ(lookup(index, keys), search(cells, columns, keys));
        }
      }
    }
  }
  EXPECT_EQ(kinds.size(), 4U);
}

TEST(Index, IsTheSameWhenBuiltInPiecesInAnyOrder) {
  std::size_t most_pieces = 0;
  const ParallelFor backwards = [&](std::size_t pieces, const LoopBody& job) {
    most_pieces = std::max(most_pieces, pieces);
    while (pieces-- > 0) job(pieces);
  };
  constexpr std::int64_t kRows = 300'000;
  // What the last row has in its first two columns, where only the last piece sees it.
  const std::tuple<Cell, Cell, IndexKind> endings[] = {
      {Cell::integer(kRows), Cell::integer(0), IndexKind::DensePair},
      {Cell::integer(0), Cell::integer(0), IndexKind::DensePair},
      {Cell::integer(kRows / 70), Cell::integer(0), IndexKind::DensePair},
      {Cell::atom(1), Cell::integer(0), IndexKind::Hashed},
      {Cell::integer(kRows), Cell::atom(1), IndexKind::Hashed}};
  for (const auto& [first, second, kind] : endings) {
    std::vector<Cell> cells;
    for (std::int64_t row = 0; row < kRows; ++row)
      cells.insert(cells.end(), {Cell::integer(row / 70), Cell::integer(row % 70 / 3), Cell::integer(0),
                                 Cell::integer(row)});
    cells.insert(cells.end(), {first, second, Cell::integer(0), Cell::integer(kRows)});
    const Index whole(cells, kWidth);
    const Index coarse(whole, 0, &backwards);
    const Index fine(coarse, 1, &backwards);
    EXPECT_EQ(fine.kind(), kind);
    // Some of these are where the pieces meet.
    for (std::size_t row = 0; row <= kRows; row += kRows / 6) {
      for (const Index* index : {&coarse, &fine})
        ASSERT_EQ(lookup(*index, &cells[row * kWidth]),
                  search(cells, index->columns(), &cells[row * kWidth]));
    }
  }
  EXPECT_EQ(most_pieces, 3U);
}

TEST(Table, GroupedFactsAreIndexedInPlaceOnSeveralColumns) {
  Table table(3, false);
  for (std::uint32_t row = 0; row < 3000; ++row) {
    table.append(std::array{Cell::atom(row / 30), Cell::integer(row / 2 % 15), Cell::integer(row % 7)}, 0);
  }
  const Index& index = table.index_for(0b011);
  EXPECT_EQ(index.kind(), IndexKind::DensePair);
  EXPECT_EQ(index.view().rows, table.row(0).data());
  EXPECT_EQ(index.rows_per_key(), 2);
}

TEST(Table, AppendingRenewsTheIndexes) {
  Table table(1, false);
  const std::array key{Cell::integer(1)};
  for (std::uint32_t rows = 1; rows < 40; ++rows) {
    table.append(key, 0);
    const RowRange range = table.index_for(1).find([&](std::size_t /*key*/) { return key[0]; });
    EXPECT_EQ(range.end - range.begin, rows);
  }
}

TEST(GroundStore, EqualTermsBecomeEqualCells) {
  Arena arena;
  GroundStore store;
  const auto intern = [&](double value) {
    return store.intern(
        make_term(arena, atoms::kPlus, {make_list(arena, std::array{make_float(arena, value)})}));
  };
  EXPECT_EQ(intern(1e300), intern(1e300));
  EXPECT_NE(intern(1e300), intern(2e300));
}

}  // namespace
}  // namespace hotpack::wam
