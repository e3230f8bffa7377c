// Plans the table scan, the range scan of a fold, and the example match, which scans one row. Each argument
// of the goal must be a small constant, or a variable that is ground or fresh.
#pragma once

#include "cfjit/steps/step.hpp"
#include "wam/steps/table_scan.hpp"

namespace hotpack::cfjit {

// Null unless the goal calls a table, or rules that unfold into one. A head calls nothing.
const wam::Table* table_of(Cell goal, bool is_head, const StepContext& context);

class TableScanPlanner final : public StepPlanner {
 public:
  explicit TableScanPlanner(const StepContext& context) : context_(context) {}

  bool recognise(Sibling& sibling, const PathState& path) const override;
  bool can_fuse(const Sibling& first, const Sibling& other) const override;
  bool should_fuse(std::span<const Sibling> members, const PathState& path) const override;
  const Step* build(std::span<const Sibling> members, VariableSet used, const PathState& path) override;

 private:
  using FusedColumns = absl::InlinedVector<std::uint32_t, wam::MemberLookup::kMaxColumns>;
  struct Columns {
    wam::ColumnSet ground = 0;
    // Constants that all the members agree on, and those they do not.
    wam::ColumnSet shared = 0;
    FusedColumns fused = {};
  };

  bool can_scan(Cell goal, const PathState& path) const;
  bool can_scan_wide(const Sibling& sibling, const PathState& path) const;
  Columns classify(std::span<const Sibling> members, const PathState& path) const;
  std::uint32_t slot_of(Cell argument);
  void build_lookup(wam::MemberLookup& lookup, const FusedColumns& columns, std::span<const Sibling> members);

  const StepContext& context_;
  HashMap<Cell, std::uint32_t> constant_slots_;
  std::vector<wam::ColumnSlot> checks_;
  std::vector<wam::ColumnPair> repeats_;
  std::vector<wam::ColumnSlot> binds_;
  std::vector<Word> entries_;
};

}  // namespace hotpack::cfjit
