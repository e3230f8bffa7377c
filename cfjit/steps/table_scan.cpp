#include "cfjit/steps/table_scan.hpp"

#include "wam/code/body.hpp"

namespace hotpack::cfjit {
namespace {

// Those of a ColumnSet. No index is on a later one.
constexpr std::size_t kIndexedColumns = 64;
// Starting a scan costs about as much as testing this many rows.
constexpr double kRowsPerScan = 16;

class TableScanStep final : public Step {
 public:
  const void* operands() const override { return &scan; }

  Instructions instructions(bool members_are_leaves) const override {
    using wam::Op;
    if (is_of_range && scan.lookup.column_count == 0) return {Op::range_scan, Op::table_next};
    if (is_of_range) return {Op::fused_range_scan, Op::fused_next};
    if (scan.index == nullptr) return {Op::example_match, Op::table_next};
    if (scan.lookup.column_count == 0) return {Op::table_scan, Op::table_next};
    return members_are_leaves ? Instructions{Op::fused_leaves, {}}
                              : Instructions{Op::fused_scan, Op::fused_next};
  }

  bool has_same_shape(const Step& other) const override {
    const wam::TableScan& right = static_cast<const TableScanStep&>(other).scan;
    return scan.index != nullptr && scan.index->kind() == right.index->kind() &&
           scan.index->columns().size() == right.index->columns().size() && scan.width == right.width &&
           scan.key_slots == right.key_slots && std::ranges::equal(scan.checks, right.checks) &&
           std::ranges::equal(scan.repeats, right.repeats) && std::ranges::equal(scan.binds, right.binds) &&
           scan.lookup.column_count == right.lookup.column_count &&
           scan.lookup.columns == right.lookup.columns;
  }

  void describe(StepShape& shape, TermNumbers& terms) const override {
    shape.width = static_cast<std::uint32_t>(scan.width);
    if (scan.index != nullptr) {
      shape.index = scan.index->kind();
      for (std::size_t key = 0; key < scan.index->columns().size(); ++key)
        shape.keys.push_back(terms.of_slot(scan.key_slots[key]));
    }
    for (const auto [column, slot] : scan.checks) shape.checks.push_back({column, terms.of_slot(slot)});
    for (const auto [column, earlier] : scan.repeats) shape.repeats.emplace_back(column, earlier);
    for (const auto [column, slot] : scan.binds) shape.binds.push_back({column, terms.of_slot(slot)});
    shape.lookup_columns.assign(fused_columns().begin(), fused_columns().end());
  }

  std::string fused_text(Cell goal, const wam::Database& database) const override {
    wam::Arena arena;
    const Cell pattern = wam::make_term(arena, wam::functor_of(goal).name(), goal.arguments());
    const Cell blank = Cell::slot(UINT32_MAX);
    for (const std::uint32_t column : fused_columns()) pattern.arguments()[column] = blank;
    return database.text(pattern, {.spacious = true, .variable_name = [&](Cell slot) {
                                     return std::string(slot == blank ? "#" : "");
                                   }});
  }

  wam::TableScan scan;
  bool is_of_range = false;

 private:
  std::span<const std::uint32_t> fused_columns() const {
    return std::span(scan.lookup.columns).first(scan.lookup.column_count);
  }
};

// Equal for goals that differ only in constants.
Word pattern_hash(Cell goal) {
  Word hash = wam::functor_of(goal).bits();
  for (const Cell argument : goal.arguments())
    hash = wam::mix(hash, argument.is_slot() ? argument.bits() : 0);
  return hash;
}

}  // namespace

const wam::Table* table_of(Cell goal, bool is_head, const StepContext& context) {
  if (is_head || wam::control_of(goal) != wam::Control::Goal) return nullptr;
  if (const FoldTables* const fold = context.options.fold) {
    if (const auto own = fold->all.find(wam::functor_of(goal)); own != fold->all.end()) return own->second;
  }
  const bool unfolds = context.options.unfolding && context.options.table_instructions;
  return unfolds ? context.database.find_table_or_view(wam::functor_of(goal))
                 : context.database.find_table(wam::functor_of(goal));
}

bool TableScanPlanner::can_scan(Cell goal, const PathState& path) const {
  return std::ranges::all_of(goal.arguments(), [&](Cell argument) {
    return argument.is_slot()
               ? context_.instantiations.state(argument, path) != Instantiations::State::Unknown
               : argument.is_immediate();
  });
}

// The key must be among the first columns. No late variable may be read, since the scan would bind them all.
bool TableScanPlanner::can_scan_wide(const Sibling& sibling, const PathState& path) const {
  const auto is_key = [&](Cell argument) {
    return argument.is_slot() && context_.instantiations.is_ground(argument, path);
  };
  const std::span<Cell> arguments = sibling.goal.arguments();
  return (sibling.used_below & variable_bit(UINT32_MAX)) == 0 &&
         std::ranges::any_of(arguments.first(kIndexedColumns), is_key) &&
         std::ranges::none_of(arguments.subspan(kIndexedColumns), is_key);
}

bool TableScanPlanner::recognise(Sibling& sibling, const PathState& path) const {
  const wam::Table* const table = table_of(sibling.goal, sibling.is_head, context_);
  const bool has_rows = sibling.is_head ? sibling.goal.is_struct() : table != nullptr;
  if (!has_rows || !can_scan(sibling.goal, path)) return false;
  if (sibling.goal.arguments().size() > kIndexedColumns && !can_scan_wide(sibling, path)) return false;
  sibling.kind = sibling.is_head ? StepKind::ExampleMatch : StepKind::TableScan;
  if (context_.options.fold != nullptr && table != nullptr && table == context_.options.fold->range)
    sibling.kind = StepKind::RangeScan;
  sibling.group = pattern_hash(sibling.goal);
  sibling.table = table;
  return true;
}

bool TableScanPlanner::can_fuse(const Sibling& first, const Sibling& other) const {
  return !first.is_head && wam::functor_of(first.goal) == wam::functor_of(other.goal) &&
         std::ranges::equal(first.goal.arguments(), other.goal.arguments(), [](Cell left, Cell right) {
           return left == right || (!left.is_slot() && !right.is_slot());
         });
}

TableScanPlanner::Columns TableScanPlanner::classify(std::span<const Sibling> members,
                                                     const PathState& path) const {
  Columns columns;
  const std::span<Cell> arguments = members.front().goal.arguments();
  for (std::uint32_t column = 0; column < arguments.size(); ++column) {
    const Cell argument = arguments[column];
    if (argument.is_slot()) {
      if (context_.instantiations.is_ground(argument, path)) columns.ground |= wam::column_bit(column);
      continue;
    }
    const bool shared = std::ranges::all_of(
        members, [&](const Sibling& member) { return member.goal.argument(column) == argument; });
    if (shared) {
      columns.shared |= wam::column_bit(column);
    } else {
      columns.fused.push_back(column);
    }
  }
  return columns;
}

bool TableScanPlanner::should_fuse(std::span<const Sibling> members, const PathState& path) const {
  const Columns columns = classify(members, path);
  if (columns.fused.size() > wam::MemberLookup::kMaxColumns) return false;
  return members.front().kind == StepKind::RangeScan ||
         members.front().table->index_for(columns.ground, columns.shared, context_.threads).rows_per_key() <=
             kRowsPerScan * static_cast<double>(members.size());
}

std::uint32_t TableScanPlanner::slot_of(Cell argument) {
  if (argument.is_slot()) return argument.slot_number();
  const auto [entry, is_new] =
      constant_slots_.try_emplace(argument, context_.model_slot + 1 + context_.constants.size());
  if (is_new) context_.constants.push_back(argument);
  return entry->second;
}

const Step* TableScanPlanner::build(std::span<const Sibling> members, VariableSet used,
                                    const PathState& path) {
  const std::span<Cell> arguments = members.front().goal.arguments();
  const Columns columns = classify(members, path);
  const wam::Table* const table = members.front().table;
  auto* const step = context_.arena.make<TableScanStep>();
  wam::TableScan& scan = step->scan;
  wam::ColumnSet tested = columns.ground | columns.shared;
  scan.functor = wam::functor_of(members.front().goal);
  scan.width = table != nullptr ? table->width() : arguments.size();
  step->is_of_range = members.front().kind == StepKind::RangeScan;
  if (table != nullptr && !step->is_of_range) {
    scan.index = &table->index_for(columns.ground, columns.shared, context_.threads);
    scan.view = scan.index->view();
    std::ranges::transform(scan.index->columns(), scan.key_slots.begin(), [&](std::uint32_t column) {
      tested &= ~wam::column_bit(column);
      return column < arguments.size() ? slot_of(arguments[column]) : context_.model_slot;
    });
  }
  checks_.clear();
  repeats_.clear();
  binds_.clear();
  for (std::uint32_t column = 0; column < arguments.size(); ++column) {
    const Cell argument = arguments[column];
    const bool is_late_constant =
        column >= kIndexedColumns && !argument.is_slot() && std::ranges::count(columns.fused, column) == 0;
    if ((tested & wam::column_bit(column)) != 0 || is_late_constant)
      checks_.push_back({column, slot_of(argument)});
    if (!argument.is_slot() || context_.instantiations.is_ground(argument, path)) continue;
    const auto first = static_cast<std::uint32_t>(std::ranges::find(arguments, argument) - arguments.begin());
    if (first != column) {
      repeats_.push_back({column, first});
    } else if ((used & variable_bit(argument.slot_number())) != 0) {
      binds_.push_back({column, argument.slot_number()});
    }
  }
  scan.checks = context_.arena.copy(checks_);
  scan.repeats = context_.arena.copy(repeats_);
  scan.binds = context_.arena.copy(binds_);
  if (members.size() > 1) build_lookup(scan.lookup, columns.fused, members);
  return step;
}

void TableScanPlanner::build_lookup(wam::MemberLookup& lookup, const FusedColumns& columns,
                                    std::span<const Sibling> members) {
  for (const std::uint32_t column : columns) lookup.columns[lookup.column_count++] = column;
  const std::size_t count = lookup.column_count;
  const std::size_t stride = count + 1;
  const std::size_t homes = std::bit_ceil(4 * members.size());
  lookup.shift = static_cast<Word>(std::countl_zero(homes - 1));
  // A second probe is a mispredicted jump in the inner loop, so a few multipliers are tried for a
  // small group, in the hope of one that needs none.
  constexpr std::size_t kSmallGroup = 16;
  constexpr int kTries = 4;
  bool collided = true;
  for (int tries = members.size() <= kSmallGroup ? kTries : 1; collided && tries > 0; --tries) {
    lookup.multiplier = wam::mix(lookup.multiplier, 1) | 1;
    entries_.assign((homes + 1) * stride, 0);
    collided = false;
    for (std::size_t member = 0; member < members.size(); ++member) {
      const auto value = [&](std::size_t key) {
        return members[member].goal.argument(lookup.columns[key]).bits();
      };
      std::size_t at = lookup.home(count, value) * stride;
      for (; entries_[at] != 0; at += stride) collided = true;
      for (std::size_t key = 0; key < count; ++key) entries_[at + key] = value(key);
      entries_[at + count] = member;
      if (at + stride == entries_.size()) entries_.resize(entries_.size() + stride);
    }
  }
  lookup.entries = context_.arena.copy(entries_).data();
}

}  // namespace hotpack::cfjit
