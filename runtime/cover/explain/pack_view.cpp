#include "runtime/cover/explain/pack_view.hpp"

#include <fmt/core.h>

#include "runtime/base/files/escapes.hpp"
#include "runtime/cover/explain/parts_view.hpp"
#include "wam/emulator/listing.hpp"

namespace hotpack::runtime {
namespace {

using cfjit::PlanBranch;
using cfjit::StepKind;
using gc::Cell;

// Deeper lines are indented no further, or a long chain would take quadratic space.
constexpr std::size_t kMaxIndent = 120;

std::string dot_string(std::string_view text) { return '"' + escape_for_dot(text) + '"'; }

std::string_view colour_of(std::string_view tier) {
  if (tier == "native") return "#ffc9a3";
  return tier == "bytecode" ? "#cfe3ff" : "#eeeeee";
}

}  // namespace

std::string PackView::name_of(std::uint32_t branch) { return fmt::format("b{}", branch + 1); }

std::string PackView::goal_text(std::uint32_t node) const {
  const cfjit::PlanNode& planned = plan_.nodes[node];
  const std::string text = text_of_goal(planned.goal, database_);
  return planned.is_head ? text + " :-" : text;
}

std::string PackView::step_text(const PlanBranch& branch) const {
  if (branch.kind == StepKind::OpenEnd) return "(open end)";
  if (!branch.is_fused()) return goal_text(branch.first_member);
  return branch.step->fused_text(plan_.nodes[branch.first_member].goal, database_);
}

std::string PackView::called_text(const PlanBranch& branch) const {
  wam::Arena arena;
  return database_.text(plan_.nodes[branch.first_member].called_goal(arena), {.priority = 0});
}

std::string PackView::slot_text(Cell reference) const {
  const auto slot = static_cast<std::size_t>(reference.address() - pack_.copy().variables());
  if (slot < plan_.variables) return wam::variable_letters(slot);
  return slot == plan_.model_slot() ? "(model)"
                                    : database_.text(plan_.constants[slot - plan_.model_slot() - 1]);
}

std::string_view PackView::tier(std::uint32_t branch) const {
  if (pack_.native().runs(branch)) return "native";
  return pack_.copy().branches[branch].code != nullptr ? "bytecode" : "not compiled";
}

std::string PackView::status(std::uint32_t branch) const {
  const std::uint64_t entries = pack_.copy().branches[branch].entries;
  return fmt::format("{}: {}, {} {}", name_of(branch), tier(branch), entries,
                     entries == 1 ? "entry" : "entries");
}

std::vector<std::string> PackView::results_by_node(std::span<const std::string> results) const {
  std::vector<std::string> by_node(plan_.nodes.size());
  for (std::size_t query = 0; query < results.size(); ++query) {
    std::string& text = by_node[plan_.ends[query]];
    text += (text.empty() ? "" : "; ") + results[query];
  }
  return by_node;
}

std::string PackView::tree(std::span<const std::string> results) const {
  struct Line {
    bool is_branch;
    std::uint32_t index;
    std::size_t indent;
  };
  const std::vector<std::string> remarks = results_by_node(results);
  const auto remark = [&](std::uint32_t node) {
    return remarks[node].empty() ? "" : "  => " + remarks[node];
  };
  std::vector<Line> pending;
  const auto push = [&](bool is_branch, std::uint32_t first, std::uint32_t count, std::size_t indent) {
    while (count-- > 0) pending.push_back({is_branch, first + count, std::min(indent, kMaxIndent)});
  };
  const auto push_branches = [&](std::uint32_t node, std::size_t indent) {
    push(true, plan_.nodes[node].first_branch, plan_.nodes[node].branch_count, indent);
  };
  std::string text =
      remarks[cfjit::PackPlan::kRoot].empty() ? "" : "true" + remark(cfjit::PackPlan::kRoot) + '\n';
  for (push_branches(cfjit::PackPlan::kRoot, 0); !pending.empty();) {
    const auto [is_branch, index, indent] = pending.back();
    pending.pop_back();
    text.append(indent, ' ');
    if (!is_branch) {
      text += "= " + goal_text(index) + remark(index) + '\n';
      push_branches(index, indent + 4);
      continue;
    }
    const PlanBranch& branch = plan_.branches[index];
    text += fmt::format("{}  [{}]{}\n", step_text(branch), status(index),
                        branch.is_fused() ? "" : remark(branch.first_member));
    if (branch.is_fused()) {
      push(false, branch.first_member, branch.member_count, indent + 2);
    } else {
      push_branches(branch.first_member, indent + 2);
    }
  }
  return text;
}

std::string PackView::dot(std::span<const std::string> results) const {
  const std::vector<std::string> remarks = results_by_node(results);
  const auto with_remark = [&](const std::string& label, std::uint32_t node) {
    return dot_string(remarks[node].empty() ? label : label + '\n' + remarks[node]);
  };
  std::string text =
      "digraph pack {\n  rankdir=LR;\n  node [shape=box, style=\"filled,rounded\", fillcolor=white, "
      "fontname=Helvetica];\n";
  text += fmt::format("  n0 [label={}];\n", with_remark("pack", cfjit::PackPlan::kRoot));
  for (std::uint32_t index = 0; index < plan_.branches.size(); ++index) {
    const PlanBranch& branch = plan_.branches[index];
    // A single goal and the node after it are drawn as one.
    const std::string id = branch.is_fused() ? name_of(index) : fmt::format("n{}", branch.first_member);
    const std::string label = step_text(branch) + '\n' + status(index);
    text += fmt::format("  {} [label={}, fillcolor=\"{}\"];\n  n{} -> {};\n", id,
                        branch.is_fused() ? dot_string(label) : with_remark(label, branch.first_member),
                        colour_of(tier(index)), branch.node, id);
    for (std::uint32_t node = branch.first_member;
         branch.is_fused() && node < branch.first_member + branch.member_count; ++node) {
      text += fmt::format("  n{} [label={}];\n  {} -> n{} [style=dashed];\n", node,
                          with_remark(goal_text(node), node), id, node);
    }
  }
  return text + "}\n";
}

std::string PackView::listing() const {
  const cfjit::PackCopy& copy = pack_.copy();
  HashMap<const gc::Word*, std::uint32_t> starts;
  for (const wam::PackBranch& branch : copy.branches) starts[branch.code] = copy.index_of(branch);
  const wam::ListingNames names{
      .variable =
          [&](Cell cell) {
            const auto slot = static_cast<std::uint64_t>(cell.address() - copy.variables());
            return slot <= plan_.variables ? wam::variable_letters(slot) : "";
          },
      .branch = [&](const wam::PackBranch* branch) { return name_of(copy.index_of(*branch)); },
      .heading =
          [&](const gc::Word* pc) {
            const auto start = starts.find(pc);
            return start == starts.end() ? ""
                                         : fmt::format("{}: {}", name_of(start->second),
                                                       step_text(plan_.branches[start->second]));
          }};
  std::string text = wam::list_code(pack_.code(), database_, names);
  // Stubs take no room, so they are listed from the branches: those that compiled code can reach.
  for (std::uint32_t index = 0; index < plan_.branches.size(); ++index) {
    const PlanBranch& branch = plan_.branches[index];
    const auto is_compiled = [&](std::uint32_t other) {
      return copy.branches[other].code != nullptr || pack_.native().runs(other);
    };
    if (is_compiled(index) || branch.kind == StepKind::OpenEnd ||
        (branch.parent != cfjit::kNone && !is_compiled(branch.parent)))
      continue;
    text += fmt::format("% {}: {}\n      lazy_pack_compile\n", name_of(index), step_text(branch));
  }
  return text;
}

}  // namespace hotpack::runtime
