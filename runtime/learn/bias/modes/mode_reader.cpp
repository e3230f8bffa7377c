// Reads the declarations of ACE, Aleph and BoostSRL.
#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/bias/modes/mode_syntax.hpp"
#include "runtime/learn/evaluate/call_graph.hpp"

namespace hotpack::learn {
namespace {

Mode with_signature(TermTable& terms, Mode mode, const Term& goal, const Term& signature) {
  // The type variables of one goal are apart from those of another.
  std::vector<std::string> type_names(mode.type_variables);
  for (const auto& [variable, type] : typed_variables_of(goal, signature)) {
    const auto slot = std::ranges::find(mode.slots, variable.name(), &Slot::name);
    if (slot == mode.slots.end()) continue;
    // Beside a declared type, the name after a mark is only a name.
    if (slot->name.starts_with(Slot::kUnnamed)) slot->types.clear();
    slot->types.push_back(terms.add(type, type_names));
  }
  mode.type_variables = type_names.size();
  return mode;
}

class ModeReader {
 public:
  ModeReader(const Problem& problem, Purpose purpose, Bias& bias)
      : problem_(problem), is_for_rules_(purpose.reads(kForRules)), bias_(bias) {}

  void read() {
    read_head();
    for (const auto& [term, place] : settings_.declarations) {
      if (term.is("rmode", 1)) add_ace_mode(parse_rmode(terms_, term[0], place));
      if (term.is("modeb", 2)) add_aleph_mode(term, place);
      if (term.name() == "aggcondition") add_aggregates(term, place);
      if (term.is("auto_lookahead", 2))
        bias_.lookaheads.push_back(lookahead_after(term[0].conjuncts(), term[1]));
      if (!term.is("lookahead", 2)) continue;
      Lookahead lookahead = lookahead_after(term[0].conjuncts(), Term());
      lookahead.next = typed_modes(parse_rmode(terms_, term[1], place, lookahead.names));
      if (!lookahead.next.empty()) bias_.lookaheads.push_back(std::move(lookahead));
    }
    if (settings_.table_tests) read_table_modes(problem_, bias_);
    if (!problem_.data.constant_keys.empty())
      bias_.declare(
          bias_.head_constant.emplace(parse_rmode(terms_, Term::parse("=(+(Key), #)"), {"<modeh>"})));
    read_root(problem_, bias_);
  }

 private:
  void read_head() {
    const bool has_modehs = is_for_rules_ && !settings_.has_ace_modes() && RuleSet::can_define(target_);
    for (const auto& [term, place] : has_modehs ? settings_.named("modeh", 2) : std::vector<SourceTerm>()) {
      if (term[1].is_callable()) bias_.heads.push_back(parse_modeb(terms_, term[1], place));
    }
    Mode& general = bias_.heads.emplace_back(Mode{{"<modeh>"}, {target_.head.value_or(Term::variable())}});
    for (const auto& [variable, type] : problem_.data.keys) {
      bias_.start.types.push_back(
          terms_.add(with_variables(type, [](const Term& /*any*/) { return Term::variable(); })));
      general.slots.push_back({variable.name(), Slot::Kind::Input, {bias_.start.types.back()}});
    }
    general.number_variables(terms_);
    bias_.start.head = general.goals.front();
    bias_.keys = general.arity();
  }

  Lookahead lookahead_after(std::span<const Term> goals, const Term& uses) {
    Lookahead made;
    made.after = transformed(goals, [&](const Term& goal) { return terms_.add(goal, made.names); });
    made.uses =
        transformed(uses.variables(), [&](const Term& one) { return index_adding(made.names, one.name()); });
    return made;
  }

  void look_ahead_from_outputs(const Mode& mode) {
    std::vector<Term> outputs;
    for (const Slot& slot : mode.slots) {
      if (slot.kind == Slot::Kind::Either || slot.kind == Slot::Kind::Output)
        outputs.push_back(Term::variable(slot.name));
    }
    if (!outputs.empty()) bias_.lookaheads.push_back(lookahead_after(mode.literals, Term::list(outputs)));
  }

  bool admit(Mode& mode) {
    std::vector<Term> goals = goals_called_by(Term::conjunction(mode.literals));
    // A generator may call the target, and ask for thresholds.
    for (const Term& goal : mode.generator ? goals_called_by(mode.generator->goal) : std::vector<Term>()) {
      if (!calls(goal, target_.head) && !goal.is("threshold", 3) && !goal.is("discretized", 3))
        goals.push_back(goal);
    }
    const std::string objection = objection_to(problem_, goals);
    if (objection.empty()) {
      bias_.declare(mode);
    } else if (said_.insert(objection).second) {
      warn_at(problem_.warn, mode.place, "this mode is dropped, since {}", objection);
    }
    return objection.empty();
  }

  // One for each way of typing its goals.
  std::vector<Mode> typed_modes(Mode untyped) {
    constexpr std::size_t kMaxTypings = 1000;
    if (!admit(untyped)) return {};
    std::vector<Mode> modes{untyped};
    for (const Term& goal : goals_called_by(Term::conjunction(untyped.literals))) {
      const std::vector<Term> signatures = signatures_of(goal, settings_);
      if (signatures.empty()) continue;
      if (modes.size() * signatures.size() > kMaxTypings)
        throw_at(untyped.place, "a mode may have at most {} typings", kMaxTypings);
      for (const Mode& mode : std::exchange(modes, {})) {
        for (const Term& signature : signatures)
          modes.push_back(with_signature(terms_, mode, goal, signature));
      }
    }
    return modes;
  }

  void add_ace_mode(const Mode& untyped) {
    const std::vector<Mode> modes = typed_modes(untyped);
    if (settings_.exhaustive_lookahead > 0 && !modes.empty()) look_ahead_from_outputs(untyped);
    append(bias_.modes, modes);
  }

  void add_aggregates(const Term& declared, const Place& place) {
    for (const Mode& rows : typed_modes(parse_rmode(terms_, declared[1], place)))
      append(bias_.modes, aggregate_modes(terms_, declared, rows));
  }

  // The place of the goal's among the target's determinations. Unlike in Aleph, a target with none at all may
  // use every mode.
  std::optional<std::size_t> determination_of(const Term& goal) const {
    const auto names = [](const Term& indicator, const Term& term) {
      return indicator.is("/", 2) &&
             term.is(indicator[0].name(), static_cast<std::size_t>(indicator[1].as_integer().value_or(-1)));
    };
    std::size_t others = 0;
    for (const auto& [term, place] : settings_.declarations) {
      if (!term.is("determination", 2) || !target_.head || !names(term[0], *target_.head)) continue;
      if (names(term[1], goal)) return others;
      ++others;
    }
    return others == 0 ? std::optional(others) : std::nullopt;
  }

  // The search would not let such a call see the rules, and the saved program would.
  void refuse_hidden_recursion(const Mode& mode) {
    const Term head = target_.head.value_or(Term());
    if (RuleSet::can_define(target_) &&
        graph_.reachable_from(goals_called_by(mode.literals.front())).contains({head.name(), head.arity()}))
      throw_at(mode.place,
               "the rules of this mode call {}, which is to be learned; for "
               "recursion, give that a mode of its own instead",
               indicator_of(head));
  }

  void add_aleph_mode(const Term& declared, const Place& place) {
    const bool is_target = calls(declared[1], target_.head);
    const bool may_recurse = is_target && is_for_rules_ && RuleSet::can_define(target_);
    // Aleph's mode/2, and every mode of BoostSRL, is for the head and the body alike.
    const auto where = [](const SourceTerm& head) { return head.place.describe(""); };
    const bool is_head_too = is_target && contains(settings_.named("modeh", 2), place.describe(""), where);
    if (is_head_too && (!may_recurse || settings_.named("determination", 2).empty())) return;
    Mode mode = parse_modeb(terms_, declared[1], place);
    const std::optional<std::size_t> determination = determination_of(mode.literals.front());
    if ((!may_recurse && !admit(mode)) || !determination) return;
    mode.determination = *determination;
    mode.is_recursive = may_recurse;
    if (declared[0].as_integer() > 0) mode.recall = count_in(declared[0], place);
    if (is_for_rules_ && !may_recurse) refuse_hidden_recursion(mode);
    // A literal that only introduces an object, such as has_car/2, shows its worth in what is asked next.
    if (!may_recurse && std::ranges::none_of(mode.slots, &Slot::is_constant)) look_ahead_from_outputs(mode);
    bias_.modes.push_back(std::move(mode));
  }

  const Problem& problem_;
  const Settings& settings_ = problem_.settings;
  const Target& target_ = problem_.data.target;
  TermTable& terms_ = problem_.terms;
  CallGraph graph_{problem_.engine};
  bool is_for_rules_;
  Bias& bias_;
  std::set<std::string> said_;
};

}  // namespace

void read_modes(const Problem& problem, Purpose purpose, Bias& bias) {
  ModeReader(problem, purpose, bias).read();
}

}  // namespace hotpack::learn
