#include "runtime/learn/data/foreign_settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/learn/data/settings.hpp"

namespace hotpack::learn {
namespace {

bool has_name_among(const Term& term, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, term.name()) > 0;
}

class UnusedNames {
 public:
  void add(const Term& name, const Place& place) {
    if (names_.empty()) first_ = place;
    const std::string text = name.kind() == Term::Kind::Atom ? name.name() : name.text();
    if (std::ranges::count(names_, text) == 0) names_.push_back(text);
  }

  void report(std::string_view system, const runtime::Warn& warn) const {
    if (!names_.empty())
      warn(first_.describe(
          fmt::format("warning: not used here, of {}'s settings: {}", system, fmt::join(names_, ", "))));
  }

 private:
  std::vector<std::string> names_;
  Place first_;
};

class ForeignSettings {
 public:
  ForeignSettings(std::span<const SourceTerm> clauses, Purpose purpose)
      : is_for_rules_(purpose == Purpose::Rules) {
    for (const auto& [term, place] : clauses) {
      is_aleph_tree_ |= term.is("aleph_set", 2) && term[0].is("dependent", 0);
      has_bridgers_ |= term.is("boostsrl", 1) && term[0].is("bridger", 0);
    }
  }

  // Empty if nothing takes its place.
  std::optional<Term> translate(const SourceTerm& clause) {
    const auto& [term, place] = clause;
    if (term.is("aleph_set", 2) || (is_for_rules_ && term.is("set", 2)))
      return of_aleph(term[0], term[1], place);
    if (term.is("setParam", 2)) return of_boostsrl(term[0], term[1], place);
    if (term.is("aleph_constraint", 1) || term.is("popper_bias", 1))
      return is_for_rules_ ? std::optional(term) : std::nullopt;
    if (term.is("aleph", 1)) {
      if (!is_for_rules_ || !has_name_among(term[0], {"false/0", "aleph_false/0", "prune/1", "cost/3"}))
        unused_of_aleph_.add(term[0], place);
    } else if (term.is("boostsrl", 1)) {
      if (!term[0].is("bridger", 0)) unused_of_boostsrl_.add(term[0], place);
    } else if (!term.is("queryPred", 1)) {
      return term;
    }
    return std::nullopt;
  }

  void report(const runtime::Warn& warn) const {
    unused_of_aleph_.report("Aleph", warn);
    unused_of_boostsrl_.report("BoostSRL", warn);
  }

 private:
  // Both systems count the goals of a test, and lookahead counts those after the first.
  static Term lookahead_for(std::size_t goals) {
    return Term::compound("max_lookahead", {Term::integer(static_cast<std::int64_t>(goals - 1))});
  }

  std::optional<Term> of_aleph(const Term& name, const Term& value, const Place& place) {
    if (is_for_rules_) {
      Term own = Term::compound(name.name(), {value});
      if (RuleSettings tried; set_rule_parameter(tried, {own, place})) return own;
      if (has_name_among(name, {"evalfn", "search"})) {
        unused_of_aleph_.add(own, place);
        return std::nullopt;
      }
    }
    if (is_aleph_tree_) {
      if (has_name_among(name, {"dependent", "classes"})) return Term::compound(name.name(), {value});
      if (name.is("lookahead", 0)) return lookahead_for(count_in(value, place, 1));
      if (name.is("tree_type", 0) &&
          has_name_among(value, {"classification", "class_probability", "regression", "model"})) {
        if (value.is("model", 0)) unused_of_aleph_.add(Term::atom("models in leaves"), place);
        const bool is_regression = has_name_among(value, {"regression", "model"});
        return Term::compound("tilde_mode", {Term::atom(is_regression ? "regression" : "classify")});
      }
    }
    const bool is_about_running =
        name.name().starts_with("portray_") || name.name().starts_with("lazy_") ||
        name.name().starts_with("cach") ||
        has_name_among(name, {"verbosity", "verbose", "print", "record", "recordfile", "rulefile", "good",
                              "goodfile", "experiment", "version", "optimise_clauses"});
    if (!is_about_running) unused_of_aleph_.add(name, place);
    return std::nullopt;
  }

  std::optional<Term> of_boostsrl(const Term& name, const Term& value, const Place& place) {
    if (has_name_among(name, {"maxTreeDepth", "treeDepth"})) return Term::compound("max_depth", {value});
    // A bridger is a goal that does not count, so that it can lead to another.
    if (has_name_among(name, {"nodeSize", "numOfLiterals"}))
      return lookahead_for(std::max<std::size_t>(count_in(value, place, 1), has_bridgers_ ? 2 : 1));
    if (!has_name_among(name, {"loadAllLibraries", "loadAllBasicModes"}) || value.is("true", 0))
      unused_of_boostsrl_.add(name, place);
    return std::nullopt;
  }

  bool is_for_rules_;
  bool is_aleph_tree_ = false;
  bool has_bridgers_ = false;
  UnusedNames unused_of_aleph_;
  UnusedNames unused_of_boostsrl_;
};

}  // namespace

std::vector<SourceTerm> without_foreign(std::vector<SourceTerm> clauses, Purpose purpose,
                                        const runtime::Warn& warn) {
  ForeignSettings foreign(clauses, purpose);
  std::vector<SourceTerm> kept;
  for (SourceTerm& clause : clauses) {
    if (std::optional<Term> own = foreign.translate(clause))
      kept.push_back({std::move(*own), std::move(clause.place)});
  }
  foreign.report(warn);
  return kept;
}

}  // namespace hotpack::learn
