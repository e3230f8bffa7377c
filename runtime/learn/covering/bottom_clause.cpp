#include "runtime/learn/covering/bottom_clause.hpp"

#include "runtime/learn/language/mode_syntax.hpp"

namespace hotpack::learn {

using MarkerKind = PlaceMarker::Kind;

// Grows one bottom clause, a layer at a time. A layer's goals take at least one input from the layer before.
class Saturator::Saturation {
 public:
  Saturation(const Saturator& saturator, ExampleNumber seed)
      : task_(saturator.task_), terms_(saturator.terms_), seed_(seed) {
    const TermId example = terms_.add_ground(task_.knowledge.example(seed));
    for (const Mode& head : saturator.heads_) {
      Values values(head.kinds.size(), TermTable::kUnbound);
      if (!terms_.match(head.pattern, example, values)) continue;
      add_head(head, values);
      break;
    }
  }

  void add_layer(std::span<const Mode> modes) {
    ++layer_;
    const std::vector<std::uint32_t> known(available_.rbegin(), available_.rend());
    for (const Mode& mode : modes) {
      Values values(mode.kinds.size(), TermTable::kUnbound);
      if (std::ranges::count(mode.kinds, MarkerKind::Old) == 0 && layer_ == 1) call(mode, values);
      for (std::size_t fresh = 0; fresh < values.size(); ++fresh) {
        if (mode.kinds[fresh] == MarkerKind::Old) choose_inputs(mode, known, fresh, 0, values);
      }
    }
  }

  bool is_growing() const { return !is_full() && (layer_ == 0 || last_growth_ == layer_); }
  bool is_full() const { return calls_ + clause_.literals.size() >= kMostSteps; }
  BottomClause finish() {
    clause_.variables = variables_.size();
    return std::move(clause_);
  }

  // Calls and literals together.
  static constexpr std::size_t kMostSteps = 200'000;

 private:
  using Values = absl::InlinedVector<TermId, 8>;

  struct Variable {
    TermId value;
    TermId type;
    // The one that first gave it; or none, for an output of the head that no goal has given yet.
    std::size_t layer = SIZE_MAX;
  };

  static bool types_agree(TermId one, TermId other) {
    return one == other || one == TermTable::kAnonymous || other == TermTable::kAnonymous;
  }

  std::uint32_t variable_for(TermId value, TermId type) {
    BottomClause::Numbers& numbers = by_value_[value];
    for (const std::uint32_t number : numbers) {
      if (types_agree(variables_[number].type, type)) return number;
    }
    variables_.push_back({value, type});
    return numbers.emplace_back(static_cast<std::uint32_t>(variables_.size() - 1));
  }

  // `given` is the kind of the markers whose variables it makes available.
  BottomClause::Literal literal_of(const Mode& mode, Values values, MarkerKind given) {
    BottomClause::Literal literal{.is_recursive = mode.is_recursive};
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (mode.kinds[at] == MarkerKind::Found) continue;
      const std::uint32_t number = variable_for(values[at], mode.types[at]);
      values[at] = terms_.variable(number);
      (mode.kinds[at] == given ? literal.outputs : literal.inputs).push_back(number);
      if (mode.kinds[at] != given || variables_[number].layer != SIZE_MAX) continue;
      last_growth_ = variables_[number].layer = layer_;
      available_.push_back(number);
    }
    literal.goal = terms_.substitute(mode.pattern, values);
    return literal;
  }

  void add_head(const Mode& mode, const Values& values) {
    seen_.insert(clause_.literals.emplace_back(literal_of(mode, values, MarkerKind::Old)).goal);
  }

  void add_goal(const Mode& mode, const Values& values) {
    BottomClause::Literal literal = literal_of(mode, values, MarkerKind::Either);
    if (seen_.insert(literal.goal).second) clause_.literals.push_back(std::move(literal));
  }

  // The input at `fresh` is the first that comes from the last layer.
  void choose_inputs(const Mode& mode, std::span<const std::uint32_t> known, std::size_t fresh,
                     std::size_t at, Values& values) {
    while (at < values.size() && mode.kinds[at] != MarkerKind::Old) ++at;
    if (at == values.size()) return call(mode, values);
    for (const std::uint32_t number : known) {
      const auto [value, type, layer] = variables_[number];
      if (is_full()) return;
      if (!types_agree(type, mode.types[at]) || (at <= fresh && (layer + 1 == layer_) != (at == fresh)))
        continue;
      values[at] = value;
      choose_inputs(mode, known, fresh, at + 1, values);
    }
  }

  void call(const Mode& mode, const Values& inputs) {
    ++calls_;
    task_.watch.check();
    if (!mode.is_recursive || !task_.data.target.background.empty()) prove(mode, inputs);
    if (mode.is_recursive) match_other_positives(mode, inputs);
  }

  void prove(const Mode& mode, const Values& inputs) {
    Values values = inputs;
    std::vector<Term> open;
    for (TermId& value : values) {
      if (value == TermTable::kUnbound) open.push_back(terms_.term(value = terms_.variable(open.size())));
    }
    const Term goal = terms_.term(terms_.substitute(mode.pattern, values));
    const auto [found, reason] =
        task_.knowledge.find_all(Term::compound("values", open), Term::compound("?-", {goal}), seed_,
                                 open.empty() ? 1 : std::min(mode.recall, kMostSteps));
    if (!reason.empty()) task_.undecided.add(seed_, reason, goal.text());
    for (const Term& solution : found) {
      if (!solution.is_ground()) continue;
      std::size_t next = 0;
      for (std::size_t at = 0; at < values.size(); ++at) {
        if (inputs[at] == TermTable::kUnbound) values[at] = terms_.add_ground(solution[next++]);
      }
      add_goal(mode, values);
    }
  }

  // There are no rules for the target yet, so the examples stand in for them, beside any base cases.
  void match_other_positives(const Mode& mode, const Values& inputs) {
    if (others_.empty()) {
      for (const ExampleNumber other : without(task_.positives, {seed_}))
        others_.push_back(terms_.add_ground(task_.knowledge.example(other)));
    }
    std::size_t left = mode.recall;
    for (const TermId other : others_) {
      Values values = inputs;
      if (!terms_.match(mode.pattern, other, values)) continue;
      add_goal(mode, values);
      if (--left == 0) return;
    }
  }

  const RuleTask& task_;
  TermTable& terms_;
  ExampleNumber seed_;
  BottomClause clause_;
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

Saturator::Mode Saturator::numbered(const RefinementMode& declared, const Term& literal) {
  std::vector<std::string> names;
  Mode mode{.pattern = 0, .recall = declared.recall};
  for (const PlaceMarker& marker : declared.markers) {
    names.push_back(marker.name);
    mode.kinds.push_back(marker.kind);
    const bool is_typed = !marker.types.empty() && marker.types.front().is_ground();
    mode.types.push_back(is_typed ? terms_.add_ground(marker.types.front()) : TermTable::kAnonymous);
  }
  mode.pattern = terms_.add(literal, names);
  return mode;
}

Saturator::Saturator(const RuleTask& task, const Language& language, TermTable& terms)
    : task_(task), terms_(terms) {
  const Tree::Target& target = task.data.target;
  for (const auto& [term, place] : task.settings.named("modeh", 2)) {
    if (!RuleSet::can_define(target) || !term[1].is_callable()) continue;
    const RefinementMode head = parse_modeb(term[1], place);
    heads_.push_back(numbered(head, head.goals.front()));
  }
  RefinementMode keys{{}};
  for (const auto& [variable, type] : task.data.keys)
    keys.markers.push_back({variable.name(), MarkerKind::Old, {type}});
  heads_.push_back(numbered(keys, target.head.value_or(Term::variable())));

  std::vector<std::pair<const RefinementMode*, bool>> declared;
  declared.reserve(language.modes.size() + language.recursive_modes.size());
  for (const RefinementMode& mode : language.modes) declared.emplace_back(&mode, false);
  for (const RefinementMode& mode : language.recursive_modes) declared.emplace_back(&mode, true);
  std::ranges::stable_sort(declared, {}, [](const auto& one) { return one.first->determination; });
  for (const auto& [mode, is_recursive] : declared)
    modes_.emplace_back(numbered(*mode, Term::conjunction(mode->goals))).is_recursive = is_recursive;
}

BottomClause Saturator::saturate(ExampleNumber seed) {
  Saturation saturation(*this, seed);
  for (std::size_t layer = 0; layer < task_.settings.rules.layers && saturation.is_growing(); ++layer)
    saturation.add_layer(modes_);
  if (saturation.is_full())
    task_.warn(
        fmt::format("warning: a bottom clause was cut short after {} calls and literals; lower i, or "
                    "the recall of some modes",
                    Saturation::kMostSteps));
  return saturation.finish();
}

}  // namespace hotpack::learn
