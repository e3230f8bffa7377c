#include <fmt/format.h>

#include "cfjit/shapes/shape.hpp"

namespace hotpack::cfjit {
namespace {

constexpr const char* kIndexNames[] = {"whole", "dense", "dense pair", "hashed"};

const char* counted(bool counts_entries) { return counts_entries ? ", counting entries" : ""; }

std::vector<std::string> facts_of(const StepShape& step) {
  std::vector<std::string> facts;
  if (step.width > 0) facts.push_back(fmt::format("width {}", step.width));
  if (step.index != wam::IndexKind::Whole)
    facts.push_back(fmt::format("{} index", kIndexNames[int(step.index)]));
  for (const std::uint32_t term : step.keys) facts.push_back(fmt::format("key T{}", term));
  for (const auto [column, term] : step.checks)
    facts.push_back(fmt::format("column {} is T{}", column, term));
  for (const auto& [column, earlier] : step.repeats)
    facts.push_back(fmt::format("column {} is column {}", column, earlier));
  for (const auto [column, term] : step.binds) facts.push_back(fmt::format("column {} to T{}", column, term));
  for (const std::uint32_t column : step.lookup_columns)
    facts.push_back(fmt::format("member by column {}", column));
  if (step.has_leaves) facts.emplace_back("leaves");
  if (step.has_outlined) facts.emplace_back("outlined children");
  if (step.inlined_children > 0) facts.push_back(fmt::format("{} inlined", step.inlined_children));
  return facts;
}

// Takes a step from the front, and then those that it inlines.
std::string list_subtree(std::span<const StepShape>& steps, std::size_t indent) {
  const StepShape& step = steps.front();
  steps = steps.subspan(1);
  std::string text =
      fmt::format("{:{}}{}: {}\n", "", indent, kStepNames[int(step.kind)], fmt::join(facts_of(step), ", "));
  for (std::uint32_t child = 0; child < step.inlined_children; ++child)
    text += list_subtree(steps, indent + 2);
  return text;
}

}  // namespace

std::string listing_of(const Shape& shape) {
  std::string text = fmt::format("unit of {} {}{}\n", shape.terms, shape.terms == 1 ? "term" : "terms",
                                 counted(shape.counts_entries));
  for (std::span<const StepShape> steps = shape.steps; !steps.empty();) text += list_subtree(steps, 2);
  return text;
}

std::string listing_of(const CallShape& shape) {
  std::string text = kStepNames[int(StepKind::GoalCall)];
  if (shape.kind == CallShape::Kind::Comparison)
    text += fmt::format(" of the comparison {}", wam::kOps[Word(wam::register_op(shape.comparison))].name);
  if (shape.kind == CallShape::Kind::Table)
    text += fmt::format(" of a table: {} arguments{}, outputs {:b}", shape.arity,
                        shape.per_model ? ", per model" : "", shape.outputs);
  return fmt::format("{}{}{}\n", text, shape.has_children ? ", with children" : "",
                     counted(shape.counts_entries));
}

std::string listing_of(CallEntry /*entry*/) { return "entry of a goal_call\n"; }

}  // namespace hotpack::cfjit
