// A tree, and the scores of any model, for people.
#include <fmt/core.h>

#include <algorithm>

#include "hotpack/learning.hpp"
#include "runtime/learn/models/labels.hpp"

namespace hotpack {
namespace {

std::size_t depth_below(const Tree& tree, std::size_t place) {
  const Tree::Node& node = tree.nodes()[place];
  return node.is_leaf() ? 0 : 1 + std::max(depth_below(tree, node.yes), depth_below(tree, node.no));
}

void add_outline(std::string& text, const Tree& tree, std::size_t place, const std::string& margin,
                 const std::string& step) {
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) {
    text += tree::leaf_text(tree, node) + '\n';
    return;
  }
  text += tree::goals_text(node.test) + " ?\n" + margin + "+--yes: ";
  add_outline(text, tree, node.yes, margin + '|' + step, step);
  text += margin + "+--no:  ";
  add_outline(text, tree, node.no, margin + ' ' + step, step);
}

std::string confusion_table(const Tree::Target& target, const Score& score) {
  constexpr std::string_view kCorner = "actual \\ predicted";
  std::vector<std::string> names;
  std::size_t width = std::to_string(score.examples).size();
  for (const Term& name : target.classes) width = std::max(width, names.emplace_back(name.text()).size());
  const std::size_t first_width = std::max(width, kCorner.size());
  const auto row = [&](std::string_view first, const auto& cells) {
    std::string line = fmt::format("  {:<{}}", first, first_width);
    for (const auto& cell : cells) line += fmt::format("  {:>{}}", cell, width);
    return line + '\n';
  };
  std::string table = row(kCorner, names);
  for (std::size_t actual = 0; actual < names.size(); ++actual)
    table += row(names[actual], score.confusion[actual]);
  return table;
}

std::string score_text(const Tree::Target& target, const Score& score) {
  if (target.classes.empty()) {
    return fmt::format("root mean squared error {:.4g} on {} examples; the mean alone gives {:.4g}\n",
                       score.error, score.examples, score.error_of_mean);
  }
  const auto percent = [&](std::size_t count) {
    return 100.0 * static_cast<double>(count) / static_cast<double>(score.examples);
  };
  return fmt::format(
      "{} of {} correct ({:.1f}%; the majority class alone gives {:.1f}%){}\n\n{}", score.correct,
      score.examples, percent(score.correct), percent(score.majority),
      score.area_under_roc ? fmt::format(", area under the ROC curve {:.3f}", *score.area_under_roc) : "",
      confusion_table(target, score));
}

std::string counted(std::size_t count, const char* thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

}  // namespace

std::string Tree::text() const {
  std::string text = target_.head ? target_.head->text() + '\n' : "";
  // Branches hang under their test, as in TILDE, unless the lines would then grow too long.
  constexpr std::size_t kDeep = 9;
  add_outline(text, *this, 0, "", depth_below(*this, 0) < kDeep ? "       " : " ");
  return text;
}

std::string Learned::text() const {
  std::string text = derived_language.empty() ? "" : derived_language + '\n';
  text += model().text();
  if (rules) {
    text += fmt::format("\n{}, of {}{}\n", counted(rules->rules().size(), "rule"),
                        counted(rules->size(), "literal"),
                        is_optimal ? "; the language has no better program" : "");
  } else if (!ensemble) {
    text += fmt::format("\n{}\n", counted(tree.test_count(), "test"));
  }
  if (is_partial) text += "\nLearning was interrupted, and this is what it had.\n";
  text += "\nTraining: " + score_text(tree.target(), training);
  if (cross_validation)
    text +=
        fmt::format("\nCross-validation, {} folds{}: {}", folds, folds_go_forward ? " forward in time" : "",
                    score_text(tree.target(), *cross_validation));
  if (test) text += "\nTest: " + score_text(tree.target(), *test);
  return text;
}

}  // namespace hotpack
