#include "runtime/learn/refine/bottom_clause.hpp"

#include "runtime/learn/bias/modes/mode_syntax.hpp"
#include "runtime/learn/refine/slot_filler.hpp"

namespace hotpack::learn {
namespace {

// Grows one bottom clause, a layer at a time. A layer's goals take at least one input from the layer before.
class Saturation {
 public:
  Saturation(const Problem& problem, const Bias& bias, const ExampleList& positives, ExampleNumber seed,
             Progress& progress)
      : problem_(problem), bias_(bias), positives_(positives), seed_(seed), progress_(progress) {
    for (const Mode& head : bias.heads) {
      SlotValues values(head.arity(), TermTable::kUnbound);
      if (!terms_.match(head.goals.front(), terms_.add(problem.engine.example(seed)), values)) continue;
      add_literal(head, values, Slot::Kind::Input);
      break;
    }
  }

  // Its takers and distances are still to be filled in.
  BottomClause run() {
    while (layer_ < problem_.settings.i && last_growth_ == layer_ && !is_full()) add_layer();
    if (is_full())
      problem_.warn(
          fmt::format("warning: a bottom clause was cut short after {} calls and literals; lower i, or the "
                      "recall of some modes",
                      kMostSteps));
    return std::move(bottom_);
  }

 private:
  // Calls and literals together.
  static constexpr std::size_t kMostSteps = 200'000;

  struct Variable {
    TermId value;
    TermId type;
    // The one that first gave it; or none, for an output of the head that no goal has given yet.
    std::size_t layer = SIZE_MAX;
  };

  bool is_full() const { return calls_ + bottom_.literals.size() >= kMostSteps; }

  void add_layer() {
    ++layer_;
    const std::vector<TermId> types = transformed(variables_, &Variable::type);
    // From the newest: all that a goal may take, and of those the ones from the last layer.
    const std::vector<std::uint32_t> known(available_.rbegin(), available_.rend());
    const auto newest = static_cast<std::size_t>(
        std::ranges::count(known, layer_ - 1, [&](std::uint32_t one) { return variables_[one].layer; }));
    const auto order_of = [&](std::size_t at) {
      return std::pair(bias_.modes[at].determination, bias_.modes[at].is_recursive);
    };
    for (const std::size_t at : sorted_by(indices(bias_.modes.size()), order_of)) {
      const Mode& mode = bias_.modes[at];
      if (!contains(mode.slots, Slot::Kind::Input, &Slot::kind) && layer_ == 1)
        call(mode, SlotValues(mode.arity(), TermTable::kUnbound));
      for (const Slot& first : mode.slots) {
        if (first.kind == Slot::Kind::Input) call_with_inputs(mode, first, types, known, newest);
      }
    }
  }

  std::uint32_t variable_for(TermId value, TermId type) {
    BottomClause::Numbers& numbers = by_value_[value];
    for (const std::uint32_t number : numbers) {
      if (types_agree(variables_[number].type, type)) return number;
    }
    return numbers.emplace_back(add_variable(value, type));
  }

  std::uint32_t add_variable(TermId value, TermId type) {
    variables_.push_back({value, type});
    bottom_.takers.emplace_back();
    return static_cast<std::uint32_t>(variables_.size() - 1);
  }

  // `given` is the kind of the slots whose variables it makes available.
  void add_literal(const Mode& mode, SlotValues values, Slot::Kind given = Slot::Kind::Either) {
    BottomClause::Literal literal{.is_recursive = mode.is_recursive};
    for (const Slot& slot : mode.slots) {
      if (slot.is_local())
        values[slot.number] = terms_.variable(add_variable(TermTable::kAnonymous, slot.type()));
      if (slot.is_constant() || slot.is_local()) continue;
      const std::uint32_t number = variable_for(
          values[slot.number], terms_.is_ground(slot.type()) ? slot.type() : TermTable::kAnonymous);
      values[slot.number] = terms_.variable(number);
      (slot.kind == given ? literal.outputs : literal.inputs).push_back(number);
      if (slot.kind != given || variables_[number].layer != SIZE_MAX) continue;
      last_growth_ = variables_[number].layer = layer_;
      available_.push_back(number);
    }
    literal.goal = goal_of(mode.goals, values);
    if (seen_.insert(literal.goal).second) bottom_.literals.push_back(std::move(literal));
  }

  // A mode of several goals is one literal here.
  TermId goal_of(std::span<const TermId> goals, const SlotValues& values) {
    TermId goal = goals.back();
    for (std::size_t at = goals.size() - 1; at-- > 0;) goal = terms_.compound(",", {goals[at], goal});
    return terms_.substitute(goal, values);
  }

  // `first` is the first input that comes from the last layer.
  void call_with_inputs(const Mode& mode, const Slot& first, std::span<const TermId> types,
                        std::span<const std::uint32_t> known, std::size_t newest) {
    const auto choices = [&](const Slot& slot) {
      if (slot.kind != Slot::Kind::Input || is_full()) return known.first(0);
      return &slot < &first ? known.subspan(newest) : &slot == &first ? known.first(newest) : known;
    };
    SlotFiller filler(terms_, bias_, mode, types);
    filler.fill(choices, [&] {
      SlotValues inputs(mode.arity(), TermTable::kUnbound);
      for (std::size_t next = 0; const Slot& slot : mode.slots) {
        if (slot.kind == Slot::Kind::Input) inputs[slot.number] = variables_[filler.taken[next++]].value;
      }
      if (!is_full()) call(mode, inputs);
    });
  }

  void call(const Mode& mode, const SlotValues& inputs) {
    ++calls_;
    progress_.check();
    if (!mode.is_recursive || !problem_.data.target.background.empty()) prove(mode, inputs);
    if (mode.is_recursive) match_other_positives(mode, inputs);
  }

  void prove(const Mode& mode, const SlotValues& inputs) {
    for (const Slot& slot : mode.slots) {
      if (slot.kind != Slot::Kind::Listed || inputs[slot.number] != TermTable::kUnbound) continue;
      SlotValues listed = inputs;
      for (const TermId value : slot.values) {
        listed[slot.number] = value;
        prove(mode, listed);
      }
      return;
    }
    SlotValues values = inputs;
    std::vector<std::size_t> open;
    for (const Slot& slot : mode.slots) {
      if (values[slot.number] != TermTable::kUnbound) continue;
      values[slot.number] = terms_.variable(slot.number);
      if (!slot.is_local()) open.push_back(slot.number);
    }
    // An aggregate is compared with the value that it has for the seed.
    TermIds goals = mode.goals;
    std::vector<std::string> names = mode.names;
    if (goals.size() > 1) goals.back() = terms_.add(as_source_of_values(mode.literals.back()), names);
    const Term goal = terms_.term(goal_of(goals, values));
    const auto [found, reason] =
        problem_.engine.find_all(Term::compound("values", transformed(open, variable_at)), query_of(goal),
                                 seed_, open.empty() ? 1 : std::min(mode.recall, kMostSteps));
    if (!reason.empty()) problem_.engine.undecided.add(seed_, reason, goal.text());
    for (const Term& solution : found) {
      if (!solution.is_ground()) continue;
      for (std::size_t at = 0; at < open.size(); ++at) values[open[at]] = terms_.add(solution[at]);
      add_literal(mode, values);
    }
  }

  // There are no rules for the target yet, so the examples stand in for them, beside any base cases.
  void match_other_positives(const Mode& mode, const SlotValues& inputs) {
    const auto term_of = [&](ExampleNumber other) { return terms_.add(problem_.engine.example(other)); };
    if (others_.empty()) others_ = transformed(without(positives_, {seed_}), term_of);
    std::size_t left = mode.recall;
    for (const TermId other : others_) {
      SlotValues values = inputs;
      if (!terms_.match(mode.goals.front(), other, values)) continue;
      add_literal(mode, values);
      if (--left == 0) return;
    }
  }

  const Problem& problem_;
  TermTable& terms_ = problem_.terms;
  const Bias& bias_;
  const ExampleList& positives_;
  ExampleNumber seed_;
  Progress& progress_;
  BottomClause bottom_;
  std::vector<Variable> variables_;
  HashMap<TermId, BottomClause::Numbers> by_value_;
  // The variables that a goal may take as inputs, from the oldest.
  std::vector<std::uint32_t> available_;
  HashSet<TermId> seen_;
  std::vector<TermId> others_;
  std::size_t layer_ = 0;
  std::size_t last_growth_ = 0;
  std::size_t calls_ = 0;
};

void measure_distances(BottomClause& bottom) {
  BottomClause::Literal& head = bottom.literals.front();
  std::vector<std::size_t> from_variable(bottom.takers.size(), BottomClause::kFar);
  for (const std::uint32_t variable : head.inputs) from_variable[variable] = 0;
  for (BottomClause::Literal& literal : bottom.literals)
    literal.distance = head.inputs.empty() ? 0 : BottomClause::kFar;
  for (bool has_changed = !head.inputs.empty(); std::exchange(has_changed, false);) {
    for (BottomClause::Literal& literal : std::views::reverse(bottom.literals)) {
      for (const std::uint32_t variable : literal.outputs) {
        has_changed |= from_variable[variable] < literal.distance;
        literal.distance = std::min(literal.distance, from_variable[variable]);
      }
      for (const std::uint32_t variable : literal.inputs)
        from_variable[variable] = std::min(from_variable[variable], literal.distance + 1);
    }
  }
  // A goal without inputs may come first.
  head.distance = std::min<std::size_t>(head.distance, 1);
}

}  // namespace

BottomClause saturate(const Problem& problem, const Bias& bias, const ExampleList& positives,
                      ExampleNumber seed, Progress& progress) {
  BottomClause bottom = Saturation(problem, bias, positives, seed, progress).run();
  for (std::uint32_t place = 1; place < bottom.literals.size(); ++place) {
    for (const std::uint32_t variable : bottom.literals[place].inputs)
      bottom.takers[variable].push_back(place);
  }
  measure_distances(bottom);
  return bottom;
}

Clause BottomClause::clause_of(const Path& path) const {
  Clause clause{literals.front().goal};
  for (const std::uint32_t place : std::span(path).subspan(1)) clause.goals.push_back(literals[place].goal);
  return clause;
}

bool BottomClause::has_inputs_of(const Path& path, std::uint32_t place) const {
  return std::ranges::all_of(literals[place].inputs, [&](std::uint32_t variable) {
    return std::ranges::any_of(
        path, [&](std::uint32_t earlier) { return contains(literals[earlier].outputs, variable); });
  });
}

std::vector<std::uint32_t> BottomClause::refine(const Path& path) const {
  std::vector<std::uint32_t> next;
  for (const std::uint32_t variable : literals[path.back()].outputs) append(next, takers[variable]);
  for (std::uint32_t place = 1; path.size() == 1 && place < literals.size(); ++place) {
    if (literals[place].inputs.empty()) next.push_back(place);
  }
  std::erase_if(next,
                [&](std::uint32_t place) { return contains(path, place) || !has_inputs_of(path, place); });
  return sorted_distinct(std::move(next));
}

}  // namespace hotpack::learn
