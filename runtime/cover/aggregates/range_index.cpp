#include "runtime/cover/aggregates/range_index.hpp"

#include <cmath>
#include <numeric>

namespace hotpack::runtime {

// A stretch of the rows, with numbers of its own for their keys.
struct RangeIndex::Part {
  // Adjacent rows with one key and time, as the lines of an order are.
  struct Run {
    double time;
    std::uint32_t key;
    std::uint32_t rows;
  };

  std::size_t first_row = 0;
  std::size_t row_count = 0;
  TupleNumbers keys;
  std::unique_ptr<Run[]> runs;
  std::size_t run_count = 0;
  // By key: how many rows have it, and later where the next of them goes.
  std::vector<std::uint32_t> places;
  std::vector<std::uint8_t> kinds_of_time;
};

RangeIndex::RangeIndex(std::span<const Cell> cells, std::size_t width, const Columns& columns, Cell missing,
                       std::size_t parts, const wam::ParallelFor* threads)
    : cells_(cells.data()), width_(width), keys_(columns.keys.size()) {
  const std::size_t rows = cells.size() / width;
  std::vector<Part> all(parts);
  wam::parallel_for(threads, parts, [&](std::size_t part) {
    all[part].first_row = rows * part / parts;
    all[part].row_count = (rows * (part + 1) / parts) - all[part].first_row;
    read(all[part], columns, missing);
  });
  lay_out(all);
  rows_ = std::make_unique_for_overwrite<std::uint32_t[]>(rows);
  if (columns.time) times_ = std::make_unique_for_overwrite<double[]>(rows);
  wam::parallel_for(threads, parts, [&](std::size_t part) { scatter(all[part]); });
  wam::parallel_for(threads, columns.time ? parts : 0, [&](std::size_t part) {
    for (std::size_t key = keys_.size() * part / parts; key < keys_.size() * (part + 1) / parts; ++key)
      sort_by_time(key);
  });
}

void RangeIndex::read(Part& part, const Columns& columns, Cell missing) const {
  part.keys.clear(columns.keys.size());
  part.runs = std::make_unique_for_overwrite<Part::Run[]>(part.row_count);
  const std::uint32_t time_column = columns.time.value_or(columns.keys.empty() ? 0 : columns.keys.front());
  const Cell* const end = cells_ + ((part.first_row + part.row_count) * width_);
  std::array<Cell, kMaxKeys> cells;
  for (const Cell* row = cells_ + (part.first_row * width_); row != end;) {
    const Cell* const first = row;
    const auto is_same = [&](std::uint32_t column) { return row[column] == first[column]; };
    std::uint32_t rows = 1;
    for (row += width_; row != end && is_same(time_column) && std::ranges::all_of(columns.keys, is_same);
         row += width_)
      ++rows;
    std::ranges::transform(columns.keys, cells.begin(), [&](std::uint32_t column) { return first[column]; });
    const std::uint32_t key = part.keys.add(cells.data());
    if (key == part.places.size()) {
      part.places.push_back(0);
      part.kinds_of_time.push_back(0);
    }
    const std::uint8_t kind = columns.time ? kind_of(first[time_column], missing) : 0;
    part.places[key] += rows;
    part.kinds_of_time[key] |= kind;
    part.runs[part.run_count++] = {
        columns.time && kind < kinds::kMissing ? wam::plain_number(first[time_column]) : HUGE_VAL, key, rows};
  }
}

void RangeIndex::lay_out(std::span<Part> parts) {
  // For each key of each part in turn: its number here, and how many rows have it in earlier parts.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> merged;
  starts_ = {0};
  for (const Part& part : parts) {
    for (std::uint32_t own = 0; own < part.keys.size(); ++own) {
      const std::uint32_t key = keys_.add(part.keys[own]);
      starts_.resize(keys_.size() + 1);
      kinds_of_time_.resize(keys_.size());
      merged.emplace_back(key, starts_[key + 1]);
      starts_[key + 1] += part.places[own];
      kinds_of_time_[key] |= part.kinds_of_time[own];
    }
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  auto next = merged.begin();
  for (Part& part : parts) {
    for (std::uint32_t& place : part.places) {
      const auto [key, earlier] = *next++;
      place = starts_[key] + earlier;
    }
  }
}

void RangeIndex::scatter(Part& part) {
  auto row = static_cast<std::uint32_t>(part.first_row);
  for (const auto& [time, key, rows] : std::span(part.runs.get(), part.run_count)) {
    const std::uint32_t first = std::exchange(part.places[key], part.places[key] + rows);
    for (std::uint32_t place = first; place < first + rows; ++place) {
      rows_[place] = row++;
      if (times_) times_[place] = time;
    }
  }
}

void RangeIndex::sort_by_time(std::size_t key) {
  const std::size_t first = starts_[key];
  const std::size_t end = starts_[key + 1];
  if (std::is_sorted(times_.get() + first, times_.get() + end)) return;
  std::vector<std::pair<double, std::uint32_t>> sorted(end - first);
  for (std::size_t place = first; place < end; ++place) sorted[place - first] = {times_[place], rows_[place]};
  std::ranges::sort(sorted);
  for (std::size_t place = first; place < end; ++place)
    std::tie(times_[place], rows_[place]) = sorted[place - first];
}

Entity RangeIndex::find(const Cell* key) const {
  const std::optional<std::uint32_t> number = keys_.find(key);
  if (!number) return {};
  const std::size_t first = starts_[*number];
  const std::size_t end = starts_[*number + 1];
  Entity entity{cells_, width_, {rows_.get() + first, rows_.get() + end}, {}, kinds_of_time_[*number]};
  if (times_)
    entity.times = {times_.get() + first,
                    std::lower_bound(times_.get() + first, times_.get() + end, HUGE_VAL)};
  return entity;
}

}  // namespace hotpack::runtime
