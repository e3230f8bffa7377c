#include "cfjit/plan/scan_builder.hpp"

namespace hotpack::cfjit {
namespace {

constexpr std::size_t kMaxScannedColumns = 64;
// Starting a scan costs about as much as testing this many rows.
constexpr double kRowsPerScan = 16;

}  // namespace

bool ScanBuilder::can_scan(Cell goal, const PathState& path) const {
  return goal.arguments().size() <= kMaxScannedColumns &&
         std::ranges::all_of(goal.arguments(), [&](Cell argument) {
           return argument.is_slot() ? bindings_.state(argument, path) != Bindings::State::Loose
                                     : argument.is_immediate();
         });
}

Word ScanBuilder::pattern_hash(Cell goal) {
  Word hash = wam::functor_of(goal).bits();
  for (const Cell argument : goal.arguments())
    hash = wam::mix(hash, argument.is_slot() ? argument.bits() : 0);
  return hash;
}

bool ScanBuilder::same_pattern(Cell left, Cell right) {
  return wam::functor_of(left) == wam::functor_of(right) &&
         std::ranges::equal(left.arguments(), right.arguments(), [](Cell one, Cell other) {
           return one == other || (!one.is_slot() && !other.is_slot());
         });
}

ScanBuilder::Columns ScanBuilder::classify(std::span<const Cell> goals, const PathState& path) const {
  Columns columns;
  const std::span<Cell> arguments = goals.front().arguments();
  for (std::size_t column = 0; column < arguments.size(); ++column) {
    const Cell argument = arguments[column];
    if (argument.is_slot()) {
      if (bindings_.has_value(argument, path)) columns.values |= wam::column_bit(column);
      continue;
    }
    const bool shared =
        std::ranges::all_of(goals, [&](Cell goal) { return goal.argument(column) == argument; });
    (shared ? columns.shared : columns.fused) |= wam::column_bit(column);
  }
  return columns;
}

bool ScanBuilder::should_fuse(const wam::Table& table, std::span<const Cell> goals,
                              const PathState& path) const {
  const Columns columns = classify(goals, path);
  return std::size_t(std::popcount(columns.fused)) <= wam::MemberLookup::kMaxColumns &&
         goals.size() < wam::PackContext::kSerialStep &&
         table.index_for(columns.values, columns.shared, crew_).rows_per_key() <=
             kRowsPerScan * static_cast<double>(goals.size());
}

std::uint32_t ScanBuilder::slot_of(Cell argument) {
  if (argument.is_slot()) return argument.slot_number();
  const auto [entry, is_new] =
      constant_slots_.try_emplace(argument, plan_.model_slot() + 1 + plan_.constants.size());
  if (is_new) plan_.constants.push_back(argument);
  return entry->second;
}

const wam::TableScan* ScanBuilder::build(const wam::Table* table, std::span<const Cell> goals,
                                         VariableSet used, const PathState& path) {
  const std::span<Cell> arguments = goals.front().arguments();
  const Columns columns = classify(goals, path);
  auto* const scan = plan_.arena.make<wam::TableScan>();
  wam::ColumnSet tested = columns.values | columns.shared;
  scan->functor = wam::functor_of(goals.front());
  scan->width = table != nullptr ? table->width() : arguments.size();
  if (table != nullptr) {
    scan->index = &table->index_for(columns.values, columns.shared, crew_);
    scan->view = scan->index->view();
    std::ranges::transform(scan->index->columns(), scan->key_slots.begin(), [&](std::uint32_t column) {
      tested &= ~wam::column_bit(column);
      return column < arguments.size() ? slot_of(arguments[column]) : plan_.model_slot();
    });
  }
  checks_.clear();
  repeats_.clear();
  binds_.clear();
  for (std::uint32_t column = 0; column < arguments.size(); ++column) {
    const Cell argument = arguments[column];
    if ((tested & wam::column_bit(column)) != 0) checks_.push_back({column, slot_of(argument)});
    if (!argument.is_slot() || bindings_.has_value(argument, path)) continue;
    const auto first = static_cast<std::uint32_t>(std::ranges::find(arguments, argument) - arguments.begin());
    if (first != column) {
      repeats_.push_back({column, first});
    } else if ((used & variable_bit(argument.slot_number())) != 0) {
      binds_.push_back({column, argument.slot_number()});
    }
  }
  scan->checks = plan_.arena.copy(checks_);
  scan->repeats = plan_.arena.copy(repeats_);
  scan->binds = plan_.arena.copy(binds_);
  if (goals.size() > 1) build_lookup(scan->lookup, columns.fused, goals);
  return scan;
}

void ScanBuilder::build_lookup(wam::MemberLookup& lookup, wam::ColumnSet columns,
                               std::span<const Cell> goals) {
  for (; columns != 0; columns &= columns - 1) {
    lookup.columns[lookup.column_count++] = static_cast<std::uint32_t>(std::countr_zero(columns));
  }
  const std::size_t count = lookup.column_count;
  const std::size_t stride = count + 1;
  const std::size_t homes = std::bit_ceil(4 * goals.size());
  lookup.shift = static_cast<Word>(std::countl_zero(homes - 1));
  // A second probe is a mispredicted jump in the inner loop, so a few multipliers are tried for a
  // small group, in the hope of one that needs none.
  constexpr std::size_t kSmallGroup = 16;
  constexpr int kTries = 4;
  bool collided = true;
  for (int tries = goals.size() <= kSmallGroup ? kTries : 1; collided && tries > 0; --tries) {
    lookup.multiplier = wam::mix(lookup.multiplier, 1) | 1;
    entries_.assign((homes + 1) * stride, 0);
    collided = false;
    for (std::size_t member = 0; member < goals.size(); ++member) {
      const auto value = [&](std::size_t key) { return goals[member].argument(lookup.columns[key]).bits(); };
      std::size_t at = lookup.home(count, value) * stride;
      for (; entries_[at] != 0; at += stride) collided = true;
      for (std::size_t key = 0; key < count; ++key) entries_[at + key] = value(key);
      entries_[at + count] = member;
      if (at + stride == entries_.size()) entries_.resize(entries_.size() + stride);
    }
  }
  lookup.entries = plan_.arena.copy(entries_).data();
}

}  // namespace hotpack::cfjit
