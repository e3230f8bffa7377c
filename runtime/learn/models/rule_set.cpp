// A set of rules as a value, and as text and pictures.
#include <fmt/format.h>

#include <algorithm>

#include "hotpack/rules.hpp"
#include "runtime/base/files/escapes.hpp"
#include "runtime/learn/models/labels.hpp"

namespace hotpack {
namespace {

// As in "394 pos, 0 neg", with the class that is predicted first.
std::string tally_text(const RuleSet& set, std::size_t predicted, std::span<const std::size_t> counts) {
  const std::vector<Term>& classes = set.target().classes;
  const auto tally_of = [&](std::size_t place) {
    return fmt::format("{} {}{}", counts[place], classes[place].is_number() ? "of class " : "",
                       classes[place].text());
  };
  std::string text = tally_of(predicted);
  for (std::size_t place = 0; place < classes.size(); ++place) {
    if (place != predicted && (counts[place] > 0 || classes.size() == 2)) text += ", " + tally_of(place);
  }
  return text;
}

// One for each rule, and the last for the examples that none covers.
struct RuleRow {
  std::string rule;
  std::string tally;
  std::size_t prediction;
  std::span<const std::size_t> counts;
};

std::vector<RuleRow> rows_of(const RuleSet& set) {
  std::vector<RuleRow> rows;
  for (const RuleSet::Rule& rule : set.rules())
    rows.push_back({set.clause(rows.size()).clause_text(),
                    "covers " + tally_text(set, rule.prediction, rule.counts), rule.prediction, rule.counts});
  rows.push_back({"otherwise " + set.target().classes[set.default_class()].text(),
                  tally_text(set, set.default_class(), set.uncovered()), set.default_class(),
                  set.uncovered()});
  return rows;
}

}  // namespace

RuleSet::RuleSet(Tree::Target target, std::vector<Rule> rules, std::size_t default_class,
                 std::vector<std::size_t> uncovered)
    : target_(std::move(target)),
      rules_(std::move(rules)),
      default_class_(default_class),
      uncovered_(std::move(uncovered)) {
  const std::size_t classes = target_.classes.size();
  const auto require = [](bool holds, const char* what) {
    if (!holds) throw Error(fmt::format("these are not whole rules: {}", what));
  };
  require(default_class_ < classes && uncovered_.size() == classes, "the default does not fit the classes");
  const Term head = target_.head.value_or(Term::variable());
  for (const Rule& rule : rules_) {
    require(rule.prediction < classes && rule.counts.size() == classes, "a rule does not fit the classes");
    require(rule.prediction != default_class_, "a rule predicts the default class");
    require(head.is_variable() || rule.head.is(head.name(), head.arity()), "a rule is for another predicate");
    require(std::ranges::all_of(rule.goals, &Term::is_callable), "a rule has something that is not a goal");
  }
}

bool RuleSet::can_define(const Tree::Target& target) {
  return target.classes.size() == 2 && target.head && target.head->is_callable() &&
         std::ranges::count(target.head->arguments(), Term::variable()) == 0;
}

bool RuleSet::is_recursive() const {
  return can_define(target_) && std::ranges::any_of(rules_, [](const Rule& rule) {
           return std::ranges::any_of(
               rule.goals, [&](const Term& goal) { return goal.is(rule.head.name(), rule.head.arity()); });
         });
}

std::size_t RuleSet::size() const {
  std::size_t literals = 0;
  for (const Rule& rule : rules_) literals += 1 + rule.goals.size();
  return literals;
}

Term RuleSet::clause(std::size_t rule) const {
  const auto& [head, goals, prediction, counts] = rules_.at(rule);
  const Term whole =
      can_define(target_) ? head : Term::compound("hotpack_rule", {head, target_.classes[prediction]});
  return goals.empty() ? whole : Term::clause(whole, goals);
}

std::string RuleSet::text() const {
  const std::vector<RuleRow> rows = rows_of(*this);
  std::string text;
  for (const RuleRow& row : std::span(rows).first(rules_.size()))
    text += fmt::format("% {}\n{}\n", row.tally, row.rule);
  return text + fmt::format("% {}: {}\n", rows.back().rule, rows.back().tally);
}

// Under each rule is a bar, with a stretch for each class that it covers.
std::string RuleSet::svg() const {
  constexpr std::size_t kCharacter = 8;
  constexpr std::size_t kMargin = 16;
  constexpr std::size_t kRow = 42;
  constexpr std::size_t kLongestStretch = 240;
  const std::vector<RuleRow> rows = rows_of(*this);
  std::size_t most = 1;
  for (const RuleRow& row : rows) most = std::max(most, std::ranges::max(row.counts));
  std::size_t width = 0;
  std::size_t top = kMargin + 10;
  std::string drawn;
  for (const RuleRow& row : rows) {
    drawn += fmt::format(R"(<text x="{}" y="{}">{}</text>)", kMargin, top, runtime::escape_for_xml(row.rule));
    std::size_t left = kMargin;
    for (std::size_t place = 0; place < row.counts.size(); ++place) {
      const std::size_t stretch = ((kLongestStretch * row.counts[place]) + most - 1) / most;
      drawn += fmt::format(R"(<rect x="{}" y="{}" width="{}" height="13" fill="{}" stroke="#555555"/>)", left,
                           top + 6, stretch, tree::colour_of_class(place));
      left += stretch;
    }
    drawn += fmt::format("<text x=\"{}\" y=\"{}\" fill=\"#555555\">{}</text>\n", left + kCharacter, top + 17,
                         runtime::escape_for_xml(row.tally));
    width = std::max({width, row.rule.size() * kCharacter, left + (row.tally.size() * kCharacter)});
    top += kRow;
  }
  return tree::svg_opening(width + (2 * kMargin), top, "start") + drawn + "</svg>\n";
}

// The rules are a chain, in the order in which they are tried.
std::string RuleSet::dot() const {
  std::string dot = "digraph rules {\n  node [shape=box, style=\"rounded,filled\", fontname=monospace];\n";
  std::size_t number = 0;
  for (const RuleRow& row : rows_of(*this)) {
    dot += fmt::format("  r{} [label=\"{}\\l{}\\l\", fillcolor=\"{}\"];\n", ++number,
                       runtime::escape_for_dot(row.rule), runtime::escape_for_dot(row.tally),
                       tree::colour_of_class(row.prediction));
    if (number > 1) dot += fmt::format("  r{} -> r{} [label=no];\n", number - 1, number);
  }
  return dot + "}\n";
}

}  // namespace hotpack
