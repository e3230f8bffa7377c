// A set of rules for people: as text, as a bar chart, and for Graphviz.
#include "runtime/learn/models/drawing.hpp"

namespace hotpack {
namespace learn {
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
}  // namespace learn

std::string RuleSet::text() const {
  const std::vector<learn::RuleRow> rows = learn::rows_of(*this);
  std::string text;
  for (const auto& row : std::span(rows).first(rules_.size()))
    text += fmt::format("% {}\n{}\n", row.tally, row.rule);
  return text + fmt::format("% {}: {}\n", rows.back().rule, rows.back().tally);
}

// Under each rule is a bar, with a stretch for each class that it covers.
std::string RuleSet::svg() const {
  constexpr std::size_t kLongestStretch = 240;
  const std::vector<learn::RuleRow> rows = learn::rows_of(*this);
  std::size_t most = 1;
  for (const learn::RuleRow& row : rows) most = std::max(most, std::ranges::max(row.counts));
  const auto bar_of = [&](const learn::RuleRow& row) {
    learn::Bar bar{row.rule, row.tally, {}};
    for (const std::size_t count : row.counts)
      bar.stretches.emplace_back(((kLongestStretch * count) + most - 1) / most, bar.stretches.size());
    return bar;
  };
  return learn::bar_chart("", transformed(rows, bar_of));
}

// The rules are a chain, in the order in which they are tried.
std::string RuleSet::dot() const {
  std::string dot;
  for (std::size_t number = 0; const learn::RuleRow& row : learn::rows_of(*this)) {
    dot += learn::dot_node(fmt::format("r{}", ++number), std::array{row.rule, row.tally}, false,
                           learn::colour_of_class(row.prediction));
    if (number > 1) dot += fmt::format("  r{} -> r{} [label=no];\n", number - 1, number);
  }
  return learn::dot_graph("rules", "", dot);
}

}  // namespace hotpack
