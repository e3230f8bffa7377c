#include "wam/store/table.hpp"

#include "gc/address_space.hpp"

namespace hotpack::wam {
namespace {

// Rows per key up to which testing them all is cheaper than the given refinement of the index.
constexpr double kBeatsAnyIndex = 2;
constexpr double kBeatsHashing = 16;
constexpr double kBeatsLargeCopy = 64;
constexpr std::size_t kLargeTableCells = std::size_t{1} << 18;

}  // namespace

void Table::grow() {
  if (size_ >= UINT32_MAX / 2) throw std::bad_alloc();
  const std::size_t cells = size_ * width();
  if (cells < kLargeTableCells) {
    small_.resize(std::max<std::size_t>(2 * capacity_, 4) * width());
    capacity_ = small_.size() / width();
    cells_ = small_.data();
    return;
  }
  std::size_t capacity = capacity_ * (large_ ? 8 : 128);
  if (gc::address_space_left()) {
    capacity = capacity_ + (capacity_ / 2);
    gc::require_address_space((capacity - capacity_) * width() * sizeof(Cell));
  }
  auto larger = std::make_unique<gc::Mapping>(capacity * width() * sizeof(Cell));
  larger->prefer_huge_pages();
  cells_ = std::copy_n(cells_, cells, larger->begin<Cell>()) - cells;
  large_ = std::move(larger);
  small_ = std::vector<Cell>();
  capacity_ = capacity;
}

void Table::append(std::span<const Cell> values, std::size_t model) {
  if (!indexes_.empty()) {
    selections_ = nullptr;
    for (std::atomic<const Index*>& index : by_known_) index = nullptr;
    selection_store_.clear();
    indexes_.clear();
    content_indexes_.clear();
  }
  if (size_ == capacity_) grow();
  Cell* const row = cells_ + (size_++ * width());
  row[width() - 1] = Cell::integer(static_cast<std::int64_t>(model));
  for (std::size_t column = 0; column < arity_; ++column) {
    row[column] = values[column];
    if (!is_plain_number(values[column])) plain_numbers_ &= ~column_bit(column);
  }
}

const ContentIndex* Table::index_for_content(std::span<const Cell> arguments) const {
  KeyPaths bound = bound_paths(arguments, false);
  return content_indexes_.obtain(
      bound, [&] { return bound; },
      [&](const KeyPaths& paths) {
        return std::make_unique<ContentIndex>(std::span(cells_, size_ * width()), arity_, width(), paths);
      });
}

const Index& Table::select_index(ColumnSet varying, ColumnSet constant, const ParallelFor* threads) const {
  const std::scoped_lock lock(mutex_);
  static const Index::Columns kNoColumns;
  const Index* index =
      &indexes_.try_emplace(kNoColumns, std::span(cells_, size_ * width()), width()).first->second;
  if (per_model_) index = &index_on(*index, static_cast<std::uint32_t>(arity_), threads);
  for (const ColumnSet columns : {varying, constant}) {
    for (ColumnSet rest = columns; rest != 0; rest &= rest - 1) {
      index = &refine(*index, static_cast<std::uint32_t>(std::countr_zero(rest)), threads);
    }
  }
  selection_store_.push_back(
      std::make_unique<Selection>(Selection{varying, constant, index, selections_.load()}));
  selections_.store(selection_store_.back().get(), std::memory_order_release);
  if (constant == 0 && varying < by_known_.size()) by_known_[varying].store(index, std::memory_order_release);
  return *index;
}

const Index& Table::refine(const Index& coarse, std::uint32_t column, const ParallelFor* threads) const {
  if (coarse.columns().size() == Index::kMaxColumns || coarse.rows_per_key() <= kBeatsAnyIndex) return coarse;
  Index::Columns columns = coarse.columns();
  columns.push_back(column);
  const bool large = size_ * width() > kLargeTableCells;
  const bool few_rows = coarse.rows_per_key() <= kBeatsHashing;
  if (few_rows && columns.size() > 2) return coarse;
  if (large && coarse.rows_per_key() <= kBeatsLargeCopy && !starts_grouped_by(columns)) return coarse;
  const Index& fine = index_on(coarse, column, threads);
  return few_rows && fine.kind() == IndexKind::Hashed ? coarse : fine;
}

const Index& Table::index_on(const Index& coarse, std::uint32_t column, const ParallelFor* threads) const {
  Index::Columns columns = coarse.columns();
  columns.push_back(column);
  return indexes_.try_emplace(columns, coarse, column, threads).first->second;
}

bool Table::starts_grouped_by(const Index::Columns& columns) const {
  constexpr std::size_t kSampleRows = 1024;
  HashSet<Word> seen;
  Word previous = 0;
  for (std::size_t number = 0; number < std::min(size_, kSampleRows); ++number) {
    Word key = 0;
    for (const std::uint32_t column : columns) key = mix(key, cells_[(number * width()) + column].bits());
    if (key != std::exchange(previous, key) && !seen.insert(key).second) return false;
  }
  return true;
}

}  // namespace hotpack::wam
