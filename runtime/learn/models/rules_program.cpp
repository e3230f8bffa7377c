// Rules as a Prolog program, and back.
#include "runtime/learn/models/saved_program.hpp"

namespace hotpack {
namespace learn {
namespace {

constexpr const char* kRulesComment =
    R"(% Rules learned by hotpack. Load them after the data, and call them as any others.
% hotpack_predict(Example, Class) applies them too, and so does `hotpack predict`.)";

constexpr const char* kRulesInterpreter = R"(
% A rule that raises an error leaves the example to the default class.
hotpack_predict(Example, Class) :-
    (   catch(hotpack_rule(Example, Found), _, fail)
    ->  Class = Found
    ;   hotpack_rules(_, Class, _)
    ).
)";

class RulesReader final : public ProgramReader {
  void read_own(const Term& clause) override {
    if (clause.is("hotpack_rules", 3)) {
      require(!std::exchange(announced_, count(clause[0])), "only one hotpack_rules/3");
      default_class_ = class_named(clause[1]);
      uncovered_ = counts(clause[2]);
    } else if (clause.is("hotpack_covers", 2)) {
      require(count(clause[0]) == rated_ + 1 && rated_ < rules_.size(),
              fmt::format("what rule {} covers, after that rule", rated_ + 1));
      rules_[rated_++].counts = counts(clause[1]);
    } else {
      clause.is(":-", 2) ? read_rule(clause[0], goals(clause[1])) : read_rule(clause, {});
    }
  }

  void read_rule(const Term& head, std::vector<Term> body) {
    if (!RuleSet::can_define(target())) {
      if (head.is("hotpack_rule", 2)) rules_.push_back({head[0], std::move(body), class_named(head[1])});
    } else if (calls(head, target().head)) {
      require(announced_.has_value(), "hotpack_rules/3 before the rules");
      rules_.push_back({head, std::move(body), 1 - default_class_});
    }
  }

  std::size_t class_named(const Term& name) const {
    require(contains(target().classes, name), "a class of hotpack_target/3, found " + name.text());
    return index_of(target().classes, name);
  }

  Model assemble() override {
    require(announced_.has_value(), "hotpack_rules/3");
    require(announced_ == rules_.size() && rated_ == rules_.size(),
            fmt::format("{} rules, each with what it covers", announced_.value_or(0)));
    return RuleSet(target(), std::move(rules_), default_class_, std::move(uncovered_));
  }

  std::optional<std::size_t> announced_;
  std::size_t default_class_ = 0;
  std::vector<std::size_t> uncovered_;
  std::vector<RuleSet::Rule> rules_;
  // The rules that have their counts.
  std::size_t rated_ = 0;
};

}  // namespace

std::unique_ptr<ProgramReader> rules_reader() { return std::make_unique<RulesReader>(); }

}  // namespace learn

std::string RuleSet::program() const {
  std::string clauses = fmt::format(
      "\n% hotpack_rules(Count, DefaultClass, TrainingExamplesNotCovered)\nhotpack_rules({}, {}, [{}]).\n\n",
      rules_.size(), learn::as_saved(target_.classes[default_class_], target_).argument_text(),
      fmt::join(uncovered_, ", "));
  const Term head = can_define(target_) ? target_.head.value_or(Term()) : Term::parse("hotpack_rule(_, _)");
  // Without clauses, a call would otherwise be an error.
  if (rules_.empty())
    clauses += fmt::format(":- dynamic(({})/{}).\n", Term::atom(head.name()).text(), head.arity());
  std::string ratings = "\n% hotpack_covers(Rule, TrainingExamplesOfEachClass)\n";
  for (std::size_t place = 0; place < rules_.size(); ++place) {
    clauses += learn::saved_clause(clause(place), target_);
    ratings += fmt::format("hotpack_covers({}, [{}]).\n", place + 1, fmt::join(rules_[place].counts, ", "));
  }
  clauses += ratings;
  if (can_define(target_)) {
    const Term verdict = Term::compound("hotpack_rule", {head, target_.classes[1 - default_class_]});
    clauses += '\n' + learn::saved_clause(Term::clause(verdict, {&head, 1}), target_);
  }
  return learn::program_of(target_, {"rules", learn::kRulesComment, clauses, learn::kRulesInterpreter});
}

}  // namespace hotpack
