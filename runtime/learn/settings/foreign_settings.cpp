// The parameters of Aleph and BoostSRL, as the loader notes them, in terms of hotpack's settings.
#include "runtime/learn/settings/settings.hpp"

namespace hotpack::learn {
namespace {

// Of two of Aleph's settings with one name the later stands, and noset takes both back.
std::vector<SourceTerm> without_overruled(std::vector<SourceTerm> clauses) {
  std::set<std::string> later;
  std::vector<SourceTerm> kept;
  for (SourceTerm& clause : std::views::reverse(clauses)) {
    const Term& term = clause.term;
    const bool is_set = term.is("aleph_set", 2) || term.is("set", 2);
    const bool is_noset = term.is("aleph_noset", 1) || term.is("noset", 1);
    const bool is_last = (is_set || is_noset) && later.insert(term[0].name()).second;
    if (term.is("evalfn", 1) || term.is("search", 1)) later.insert(term.name());
    if (is_set ? is_last : !is_noset) kept.push_back(std::move(clause));
  }
  std::ranges::reverse(kept);
  return kept;
}

void warn_of_unused(std::string_view system, std::span<const SourceTerm> unused, const Warn& warn) {
  if (unused.empty()) return;
  std::vector<std::string> names;
  for (const auto& [name, place] : unused)
    index_adding(names, name.kind() == Term::Kind::Atom ? name.name() : name.text());
  warn_at(warn, unused[0].place, "not used here, of {}'s settings: {}", system, fmt::join(names, ", "));
}

// With a value that is supported. In Aleph, `classes` and the like are only for trees.
bool is_rule_setting(const SourceTerm& own) {
  const Setting* const setting = setting_for(own.term);
  if (setting == nullptr || (setting->groups == kForAll && setting->name != "time_limit")) return false;
  Settings tried;
  return (setting->groups & kForRules) != 0 && setting->read(tried, own);
}

class ForeignSettings {
 public:
  ForeignSettings(std::span<const SourceTerm> clauses, Purpose purpose)
      : is_for_rules_(purpose.reads(kForRules)), is_scored_(!purpose.reads(kForFrequent)) {
    for (const auto& [term, place] : clauses) {
      is_aleph_tree_ |= term.is("aleph_set", 2) && term[0].is("dependent", 0);
      is_aleph_task_ |= term.is("aleph_task", 0);
      has_bridgers_ |= term.is("boostsrl", 1) && term[0].is("bridger", 0);
    }
  }

  // Empty if nothing takes its place.
  std::optional<Term> translate(const SourceTerm& clause) {
    const auto& [term, place] = clause;
    if (term.is("aleph_task", 0)) return Term::parse("aleph_depth(10)");
    if (term.is("aleph_set", 2) || ((is_for_rules_ || is_aleph_task_) && term.is("set", 2)))
      return of_aleph(term[0], term[1], place);
    if (is_aleph_task_ && term.arity() == 1 && has_name_among(term, {"depth", "evalfn", "search"}))
      return of_aleph(Term::atom(term.name()), term[0], place);
    if (term.is("setParam", 2)) return of_boostsrl(term[0], term[1], place);
    if (term.is("aleph_constraint", 1) || term.is("popper_bias", 1))
      return is_for_rules_ ? std::optional(term) : std::nullopt;
    if (term.is("aleph", 1)) {
      if (!is_for_rules_ || !has_name_among(term[0], {"false/0", "aleph_false/0", "prune/1", "cost/3"}))
        unused_of_aleph.push_back({term[0], place});
    } else if (term.is("boostsrl", 1)) {
      if (!term[0].is("bridger", 0)) unused_of_boostsrl.push_back({term[0], place});
    } else if (!term.is("queryPred", 1)) {
      return term;
    }
    return std::nullopt;
  }

  std::vector<SourceTerm> unused_of_aleph;
  std::vector<SourceTerm> unused_of_boostsrl;

 private:
  // These make the examples mean something else, so that counting the covered ones would not be their score.
  void refuse_other_task(const Term& name, const Term& value, const Place& place) const {
    const auto is = [&](const char* setting, std::initializer_list<std::string_view> values) {
      return name.is(setting, 0) && has_name_among(value, values);
    };
    const char* reason = nullptr;
    if (is_scored_ && (is("evalfn", {"posonly"}) || is("search", {"posonly"})))
      reason = "no negative examples are made up; list some, and take out this setting";
    if (is("proof_strategy", {"user"})) reason = "only Prolog's own proof decides what a clause covers";
    if (is_for_rules_ && is("evalfn", {"sd", "mse"}))
      reason = "rules predict classes; for a number, learn a tree";
    if (is_for_rules_ && is("search", {"ic", "ar"}))
      reason = "the rules here are for the class of an example";
    if (reason != nullptr)
      throw_at(place, "Aleph's {} cannot be {} here: {}", name.text(), value.text(), reason);
  }

  // Both systems count the goals of a test, and lookahead counts those after the first.
  static Term lookahead_for(std::size_t goals) {
    return Term::compound("max_lookahead", {count_term(goals - 1)});
  }

  std::optional<Term> of_aleph(const Term& name, const Term& value, const Place& place) {
    refuse_other_task(name, value, place);
    if (name.is("depth", 0)) return Term::compound("aleph_depth", {value});
    Term own = Term::compound(name.name(), {value});
    if (is_for_rules_ && is_rule_setting({own, place})) return own;
    if (is_aleph_tree_) {
      if (has_name_among(name, {"dependent", "classes"})) return own;
      if (name.is("lookahead", 0)) return lookahead_for(count_in(value, place, 1));
      if (name.is("tree_type", 0) &&
          has_name_among(value, {"classification", "class_probability", "regression", "model"})) {
        if (value.is("model", 0)) unused_of_aleph.push_back({Term::atom("models in leaves"), place});
        const bool is_regression = has_name_among(value, {"regression", "model"});
        return Term::compound("tilde_mode", {Term::atom(is_regression ? "regression" : "classify")});
      }
    }
    const bool is_about_running =
        name.name().starts_with("portray_") || name.name().starts_with("lazy_") ||
        name.name().starts_with("cach") ||
        has_name_among(name, {"verbosity", "verbose", "print", "record", "recordfile", "rulefile", "good",
                              "goodfile", "experiment", "version", "optimise_clauses"});
    const bool is_value_unknown = is_for_rules_ && has_name_among(name, {"evalfn", "search"});
    if (!is_about_running) unused_of_aleph.push_back({is_value_unknown ? own : name, place});
    return std::nullopt;
  }

  std::optional<Term> of_boostsrl(const Term& name, const Term& value, const Place& place) {
    if (has_name_among(name, {"maxTreeDepth", "treeDepth"})) return Term::compound("max_depth", {value});
    // A bridger is a goal that does not count, so that it can lead to another.
    if (has_name_among(name, {"nodeSize", "numOfLiterals"}))
      return lookahead_for(std::max<std::size_t>(count_in(value, place, 1), has_bridgers_ ? 2 : 1));
    if (!has_name_among(name, {"loadAllLibraries", "loadAllBasicModes"}) || value.is("true", 0))
      unused_of_boostsrl.push_back({name, place});
    return std::nullopt;
  }

  bool is_for_rules_;
  bool is_scored_;
  bool is_aleph_task_ = false;
  bool is_aleph_tree_ = false;
  bool has_bridgers_ = false;
};

}  // namespace

std::vector<SourceTerm> without_foreign(std::vector<SourceTerm> clauses, Purpose purpose, const Warn& warn) {
  clauses = without_overruled(std::move(clauses));
  // It stands for Aleph's defaults, which all else overrules.
  std::ranges::stable_partition(clauses, [](const SourceTerm& one) { return one.term.is("aleph_task", 0); });
  ForeignSettings foreign(clauses, purpose);
  std::vector<SourceTerm> kept;
  for (const SourceTerm& clause : clauses) {
    if (const std::optional<Term> own = foreign.translate(clause)) kept.push_back({*own, clause.place});
  }
  warn_of_unused("Aleph", foreign.unused_of_aleph, warn);
  warn_of_unused("BoostSRL", foreign.unused_of_boostsrl, warn);
  return kept;
}

}  // namespace hotpack::learn
