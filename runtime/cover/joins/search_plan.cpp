#include "runtime/cover/joins/search_plan.hpp"

#include <cmath>

#include "runtime/cover/joins/estimates.hpp"

namespace hotpack::runtime::joins {
namespace {

using cfjit::LaneLoop;

// A loop may read and write a little beyond its last item.
constexpr std::size_t kVectorRoom = kLanes + (2 * LaneLoop::kWidth);
constexpr std::size_t kWorkVectors = 6;
// The key of every lane, for a goal that shares no variable with those before it.
constexpr std::array<Id, kVectorRoom> kZeroKeys{};

class SearchPlanner {
 public:
  SearchPlanner(const Reduction& reduction, Catalog& catalog)
      : reduction_(reduction), catalog_(catalog), domains_(reduction.variables()) {}

  SearchPlan run(Core core, std::size_t examples, SemiJoins& semi_joins) {
    const Node& head = reduction_.node(Reduction::kHead);
    absl::InlinedVector<SemiJoins::Narrowed, 8> subsets;
    for (const std::size_t number : core) {
      const Node& node = reduction_.node(number);
      subsets.push_back(node.kind == Goal::Kind::Test ? SemiJoins::Narrowed()
                                                      : semi_joins.narrow(node.rows, examples));
    }
    for (const Binding binding : head.bindings) {
      if (is_read_by(core, binding.variable)) domains_.bind(*head.rows.relation, binding);
    }
    domains_.pass(*head.rows.relation, head.bindings);
    plan_.stages.reserve(core.size());
    while (!core.empty()) {
      const std::size_t best = cheapest(core, subsets);
      const Node& node = reduction_.node(plan_.order.emplace_back(core[best]));
      plan_.stages.emplace_back().node = &node;
      plan_.stages.back().rows = std::move(subsets[best]);
      core.erase(core.begin() + best);
      subsets.erase(subsets.begin() + best);
      if (node.kind != Goal::Kind::Rows) continue;
      domains_.pass(*node.rows.relation, node.bindings);
      for (const Binding binding : node.bindings) {
        if (is_read_by(core, binding.variable)) domains_.bind(*node.rows.relation, binding);
      }
    }
    lay_out(head);
    for (Stage& stage : plan_.stages) stage.only_decides = stage.bound.empty();
    // There a row solves the example, which stops its lanes anyway.
    if (plan_.stages.back().node->kind == Goal::Kind::Rows) plan_.stages.back().only_decides = false;
    return std::move(plan_);
  }

 private:
  struct Live {
    Variable variable;
    Id* values;
  };
  using Lives = absl::InlinedVector<Live, 8>;

  bool is_read_by(std::span<const std::size_t> nodes, Variable variable) const {
    return std::ranges::any_of(nodes, [&](std::size_t number) {
      return find_binding(reduction_.node(number).bindings, variable) != nullptr;
    });
  }

  // The goal that leaves the fewest lanes goes next. A test goes as soon as it can.
  std::size_t cheapest(const Core& core, std::span<const SemiJoins::Narrowed> subsets) const {
    constexpr double kCostOfRowTried = 0.1;
    constexpr double kShareOfUntried = 0.5;
    const auto is_bound = [&](Binding binding) { return domains_.is_bound(binding.variable); };
    std::pair best{HUGE_VAL, std::size_t{0}};
    for (std::size_t place = 0; place < core.size(); ++place) {
      const Node& node = reduction_.node(core[place]);
      if (node.kind != Goal::Kind::Rows) {
        if (std::ranges::all_of(node.bindings, is_bound)) return place;
        continue;
      }
      const double share = subsets[place].share * (subsets[place].rest.empty() ? 1 : kShareOfUntried);
      best = std::min(
          best, {domains_.rows_found(*node.rows.relation, node.bindings) * (share + kCostOfRowTried), place});
    }
    return best.second;
  }

  static Id* values_of(const Lives& lives, Variable variable) {
    const auto* const found = std::ranges::find(lives, variable, &Live::variable);
    return found != lives.end() ? found->values : nullptr;
  }

  // Gives each stage its vectors, and has what comes before it fill them.
  void lay_out(const Node& head) {
    Lives lives;
    const Node* before = &head;
    for (std::size_t place = 0; place < plan_.stages.size(); ++place) {
      Stage& stage = plan_.stages[place];
      Id* next = give_room(stage, lives.size() + before->bindings.size());
      const auto is_needed = [&](Variable variable) {
        return is_read_by(std::span(plan_.order).subspan(place), variable);
      };
      Lives wanted;
      const auto want = [&](Variable variable) {
        return wanted.emplace_back(Live{variable, std::exchange(next, next + kVectorRoom)}).values;
      };
      for (const auto [variable, values] : lives) {
        if (is_needed(variable)) plan_.stages[place - 1].carried.push_back({values, want(variable)});
      }
      for (const auto [column, variable] : before->bindings) {
        if (values_of(lives, variable) != nullptr || !is_needed(variable)) continue;
        if (place == 0) plan_.key.add(column);
        (place == 0 ? plan_.start : plan_.stages[place - 1].bound)
            .push_back({before->rows.relation->values(column), want(variable)});
      }
      lives = std::move(wanted);
      before = stage.node;
      set_operands(stage, lives);
    }
  }

  // Returns the room for the variables.
  Id* give_room(Stage& stage, std::size_t variables) {
    stage.memory = Array<Id>(catalog_.allowance(), (1 + kWorkVectors + variables) * kVectorRoom);
    Id* next = stage.memory.data();
    for (Id** vector : {&stage.origins, &stage.locating.begins, &stage.locating.ends, &stage.active,
                        &stage.candidates, &stage.sifting.rows, &stage.matched})
      *vector = std::exchange(next, next + kVectorRoom);
    stage.sifting.lanes = stage.candidates;
    stage.sifting.passed = stage.passed.data();
    return next;
  }

  static void set_operands(Stage& stage, const Lives& lives) {
    const Node& node = *stage.node;
    constexpr std::size_t kMaxValues = cfjit::LaneOperands::kMaxValues;
    Columns known;
    absl::InlinedVector<const Id*, kMaxValues> values;
    for (const auto [column, variable] : node.bindings) {
      const Id* const of_lanes = values_of(lives, variable);
      if (of_lanes == nullptr) continue;
      known.add(column);
      values.push_back(of_lanes);
    }
    const std::size_t hashed = std::min(known.size(), kMaxValues);
    std::copy_n(values.begin(), hashed, stage.locating.values.begin());
    if (node.kind == Goal::Kind::Test) return;
    Relation& relation = *node.rows.relation;
    const std::optional<std::size_t> key = dense_key(relation, known);
    const Grouping& groups = key ? relation.grouped(known.size() == 0 ? known : Columns(known.begin()[*key]))
                                 : relation.hashed(known.first(hashed));
    stage.locate = {key ? LaneLoop::Kind::Locate : LaneLoop::Kind::LocateHashed,
                    static_cast<std::uint32_t>(key ? 1 : hashed)};
    if (key) stage.locating.values[0] = known.size() == 0 ? kZeroKeys.data() : values[*key];
    stage.locating.starts = groups.starts.data();
    stage.locating.lowest = groups.lowest;
    stage.locating.size = groups.size;
    stage.locating.shift = groups.shift;
    stage.sift = {stage.rows.bits != nullptr ? LaneLoop::Kind::SiftFiltered : LaneLoop::Kind::Sift, 0};
    stage.sifting.order = groups.rows.data();
    stage.sifting.filter = stage.rows.bits;
    for (std::size_t place = 0; place < known.size(); ++place) {
      if (key != place) add_check(stage, {relation.values(known.begin()[place]), values[place]});
    }
  }

  static void add_check(Stage& stage, Stage::Check check) {
    if (stage.sift.values == cfjit::LaneOperands::kMaxValues) return stage.further_checks.push_back(check);
    stage.sifting.columns[stage.sift.values] = check.column;
    stage.sifting.values[stage.sift.values++] = check.values;
  }

  // The place of a known column that leaves so few rows by itself that hashing all of them would not pay.
  static std::optional<std::size_t> dense_key(Relation& relation, const Columns& known) {
    constexpr double kFewRows = 1.5;
    if (known.size() <= 1) return 0;
    const auto* const found = std::ranges::find_if(
        known, [&](Column column) { return relation.fan_out(Columns(column)) <= kFewRows; });
    return found != known.end() ? std::optional(static_cast<std::size_t>(found - known.begin()))
                                : std::nullopt;
  }

  const Reduction& reduction_;
  Catalog& catalog_;
  Domains domains_;
  SearchPlan plan_;
};

}  // namespace

SearchPlan plan_search(const Reduction& reduction, const Core& core, std::size_t examples, Catalog& catalog,
                       SemiJoins& semi_joins) {
  return SearchPlanner(reduction, catalog).run(core, examples, semi_joins);
}

}  // namespace hotpack::runtime::joins
