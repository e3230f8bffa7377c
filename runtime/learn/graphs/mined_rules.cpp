// Mined rules as text and as clauses.
#include <fmt/compile.h>

#include "hotpack/graphs.hpp"
#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack {

std::string MinedRules::rule_text(const MinedRule& rule) const {
  std::string text;
  const auto add = [&](const MinedRule::Goal& goal) {
    const auto letter = [](std::uint8_t variable) { return static_cast<char>('a' + variable); };
    fmt::format_to(std::back_inserter(text), FMT_COMPILE("?{}  {}  ?{}"), letter(goal.subject),
                   relations.at(goal.relation), letter(goal.object));
  };
  for (const MinedRule::Goal& goal : rule.body) {
    add(goal);
    text += "  ";
  }
  text += " => ";
  add({rule.head, 0, 1});
  return text;
}

Term MinedRules::clause(const MinedRule& rule) const {
  const auto as_term = [&](const MinedRule::Goal& goal) {
    return Term::compound(relations.at(goal.relation),
                          {learn::variable_at(goal.subject), learn::variable_at(goal.object)});
  };
  return Term::clause(as_term({rule.head, 0, 1}), transformed(rule.body, as_term));
}

std::string MinedRules::text() const {
  std::string text =
      "Rule\tHead Coverage\tStandard Confidence\tPca Confidence\tSupport\tBody Size\tPca Body Size\t"
      "Functional Variable\n";
  for (const MinedRule& rule : rules) {
    // AMIE's numbers for ?a and ?b are -1 and -2.
    text += fmt::format(FMT_COMPILE("{}\t{:f}\t{:f}\t{:f}\t{}\t{}\t{}\t{}\n"), rule_text(rule),
                        rule.head_coverage(), rule.standard_confidence(), rule.pca_confidence(), rule.support,
                        rule.body_size, rule.pca_body_size, rule.is_subject_functional ? -1 : -2);
  }
  return text;
}

}  // namespace hotpack
