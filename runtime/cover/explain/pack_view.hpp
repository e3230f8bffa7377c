// One worker's pack as text: its tree, and its bytecode.
#pragma once

#include "cfjit/run/pack.hpp"

namespace hotpack::runtime {

class PackView {
 public:
  PackView(const cfjit::Pack& pack, const wam::Database& database)
      : pack_(pack), plan_(pack.copy().plan), database_(database) {}

  // `results` has a remark for each query.
  std::string tree(std::span<const std::string> results) const;
  std::string dot(std::span<const std::string> results) const;
  std::string listing() const;
  // For a fused group, with # for the constants that differ.
  std::string step_text(const cfjit::PlanBranch& branch) const;
  // The term on the heap of a goal call.
  std::string called_text(const cfjit::PlanBranch& branch) const;
  // What a cell of the block of variables stands for.
  std::string slot_text(gc::Cell reference) const;

  static std::string name_of(std::uint32_t branch);

 private:
  std::string goal_text(std::uint32_t node) const;
  std::string_view tier(std::uint32_t branch) const;
  std::string status(std::uint32_t branch) const;
  std::vector<std::string> results_by_node(std::span<const std::string> results) const;

  const cfjit::Pack& pack_;
  const cfjit::PackPlan& plan_;
  const wam::Database& database_;
};

}  // namespace hotpack::runtime
