#include "cfjit/steps/memoised_call.hpp"

#include "cfjit/steps/call_patterns.hpp"
#include "wam/code/body.hpp"
#include "wam/steps/memoised_call.hpp"

namespace hotpack::cfjit {
namespace {

constexpr std::size_t kMaxMemoisedArguments = 16;

class MemoisedCallStep final : public Step {
 public:
  const void* operands() const override { return static_cast<const wam::TableScan*>(&call); }
  Instructions instructions(bool /*members_are_leaves*/) const override {
    return {wam::Op::memoised_call, wam::Op::table_next};
  }
  bool has_same_shape(const Step& other) const override {
    const wam::MemoisedCall& right = static_cast<const MemoisedCallStep&>(other).call;
    return std::ranges::equal(call.binds, right.binds) &&
           std::ranges::equal(call.inputs, right.inputs, [](Cell one, Cell two) {
             return one == two || (!one.is_slot() && !two.is_slot());
           });
  }
  void describe(StepShape& shape, TermNumbers& terms) const override {
    shape.width = static_cast<std::uint32_t>(call.width);
    for (const Cell input : call.inputs) {
      if (input.is_slot()) shape.keys.push_back(terms.of_slot(input.slot_number()));
    }
    for (const auto [column, slot] : call.binds) shape.binds.push_back({column, terms.of_slot(slot)});
  }
  std::string fused_text(Cell goal, const wam::Database& database) const override {
    return database.text(goal);
  }

  wam::MemoisedCall call;
};

Cell without_negation(Cell goal) {
  return wam::control_of(goal) == wam::Control::Not ? goal.argument(0) : goal;
}

}  // namespace

bool MemoisedCallPlanner::recognise(Sibling& sibling, const PathState& path) const {
  const Cell goal = without_negation(sibling.goal);
  if (context_.options.memoised == nullptr || sibling.is_head || wam::control_of(goal) != wam::Control::Goal)
    return false;
  const wam::Predicate* const predicate = context_.database.find_defined_by_user(wam::functor_of(goal));
  if (predicate == nullptr || predicate->procedure.kind != wam::Procedure::Kind::Rules ||
      goal.arguments().size() > kMaxMemoisedArguments)
    return false;
  wam::ColumnSet inputs = 0;
  wam::ColumnSet outputs = 0;
  for (std::size_t column = 0; column < goal.arguments().size(); ++column) {
    const Cell argument = goal.argument(column);
    if (argument.is_slot() ? context_.instantiations.is_ground(argument, path) : argument.is_immediate()) {
      inputs |= wam::column_bit(column);
      continue;
    }
    if (!argument.is_slot() ||
        context_.instantiations.state(argument, path) != Instantiations::State::Fresh ||
        std::ranges::count(goal.arguments(), argument) > 1)
      return false;
    if ((sibling.used_below & variable_bit(argument.slot_number())) != 0) outputs |= wam::column_bit(column);
  }
  const bool is_negated = goal != sibling.goal;
  if (is_negated && outputs != 0) return false;
  sibling.pattern = context_.options.memoised->admit(*predicate, inputs, outputs, is_negated);
  if (sibling.pattern != nullptr) sibling.kind = StepKind::MemoisedCall;
  return sibling.pattern != nullptr;
}

const Step* MemoisedCallPlanner::build(std::span<const Sibling> members, VariableSet /*used*/,
                                       const PathState& /*path*/) {
  const wam::CallPattern& pattern = *members.front().pattern;
  const std::span<Cell> arguments = without_negation(members.front().goal).arguments();
  std::vector<Cell> inputs;
  std::vector<wam::ColumnSlot> binds;
  for (std::size_t column = 0; column < arguments.size(); ++column) {
    if ((pattern.inputs & wam::column_bit(column)) != 0) inputs.push_back(arguments[column]);
    if ((pattern.outputs & wam::column_bit(column)) != 0)
      binds.push_back({static_cast<std::uint32_t>(binds.size()), arguments[column].slot_number()});
  }
  auto* const step = context_.arena.make<MemoisedCallStep>();
  step->call.pattern = &pattern;
  step->call.width = pattern.width();
  step->call.inputs = context_.arena.copy(inputs);
  step->call.binds = context_.arena.copy(binds);
  return step;
}

}  // namespace hotpack::cfjit
