#include <fmt/format.h>

#include "cfjit/shapes/shape.hpp"

namespace hotpack::cfjit {
namespace {

constexpr const char* kIndexNames[] = {"whole", "dense", "dense pair", "hashed"};
constexpr const char* kKindNames[] = {"count", "sum", "max", "min", "greatest", "least", "log"};

const char* counted(bool counts_entries) { return counts_entries ? ", counting entries" : ""; }

// Takes a step from the front, and then those that it inlines.
void add_subtree(std::span<const StepShape>& steps, std::size_t indent, std::string& text) {
  const StepShape& step = steps.front();
  steps = steps.subspan(1);
  text.append(indent, ' ').append(kStepNames[int(step.kind)]).append(": ");
  const char* separator = "";
  const auto next = [&] { return std::back_inserter(text += std::exchange(separator, ", ")); };
  if (step.width > 0) fmt::format_to(next(), "width {}", step.width);
  if (step.index != wam::IndexKind::Whole) fmt::format_to(next(), "{} index", kIndexNames[int(step.index)]);
  std::span<const std::uint32_t> keys = step.keys;
  for (const auto& [kind, count] : step.accumulators) {
    fmt::format_to(next(), "{}{}{}", kKindNames[int(kind)], count > 0 ? " of T" : "",
                   fmt::join(keys.first(count), " T"));
    keys = keys.subspan(count);
  }
  for (const std::uint32_t term : keys) fmt::format_to(next(), "key T{}", term);
  for (const auto [column, term] : step.checks) fmt::format_to(next(), "column {} is T{}", column, term);
  for (const auto& [column, earlier] : step.repeats)
    fmt::format_to(next(), "column {} is column {}", column, earlier);
  for (const auto [column, term] : step.binds) fmt::format_to(next(), "column {} to T{}", column, term);
  for (const std::uint32_t column : step.lookup_columns)
    fmt::format_to(next(), "member by column {}", column);
  if (step.has_leaves && step.accumulators.empty()) fmt::format_to(next(), "leaves");
  if (step.has_outlined) fmt::format_to(next(), "outlined children");
  if (step.inlined_children > 0) fmt::format_to(next(), "{} inlined", step.inlined_children);
  text += '\n';
  for (std::uint32_t child = 0; child < step.inlined_children; ++child) add_subtree(steps, indent + 2, text);
}

}  // namespace

std::string listing_of(const Shape& shape) {
  std::string text = fmt::format("unit of {} {}{}\n", shape.terms, shape.terms == 1 ? "term" : "terms",
                                 counted(shape.counts_entries));
  for (std::span<const StepShape> steps = shape.steps; !steps.empty();) add_subtree(steps, 2, text);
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
