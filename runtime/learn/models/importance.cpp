// The tests of an ensemble that matter most: as a table, as a bar chart, and for Graphviz.
#include <fmt/core.h>

#include <algorithm>

#include "hotpack/ensemble.hpp"
#include "runtime/base/files/escapes.hpp"
#include "runtime/learn/models/labels.hpp"

namespace hotpack {
namespace {

constexpr std::size_t kTestsShown = 20;

double share_of(std::size_t part, std::size_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::size_t>(whole, 1));
}

// The class whose share the test raises most; for regression, whether it raises the mean.
std::size_t leaning_of(const Ensemble& ensemble, const Ensemble::Summary& covered) {
  const Ensemble::Summary& all = ensemble.training();
  if (ensemble.is_regression()) return covered.mean > all.mean ? 1 : 0;
  const auto rise = [&](std::size_t place) {
    return share_of(covered.counts[place], covered.examples) - share_of(all.counts[place], all.examples);
  };
  std::size_t best = 0;
  for (std::size_t place = 1; place < covered.counts.size(); ++place)
    best = rise(place) > rise(best) ? place : best;
  return best;
}

// As in "62% pos", or "mean 1.25".
std::string leaning_text(const Ensemble& ensemble, const Ensemble::Summary& covered) {
  if (ensemble.is_regression()) return fmt::format("mean {:.4g}", covered.mean);
  const std::size_t place = leaning_of(ensemble, covered);
  return fmt::format("{:.0f}% {}", 100 * share_of(covered.counts[place], covered.examples),
                     ensemble.target().classes[place].text());
}

std::string rating_text(const Ensemble& ensemble, const Ensemble::Test& test) {
  return fmt::format("{:.1f}%; covers {}, {}", 100 * test.importance, test.covered.examples,
                     leaning_text(ensemble, test.covered));
}

// Empty for model blocks.
std::string head_text(const Ensemble& ensemble, const char* ending) {
  const std::optional<Term>& head = ensemble.target().head;
  return head ? head->text() + ending : "";
}

std::string title_of(const Ensemble& ensemble) {
  const std::size_t trees = ensemble.trees().size();
  const std::size_t tests = ensemble.tests().size();
  return fmt::format("{} {}{}, with {} {}", ensemble.method() == Method::Forest ? "A forest of" : "Boosted,",
                     trees, trees == 1 ? " tree" : " trees", tests, tests == 1 ? "test" : "different tests");
}

}  // namespace

std::string Ensemble::text() const {
  std::string text = head_text(*this, "\n") + title_of(*this);
  const std::vector<std::size_t> shown = most_important(kTestsShown);
  if (shown.empty()) return text + ".\n";
  std::size_t width = std::string_view("of those").size();
  for (const std::size_t place : shown)
    width = std::max(width, leaning_text(*this, tests()[place].covered).size());
  const auto row = [&](std::string_view importance, auto covers, std::string_view leaning,
                       std::string_view test) {
    return fmt::format("  {:>10}  {:>7}  {:<{}}  {}\n", importance, covers, leaning, width, test);
  };
  text += ". These matter most:\n\n" + row("importance", "covers", "of those", "test");
  for (const std::size_t place : shown) {
    const Test& test = tests()[place];
    text += row(fmt::format("{:.1f}%", 100 * test.importance), test.covered.examples,
                leaning_text(*this, test.covered), tree::goals_text(test.goals));
  }
  return text;
}

// A bar for each test, under its goals, in the colour of the class that it leans to.
std::string Ensemble::svg() const {
  constexpr std::size_t kCharacter = 8;
  constexpr std::size_t kMargin = 16;
  constexpr std::size_t kRow = 42;
  constexpr std::size_t kLongestBar = 320;
  const std::vector<std::size_t> shown = most_important(kTestsShown);
  const std::string title = head_text(*this, ": ") + title_of(*this);
  std::size_t width = title.size() * kCharacter;
  std::size_t top = kMargin + kRow;
  std::string rows;
  for (const std::size_t place : shown) {
    const Test& test = tests()[place];
    const std::string goals = tree::goals_text(test.goals);
    const std::string rating = rating_text(*this, test);
    const double most = tests()[shown.front()].importance;
    const std::size_t bar = most > 0 ? static_cast<std::size_t>(kLongestBar * test.importance / most) : 0;
    rows += fmt::format(
        R"(<text x="{0}" y="{1}">{2}</text><rect x="{0}" y="{3}" width="{4}" height="13" fill="{5}" )"
        R"(stroke="#555555"/><text x="{6}" y="{7}" fill="#555555">{8}</text>)"
        "\n",
        kMargin, top, runtime::escape_for_xml(goals), top + 6, bar,
        tree::colour_of_class(leaning_of(*this, test.covered)), kMargin + bar + kCharacter, top + 17,
        runtime::escape_for_xml(rating));
    width = std::max({width, goals.size() * kCharacter, bar + ((rating.size() + 1) * kCharacter)});
    top += kRow;
  }
  return fmt::format("{}<text x=\"{}\" y=\"{}\" font-weight=\"bold\">{}</text>\n{}</svg>\n",
                     tree::svg_opening(width + (2 * kMargin), top, "start"), kMargin, kMargin + 10,
                     runtime::escape_for_xml(title), rows);
}

// Each test hangs under the longest one shown that it goes on from, and shows only its further goals.
std::string Ensemble::dot() const {
  const std::vector<std::size_t> shown = most_important(kTestsShown);
  std::string dot = fmt::format(
      "digraph tests {{\n  rankdir=LR;\n  node [shape=box, style=\"rounded,filled\", fontname=monospace];\n"
      "  t0 [label=\"{}\", fillcolor=\"#ffffff\"];\n",
      runtime::escape_for_dot(target().head.value_or(Term::atom("model")).text()));
  for (const std::size_t place : shown) {
    const Test& test = tests()[place];
    std::size_t parent = 0;
    std::size_t shared = 0;
    for (const std::size_t other : shown) {
      const std::vector<Term>& start = tests()[other].goals;
      if (start.size() <= shared || start.size() >= test.goals.size() ||
          !std::equal(start.begin(), start.end(), test.goals.begin()))
        continue;
      parent = other + 1;
      shared = start.size();
    }
    std::string label;
    for (const Term& goal : std::span(test.goals).subspan(shared))
      label += runtime::escape_for_dot(goal.argument_text()) + "\\l";
    dot += fmt::format("  t{0} [label=\"{1}{2}\\l\", fillcolor=\"{3}\"];\n  t{4} -> t{0};\n", place + 1,
                       label, runtime::escape_for_dot(rating_text(*this, test)),
                       tree::colour_of_class(leaning_of(*this, test.covered)), parent);
  }
  return dot + "}\n";
}

}  // namespace hotpack
