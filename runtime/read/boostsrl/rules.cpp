#include "runtime/read/boostsrl/rules.hpp"

#include <fmt/core.h>

namespace hotpack::runtime::boostsrl {
namespace {

class RuleRewriter {
 public:
  Term rewrite(const Term& rule) {
    const bool is_implication = rule.is("=>", 2);
    if (!is_implication && !rule.is(":-", 2)) return rule;
    return Term::compound(":-", {rule[is_implication ? 1 : 0], goal(rule[is_implication ? 0 : 1], 0)});
  }

 private:
  // Goals that nest more deeply than this are left as they are, so that the stack is safe.
  static constexpr std::size_t kMaxNesting = 200;

  // The data may have a table of the same name.
  static Term of_system(const std::string& name, std::vector<Term> arguments) {
    return Term::compound(":", {Term::atom("system"), Term::compound(name, std::move(arguments))});
  }

  Term fresh() { return Term::variable(fmt::format("_0Found{}", ++made_)); }

  Term goals(std::span<const Term> given, std::size_t depth) {
    std::vector<Term> rewritten;
    for (const Term& one : given) rewritten.push_back(goal(one, depth + 1));
    return Term::conjunction(rewritten);
  }

  Term counted(const Term& body, const Term& count, bool only_distinct) {
    const Term all = fresh();
    const Term kept = only_distinct ? fresh() : all;
    std::vector<Term> steps{Term::compound("findall", {body, body, all})};
    if (only_distinct) steps.push_back(of_system("sort", {all, kept}));
    steps.push_back(of_system("length", {kept, count}));
    return Term::conjunction(steps);
  }

  Term goal(const Term& given, std::size_t depth) {
    if (depth > kMaxNesting) return given;
    const auto inner = [&](std::size_t argument) { return goal(given[argument], depth + 1); };
    if (given.is(",", 2)) return goals(given.conjuncts(), depth);
    if (given.is("^", 2)) return goals(given.arguments(), depth);
    if (given.is(";", 2) || given.is("->", 2)) return Term::compound(given.name(), {inner(0), inner(1)});
    if (given.arity() > 0 && (given.name() == "\\+" || given.name() == "not"))
      return Term::compound("\\+", {goals(given.arguments(), depth)});
    if (given.is("is", 2) && given[1].is("length", 1)) return of_system("length", {given[1][0], given[0]});
    if (given.is("countUniqueBindings", 2)) return counted(inner(0), given[1], true);
    if (given.is("countProofs", 2)) return counted(inner(0), given[1], false);
    if (given.is("findAll", 3) || given.is("findall", 3))
      return Term::compound("findall", {given[0], inner(1), given[2]});
    if (!given.is("all", 3)) return given;
    const Term all = fresh();
    return Term::compound(",", {Term::compound("findall", {given[0], inner(1), all}),
                                of_system("list_to_set", {all, given[2]})});
  }

  std::size_t made_ = 0;
};

}  // namespace

Term as_prolog_rule(const Term& rule) { return RuleRewriter().rewrite(rule); }

}  // namespace hotpack::runtime::boostsrl
