// The tests of an ensemble that matter most: as a table, as a bar chart, and for Graphviz.
#include "runtime/learn/models/drawing.hpp"
#include "runtime/learn/models/effects_display.hpp"

namespace hotpack {
namespace learn {
namespace {

double share_of(const Ensemble::Summary& summary, std::size_t place) {
  return ratio(summary.counts[place], std::max<std::size_t>(summary.examples, 1));
}

// The class whose share the test raises most; for regression, whether it raises the mean.
std::size_t leaning_of(const Ensemble& ensemble, const Ensemble::Test& test) {
  if (ensemble.is_regression()) return test.covered.mean > ensemble.training().mean ? 1 : 0;
  return std::ranges::max(indices(ensemble.outputs()), {}, [&](std::size_t place) {
    return share_of(test.covered, place) - share_of(ensemble.training(), place);
  });
}

// As in "62% pos", or "mean 1.25".
std::string leaning_text(const Ensemble& ensemble, const Ensemble::Test& test) {
  if (ensemble.is_regression()) return fmt::format("mean {:.4g}", test.covered.mean);
  const std::size_t place = leaning_of(ensemble, test);
  return fmt::format("{:.0f}% {}", 100 * share_of(test.covered, place),
                     ensemble.target().classes[place].text());
}

std::string rating_text(const Ensemble& ensemble, const Ensemble::Test& test) {
  return fmt::format("{:.1f}%; covers {}, {}", 100 * test.importance, test.covered.examples,
                     leaning_text(ensemble, test));
}

std::string title_of(const Ensemble& ensemble, const char* after_head) {
  const std::optional<Term>& head = ensemble.target().head;
  const std::size_t tests = ensemble.tests().size();
  return fmt::format("{}{} {}, with {}", head ? head->text() + after_head : "",
                     ensemble.method() == Method::Forest ? "A forest of" : "Boosted,",
                     counted(ensemble.trees().size(), "tree"),
                     counted(tests, has_effects(ensemble) ? "feature"
                                    : tests == 1          ? "test"
                                                          : "different test"));
}

}  // namespace
}  // namespace learn

std::string Ensemble::text() const {
  std::string text = learn::title_of(*this, "\n");
  const std::vector<std::size_t> shown = most_important(learn::kTestsShown);
  if (shown.empty()) return text + ".\n";
  text += ". These matter most:\n\n";
  if (learn::has_effects(*this)) return text + learn::effects_table(*this);
  std::size_t width = std::string_view("of those").size();
  for (const std::size_t place : shown)
    width = std::max(width, learn::leaning_text(*this, tests()[place]).size());
  const auto row = [&](std::string_view importance, auto covers, std::string_view leaning,
                       std::string_view test) {
    return fmt::format("  {:>10}  {:>7}  {:<{}}  {}\n", importance, covers, leaning, width, test);
  };
  text += row("importance", "covers", "of those", "test");
  for (const std::size_t place : shown) {
    const Test& test = tests()[place];
    text += row(fmt::format("{:.1f}%", 100 * test.importance), test.covered.examples,
                learn::leaning_text(*this, test), learn::goals_text(test.goals));
  }
  return text;
}

// A bar for each test, in the colour of the class that it leans to.
std::string Ensemble::svg() const {
  if (learn::has_effects(*this)) return learn::effects_chart(*this, learn::title_of(*this, ": "));
  constexpr double kLongestBar = 320;
  const std::vector<std::size_t> shown = most_important(learn::kTestsShown);
  const auto bar_of = [&](std::size_t place) {
    const Test& test = tests()[place];
    const double most = tests()[shown.front()].importance;
    const std::size_t width = most > 0 ? static_cast<std::size_t>(kLongestBar * test.importance / most) : 0;
    return learn::Bar{learn::goals_text(test.goals),
                      learn::rating_text(*this, test),
                      {{width, learn::leaning_of(*this, test)}}};
  };
  return learn::bar_chart(learn::title_of(*this, ": "), transformed(shown, bar_of));
}

// Each test hangs under the longest one shown that it goes on from, and shows only its further goals.
std::string Ensemble::dot() const {
  const std::vector<std::size_t> shown = most_important(learn::kTestsShown);
  const std::array head{target().head.value_or(Term::atom("model")).text()};
  std::string dot = learn::dot_node("t0", head, true, learn::kWhite);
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
    std::vector lines = transformed(std::span(test.goals).subspan(shared), &Term::argument_text);
    if (!test.description.empty()) lines = {learn::name_of(test)};
    lines.push_back(learn::rating_text(*this, test));
    const char* const fill = learn::colour_of_class(learn::leaning_of(*this, test));
    dot += learn::dot_node(fmt::format("t{}", place + 1), lines, false, fill);
    dot += fmt::format("  t{} -> t{};\n", parent, place + 1);
  }
  return learn::dot_graph("tests", "rankdir=LR", dot);
}

}  // namespace hotpack
