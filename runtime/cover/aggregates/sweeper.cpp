#include "runtime/cover/aggregates/sweeper.hpp"

namespace hotpack::runtime {
namespace {

// For a cut, and as the beginning of a window, which is then empty.
constexpr std::uint32_t kNoPosition = UINT32_MAX;
constexpr std::size_t kCellsPerCacheLine = 8;
constexpr std::array<std::uint32_t, 1> kOnlyRow{0};

}  // namespace

Sweeper::Sweeper(const Fold& fold, Worker& worker, Cell missing)
    : has_terms(fold.outputs.size()),
      fold_(fold),
      missing_(missing),
      pack_(worker, *fold.plan, fold.total_count, fold.entry_widths.size()),
      key_cells_(fold.entity_inputs.size() + 1, Cell::functor(wam::atoms::kKey, fold.entity_inputs.size())),
      key_{fold.entity_inputs.empty() ? wam::atoms::kKey : Cell::structure(key_cells_.data())},
      gathered_(fold, missing),
      are_logs_spoilt_(fold.entry_widths.size()),
      positions_(fold.cuts.size()),
      totals_(fold.windows.size() * fold.total_count),
      totals_by_window_(fold.windows.size()) {
  if (fold.collection) collector_.emplace(worker, *fold.collection, 0, 1);
}

void Sweeper::start(const Probe& probe) {
  inputs_ = probe.inputs;
  std::ranges::transform(fold_.entity_inputs, key_cells_.begin() + 1,
                         [&](std::uint32_t input) { return inputs_[input]; });
  key_.model = static_cast<std::uint32_t>(inputs_[fold_.input_count].as_int());
}

Entity Sweeper::find_entity() {
  if (fold_.index != nullptr) {
    std::array<Cell, RangeIndex::kMaxKeys> key;
    std::ranges::transform(fold_.source.key_inputs, key.begin(),
                           [&](std::uint32_t input) { return inputs_[input]; });
    return fold_.index->find(key.data());
  }
  if (!collector_) return {&wam::atoms::kNil, 1, kOnlyRow};
  const std::array row{Cell::integer(0)};
  collector_->clear_logs();
  const bool has_stopped = !collector_->run(key_, {row.data(), row.data() + 1}, nullptr).empty();
  const std::span<const Cell> log = collector_->log(0);
  if (has_stopped || std::ranges::find(log, wam::kFleeting) != log.end())
    return {.kinds_of_time = kinds::kOther};
  return collected_.emplace(log, fold_.collected.size(), RangeIndex::Columns{{}, 0}, missing_).find(nullptr);
}

std::uint32_t Sweeper::position_of(const Fold::Cut& cut, const Entity& entity, const Cell* inputs) {
  Cell bound;
  calculator_.evaluate(cut.formula, {inputs}, &bound);
  if (!wam::is_plain_number(bound)) return kNoPosition;
  if (cut.needs_integers && (!bound.is_int() || (entity.kinds_of_time & kinds::kFloat) != 0))
    return kNoPosition;
  const double time = wam::plain_number(bound);
  return count_below(entity.times, cut.is_after ? std::nextafter(time, HUGE_VAL) : time);
}

void Sweeper::find_windows(const Entity& entity, std::span<const Probe> probes, Range* windows) {
  const auto row_count =
      static_cast<std::uint32_t>(fold_.source.columns.time ? entity.times.size() : entity.rows.size());
  for (const Probe& probe : probes) {
    std::ranges::transform(fold_.cuts, positions_.begin(),
                           [&](const Fold::Cut& cut) { return position_of(cut, entity, probe.inputs); });
    for (const Fold::Window& window : fold_.windows) {
      bool is_regular = entity.kinds_of_time < (window.skips_missing_times ? kinds::kOther : kinds::kMissing);
      const auto position = [&](std::uint32_t cut) {
        is_regular &= positions_[cut] != kNoPosition;
        return positions_[cut];
      };
      Range rows{0, row_count};
      for (const std::uint32_t cut : window.after) rows.begin = std::max(rows.begin, position(cut));
      for (const std::uint32_t cut : window.before) rows.end = std::min(rows.end, position(cut));
      std::ranges::for_each(window.checked, position);
      *windows++ = is_regular ? rows : Range{kNoPosition, 0};
    }
  }
}

void Sweeper::fold_rows(const Entity& entity, Range rows, double* totals) {
  gathered_.gather(entity, rows);
  fold_gathered(rows, totals);
}

void Sweeper::fold_gathered(Range rows, double* totals) {
  if (rows.begin == rows.end) return;
  for (const std::size_t feed : pack_.run(key_, gathered_.rows(rows), totals)) {
    const std::vector<Fold::Accumulator>& accumulators = fold_.feeds[feed].accumulators;
    totals[accumulators.front().place] = HUGE_VAL;
    for (const Fold::Accumulator& one : accumulators) {
      if (one.kind == wam::AccumulatorKind::Log) are_logs_spoilt_[one.place] = true;
    }
  }
}

std::span<const Cell> Sweeper::log(std::size_t number) const {
  return are_logs_spoilt_[number] ? std::span(&wam::kFleeting, 1) : pack_.log(number);
}

void Sweeper::clear_logs() {
  pack_.clear_logs();
  are_logs_spoilt_.assign(are_logs_spoilt_.size(), false);
}

void Sweeper::fold_by_blocks(const Entity& entity, Range rows, const TotalsTree& blocks, double* totals) {
  constexpr std::uint32_t kBlock = SharedTotals::kRowsPerBlock;
  const Range whole{(rows.begin + kBlock - 1) / kBlock, rows.end / kBlock};
  if (whole.begin >= whole.end) return fold_rows(entity, rows, totals);
  fold_rows(entity, {rows.begin, whole.begin * kBlock}, totals);
  blocks.merge(whole, fold_.all_places, totals);
  std::fill_n(totals_.begin(), fold_.total_count, 0);
  fold_rows(entity, {whole.end * kBlock, rows.end}, totals_.data());
  fold_.all_places.merge(totals, totals_.data(), totals);
}

void Sweeper::fold_segments(const Entity& entity, const TotalsTree* blocks) {
  clear_logs();
  tree_.reset(segments_.size(), fold_.total_count);
  for (std::size_t segment = 0; segment < segments_.size(); ++segment) {
    if (!segments_.is_in_a_window(segment)) continue;
    if (blocks != nullptr) {
      fold_by_blocks(entity, segments_.rows_of(segment), *blocks, tree_.leaf(segment));
      continue;
    }
    if (segment == 0 || !segments_.is_in_a_window(segment - 1))
      gathered_.gather(entity, segments_.stretch_from(segment));
    fold_gathered(segments_.rows_of(segment), tree_.leaf(segment));
  }
  tree_.build(fold_.all_places);
}

void Sweeper::evaluate(std::span<const Probe> probes, std::span<const Range> windows, const double* distinct,
                       std::size_t distinct_stride) {
  std::size_t at = 0;
  for (const Probe& probe : probes) {
    for (std::size_t output = 0; output < fold_.outputs.size(); output += kCellsPerCacheLine)
      __builtin_prefetch(probe.results + fold_.outputs[output].column, 1);
    const Operands operands{probe.inputs, totals_by_window_.data(),
                            distinct == nullptr ? nullptr : distinct + at, distinct_stride};
    for (std::size_t window = 0; window < fold_.windows.size(); ++window, ++at) {
      const double* const totals = tree_.totals_of(segments_.windows()[at], fold_.windows[window].places,
                                                   totals_.data() + (window * fold_.total_count));
      totals_by_window_[window] = windows[at].begin == kNoPosition ? nullptr : totals;
    }
    for (const std::uint32_t output : fold_.plain_reads.read(operands, probe.results, left_to_calculate_)) {
      Cell* const result = probe.results + fold_.outputs[output].column;
      calculator_.evaluate(fold_.outputs[output].formula, operands, result);
      if (!result->is_int() && !result->is_small_float() && !result->is_none()) has_terms[output] = 1;
    }
  }
}

void Sweeper::answer(const Entity& entity, std::span<const Probe> probes) {
  windows_.resize(probes.size() * fold_.windows.size());
  find_windows(entity, probes, windows_.data());
  segments_.cut(windows_);
  fold_segments(entity, nullptr);
  distinct_.resize(fold_.entry_widths.size() * windows_.size());
  for (std::size_t number = 0; number < fold_.entry_widths.size(); ++number)
    segments_.count_distinct(log(number), fold_.entry_widths[number],
                             std::span(distinct_).subspan(number * windows_.size(), windows_.size()),
                             tuples_);
  evaluate(probes, windows_, distinct_.data(), windows_.size());
}

void Sweeper::answer_some(const Entity& entity, std::span<const Probe> probes, std::span<const Range> windows,
                          const SharedTotals& shared, std::size_t first_probe) {
  segments_.cut(windows);
  fold_segments(entity, &shared.blocks);
  const double* const distinct =
      shared.distinct == nullptr ? nullptr : shared.distinct + (first_probe * fold_.windows.size());
  evaluate(probes, windows, distinct, shared.distinct_stride);
}

}  // namespace hotpack::runtime
