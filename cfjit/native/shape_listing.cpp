#include <fmt/format.h>

#include "cfjit/native/shape.hpp"

namespace hotpack::cfjit {
namespace {

constexpr const char* kStepNames[] = {"call", "example", "scan", "threshold", "open end"};
constexpr const char* kIndexNames[] = {"whole", "dense", "dense pair", "hashed"};

const char* counted(bool counts_entries) { return counts_entries ? ", counting entries" : ""; }

void add_step(const ShapeStep& step, std::string& text) {
  const auto out = std::back_inserter(text);
  fmt::format_to(out, "  {}: width {}, {} index", kStepNames[int(step.kind)], step.width,
                 kIndexNames[int(step.index)]);
  for (const std::uint32_t term : step.keys) fmt::format_to(out, ", key T{}", term);
  for (const auto [column, term] : step.checks) fmt::format_to(out, ", column {} is T{}", column, term);
  for (const auto& [column, earlier] : step.repeats)
    fmt::format_to(out, ", column {} is column {}", column, earlier);
  for (const auto [column, term] : step.binds) fmt::format_to(out, ", column {} to T{}", column, term);
  for (const std::uint32_t column : step.lookup_columns) fmt::format_to(out, ", member by column {}", column);
  fmt::format_to(out, "{}{}, {} inlined\n", step.has_leaves ? ", leaves" : "",
                 step.has_records ? ", records" : "", step.inlined_children);
}

}  // namespace

std::string listing_of(const Shape& shape) {
  std::string text = fmt::format("unit of {} terms{}\n", shape.terms, counted(shape.counts_entries));
  for (const ShapeStep& step : shape.steps) add_step(step, text);
  return text;
}

std::string listing_of(const CallShape& shape) {
  std::string text = "call";
  if (shape.kind == CallShape::Kind::Comparison)
    text += fmt::format(" of comparison {}", int(shape.comparison));
  if (shape.kind == CallShape::Kind::Table)
    text += fmt::format(" of a table: {} arguments{}, outputs {:b}", shape.arity,
                        shape.per_model ? ", per model" : "", shape.outputs);
  return fmt::format("{}{}{}\n", text, shape.has_children ? ", with children" : "",
                     counted(shape.counts_entries));
}

std::string listing_of(CallEntry /*entry*/) { return "entry of a call\n"; }

}  // namespace hotpack::cfjit
