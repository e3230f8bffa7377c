// Turns goals on tables into the operands of table instructions.
#pragma once

#include "cfjit/plan/bindings.hpp"
#include "cfjit/plan/pack_plan.hpp"

namespace hotpack::cfjit {

class ScanBuilder {
 public:
  ScanBuilder(PackPlan& plan, const Bindings& bindings, const wam::Crew* crew)
      : plan_(plan), bindings_(bindings), crew_(crew) {}

  // Whether each argument is a small constant, a value or a fresh variable.
  bool can_scan(Cell goal, const PathState& path) const;
  // Goals with the same pattern differ only in constants.
  static Word pattern_hash(Cell goal);
  static bool same_pattern(Cell left, Cell right);
  // Whether one scan for all these goals beats a scan for each.
  bool should_fuse(const wam::Table& table, std::span<const Cell> goals, const PathState& path) const;

  // For goals of one pattern; `table` is null for a head. Binds only the variables in `used`.
  const wam::TableScan* build(const wam::Table* table, std::span<const Cell> goals, VariableSet used,
                              const PathState& path);

 private:
  struct Columns {
    wam::ColumnSet values = 0;
    // Constants that all the goals agree on, and those they do not.
    wam::ColumnSet shared = 0;
    wam::ColumnSet fused = 0;
  };

  Columns classify(std::span<const Cell> goals, const PathState& path) const;
  std::uint32_t slot_of(Cell argument);
  void build_lookup(wam::MemberLookup& lookup, wam::ColumnSet columns, std::span<const Cell> goals);

  PackPlan& plan_;
  const Bindings& bindings_;
  const wam::Crew* crew_;
  HashMap<Cell, std::uint32_t> constant_slots_;
  std::vector<wam::ColumnSlot> checks_;
  std::vector<wam::ColumnPair> repeats_;
  std::vector<wam::ColumnSlot> binds_;
  std::vector<Word> entries_;
};

}  // namespace hotpack::cfjit
