#include "cfjit/steps/accumulation.hpp"

#include "wam/steps/accumulation.hpp"

namespace hotpack::cfjit {
namespace {

std::span<const Word> slots_of(const wam::Accumulator& accumulator) {
  return {accumulator.slots, accumulator.slot_count};
}

class AccumulationStep final : public Step {
 public:
  const void* operands() const override { return &accumulation; }
  Instructions instructions(bool /*members_are_leaves*/) const override { return {wam::Op::accumulate, {}}; }
  bool has_same_shape(const Step& other) const override {
    return std::ranges::equal(all(), static_cast<const AccumulationStep&>(other).all(),
                              [](const wam::Accumulator& one, const wam::Accumulator& two) {
                                return one.kind == two.kind &&
                                       std::ranges::equal(slots_of(one), slots_of(two));
                              });
  }
  void describe(StepShape& shape, TermNumbers& terms) const override {
    for (const wam::Accumulator& one : all()) {
      shape.accumulators.emplace_back(one.kind, one.slot_count);
      for (const Word slot : slots_of(one))
        shape.keys.push_back(terms.of_slot(static_cast<std::uint32_t>(slot)));
    }
  }
  std::string fused_text(Cell goal, const wam::Database& database) const override {
    return database.text(goal);
  }

  wam::Accumulation accumulation;

 private:
  std::span<const wam::Accumulator> all() const { return {accumulation.accumulators, accumulation.count}; }
};

}  // namespace

bool AccumulationPlanner::recognise(Sibling& sibling, const PathState& path) const {
  // A goal of that name in the user's own conjunction keeps its query out of folds.
  bool is_ready =
      context_.options.fold != nullptr && sibling.goal.has_functor(Cell::functor(wam::atoms::kAccumulate, 1));
  for (Cell rest = is_ready ? sibling.goal.argument(0) : Cell(); rest.is_list(); rest = rest.argument(1)) {
    for (const Cell argument : rest.argument(0).arguments().subspan(1))
      is_ready &= argument.is_slot() && context_.instantiations.is_ground(argument, path);
  }
  if (is_ready) sibling.kind = StepKind::Accumulation;
  return is_ready;
}

const Step* AccumulationPlanner::build(std::span<const Sibling> members, VariableSet /*used*/,
                                       const PathState& /*path*/) {
  std::vector<wam::Accumulator> accumulators;
  for (Cell rest = members.front().goal.argument(0); rest.is_list(); rest = rest.argument(1)) {
    const Cell item = rest.argument(0);
    std::vector<Word> slots;
    for (const Cell argument : item.arguments().subspan(1)) slots.push_back(argument.slot_number());
    const auto* const name = std::ranges::find(wam::kAccumulatorNames, wam::functor_of(item).name());
    accumulators.push_back({wam::AccumulatorKind(name - wam::kAccumulatorNames.begin()),
                            Word(item.argument(0).as_int()), context_.arena.copy(slots).data(),
                            slots.size()});
  }
  auto* const step = context_.arena.make<AccumulationStep>();
  step->accumulation = {context_.arena.copy(accumulators).data(), accumulators.size()};
  return step;
}

}  // namespace hotpack::cfjit
