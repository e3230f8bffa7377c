#include "runtime/learn/models/rules_program.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/learn/models/program_parts.hpp"

namespace hotpack {
namespace {

constexpr std::string_view kRulesPreamble =
    R"(% Rules learned by hotpack. Load them after the data, and call them as any others.
% hotpack_predict(Example, Class) applies them too, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).

)";

constexpr std::string_view kRulesInterpreter = R"(
% A rule that raises an error leaves the example to the default class.
hotpack_predict(Example, Class) :-
    (   catch(hotpack_rule(Example, Found), _, fail)
    ->  Class = Found
    ;   hotpack_rules(_, Class, _)
    ).
)";

class RulesReader {
 public:
  explicit RulesReader(const std::string& name) : checks_("set of rules", name) {}

  void read(const SourceTerm& clause) {
    const Term& term = clause.term;
    checks_.move_to(clause.place);
    if (term.is("hotpack_format", 2)) {
      checks_.check_version(clause, RuleSet::kFormatVersion);
    } else if (checks_.read_target(clause)) {
      if (term.is("hotpack_target", 3)) target_ = checks_.target();
    } else if (term.is("hotpack_rules", 3)) {
      checks_.require(!announced_, "only one hotpack_rules/3");
      announced_ = checks_.count(term[0]);
      default_class_ = class_named(term[1]);
      uncovered_ = counts(term[2]);
    } else if (term.is("hotpack_covers", 2)) {
      checks_.require(checks_.count(term[0]) == rated_ + 1 && rated_ < rules_.size(),
                      fmt::format("what rule {} covers, after that rule", rated_ + 1));
      rules_[rated_++].counts = counts(term[1]);
    } else if (term.is(":-", 2)) {
      read_rule(term[0], checks_.goals(term[1]));
    } else {
      read_rule(term, {});
    }
  }

  RuleSet finish() {
    checks_.move_to_start();
    target_ = checks_.target();
    checks_.require(announced_.has_value(), "hotpack_rules/3");
    checks_.require(announced_ == rules_.size() && rated_ == rules_.size(),
                    fmt::format("{} rules, each with what it covers", announced_.value_or(0)));
    try {
      return {std::move(target_), std::move(rules_), default_class_, std::move(uncovered_)};
    } catch (const Error& error) {
      throw InputError(checks_.start(), error.what());
    }
  }

 private:
  void read_rule(const Term& head, std::vector<Term> goals) {
    if (!RuleSet::can_define(target_)) {
      if (head.is("hotpack_rule", 2)) rules_.push_back({head[0], std::move(goals), class_named(head[1])});
    } else if (target_.head && head.is(target_.head->name(), target_.head->arity())) {
      checks_.require(announced_.has_value(), "hotpack_rules/3 before the rules");
      rules_.push_back({head, std::move(goals), 1 - default_class_});
    }
  }

  std::size_t class_named(const Term& name) const {
    const auto found = std::ranges::find(target_.classes, name);
    checks_.require(found != target_.classes.end(), "a class of hotpack_target/3, found " + name.text());
    return static_cast<std::size_t>(found - target_.classes.begin());
  }

  std::vector<std::size_t> counts(const Term& list) const {
    std::vector<std::size_t> numbers;
    for (const Term& item : checks_.items(list)) numbers.push_back(checks_.count(item));
    return numbers;
  }

  tree::ProgramChecks checks_;
  Tree::Target target_;
  std::optional<std::size_t> announced_;
  std::size_t default_class_ = 0;
  std::vector<std::size_t> uncovered_;
  std::vector<RuleSet::Rule> rules_;
  // The rules that have their counts.
  std::size_t rated_ = 0;
};

}  // namespace

std::string RuleSet::program() const {
  std::string clauses = tree::opening_facts("rules", target_);
  clauses += fmt::format(
      "\n% hotpack_rules(Count, DefaultClass, TrainingExamplesNotCovered)\nhotpack_rules({}, {}, [{}]).\n\n",
      rules_.size(), tree::as_saved(target_.classes[default_class_], target_).argument_text(),
      fmt::join(uncovered_, ", "));
  const Term head = can_define(target_) ? target_.head.value_or(Term()) : Term::parse("hotpack_rule(_, _)");
  // Without clauses, a call would otherwise be an error.
  if (rules_.empty())
    clauses += fmt::format(":- dynamic(({})/{}).\n", Term::atom(head.name()).text(), head.arity());
  std::string ratings = "\n% hotpack_covers(Rule, TrainingExamplesOfEachClass)\n";
  for (std::size_t place = 0; place < rules_.size(); ++place) {
    clauses += tree::saved_clause(clause(place), target_);
    ratings += fmt::format("hotpack_covers({}, [{}]).\n", place + 1, fmt::join(rules_[place].counts, ", "));
  }
  clauses += ratings;
  if (can_define(target_)) {
    const Term verdict = Term::compound("hotpack_rule", {head, target_.classes[1 - default_class_]});
    clauses += '\n' + tree::saved_clause(Term::clause(verdict, {&head, 1}), target_);
  }
  return fmt::format("{}{}{}", kRulesPreamble, tree::with_strings_declared(std::move(clauses), target_),
                     kRulesInterpreter);
}

RuleSet tree::rules_from(std::span<const SourceTerm> clauses, const std::string& name) {
  RulesReader reader(name);
  for (const SourceTerm& clause : clauses) reader.read(clause);
  return reader.finish();
}

}  // namespace hotpack
