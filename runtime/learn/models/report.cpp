// A model with its scores: as text for people, and as JSON, with terms as Prolog text, for programs.
#include <nlohmann/json.hpp>

#include "hotpack/learning.hpp"
#include "runtime/learn/models/model_parts.hpp"

namespace hotpack {
namespace learn {
namespace {

std::string confusion_table(const Target& target, const Score& score) {
  constexpr std::string_view kCorner = "actual \\ predicted";
  const std::vector<std::string> names = transformed(target.classes, &Term::text);
  std::size_t width = std::to_string(score.examples).size();
  for (const std::string& name : names) width = std::max(width, name.size());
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

std::string score_text(const Target& target, const Score& score) {
  if (target.classes.empty())
    return fmt::format(
        "root mean squared error {:.4g} on {} examples; the mean alone gives {:.4g}\n"
        "  mean absolute error {:.4g}; the median alone gives {:.4g}\n",
        score.error, score.examples, score.error_of_mean, score.absolute_error,
        score.absolute_error_of_median);
  const auto percent = [&](std::size_t count) { return ratio(100 * count, score.examples); };
  return fmt::format(
      "{} of {} correct ({:.1f}%; the majority class alone gives {:.1f}%){}\n\n{}", score.correct,
      score.examples, percent(score.correct), percent(score.majority),
      score.area_under_roc ? fmt::format(", area under the ROC curve {:.3f}", *score.area_under_roc) : "",
      confusion_table(target, score));
}

using Json = nlohmann::ordered_json;

Json node_json(const Tree& tree, std::size_t place) {
  const Tree::Node& node = tree.nodes()[place];
  Json json = Json::object();
  if (!node.is_leaf()) json["test"] = goals_text(node.test);
  json["examples"] = node.examples;
  if (tree.is_regression()) {
    json["mean"] = node.prediction.as_double().value_or(0);
    json["deviation"] = node.deviation;
  } else {
    json["class"] = node.prediction.text();
    json["counts"] = node.counts;
  }
  if (node.is_leaf()) return json;
  json["yes"] = node_json(tree, node.yes);
  json["no"] = node_json(tree, node.no);
  return json;
}

Json score_json(const Target& target, const Score& score) {
  if (target.classes.empty())
    return {{"examples", score.examples},  {"correct", nullptr},
            {"error", score.error},        {"error_of_mean", score.error_of_mean},
            {"mae", score.absolute_error}, {"mae_of_median", score.absolute_error_of_median}};
  return {{"examples", score.examples},
          {"correct", score.correct},
          {"majority", score.majority},
          {"area_under_roc", score.area_under_roc ? Json(*score.area_under_roc) : Json()},
          {"confusion", score.confusion}};
}

// What stands before the scores, and what after them.
using Description = std::pair<Json, Json>;

Description described(const Tree& tree) {
  return {{{"tests", tree.test_count()}}, {{"tree", node_json(tree, 0)}}};
}

Description described(const Ensemble& ensemble) {
  constexpr std::size_t kTestsListed = 100;
  Json listed = Json::array();
  for (const std::size_t place : ensemble.most_important(kTestsListed)) {
    const auto& [goals, importance, covered, value, description, effects] = ensemble.tests()[place];
    Json& test = listed.emplace_back(
        Json{{"test", goals_text(goals)}, {"importance", importance}, {"examples", covered.examples}});
    test.update(ensemble.is_regression() ? Json{{"mean", covered.mean}} : Json{{"counts", covered.counts}});
    if (value) test["value"] = value->text();
    if (!description.empty()) test["feature"] = description;
    for (const Ensemble::Effect& effect : effects)
      test["effects"].push_back(
          {{"value", effect.value ? Json(*effect.value) : Json()}, {"prediction", effect.prediction}});
  }
  const char* const method = kMethodNames[static_cast<std::size_t>(ensemble.method())];
  return {{{"tests", ensemble.tests().size()}, {"method", method}, {"trees", ensemble.trees().size()}},
          {{"importance", listed}}};
}

Description described(const RuleSet& set) {
  const auto cover_json = [&](std::size_t predicted, const std::vector<std::size_t>& counts) {
    return Json{{"class", set.target().classes[predicted].text()}, {"counts", counts}};
  };
  const auto clause_text = [&](std::size_t place) { return set.clause(place).clause_text(); };
  const auto cover_of = [&](const RuleSet::Rule& rule) { return cover_json(rule.prediction, rule.counts); };
  const Json details{{"rules", transformed(indices(set.rules().size()), clause_text)},
                     {"covers", transformed(set.rules(), cover_of)},
                     {"otherwise", cover_json(set.default_class(), set.uncovered())}};
  return {{{"tests", set.rules().size()}, {"method", "rules"}, {"size", set.size()}}, details};
}

std::string model_json(const Model& model, const Json& scores = Json::object()) {
  const Target& target = model.target();
  const auto [summary, details] = model.visit([](const auto& kind) { return described(kind); });
  Json json{{"head", target.head ? Json(target.head->text()) : Json()},
            {"classes", transformed(target.classes, &Term::text)}};
  for (const Json& part : {summary, scores, details}) json.update(part);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace
}  // namespace learn

std::string Model::json() const { return learn::model_json(*this); }
std::string Tree::json() const { return learn::model_json(*this); }
std::string Ensemble::json() const { return learn::model_json(*this); }
std::string RuleSet::json() const { return learn::model_json(*this); }

std::string Learned::json() const {
  const Model whole = model();
  const auto score_json = [&](const Score& score) { return learn::score_json(whole.target(), score); };
  learn::Json scores = score_json(training);
  if (cross_validation) {
    scores["cross_validation"] = {{"folds", folds}};
    if (folds_go_forward) scores["cross_validation"]["forward_in_time"] = true;
    scores["cross_validation"].update(score_json(*cross_validation));
  }
  const auto add_held_out = [&](const char* name, const std::optional<Score>& score) {
    if (score) scores[name] = score_json(*score);
    if (score && whole.target().classes.size() == 2) scores[name]["auc"] = scores[name]["area_under_roc"];
  };
  add_held_out("validation", validation);
  add_held_out("test", test);
  if (is_partial) scores["interrupted"] = true;
  if (!derived_language.empty()) scores["derived_language"] = derived_language;
  if (rules) scores["optimal"] = is_optimal;
  return learn::model_json(whole, scores);
}

std::string Learned::text() const {
  const Model whole = model();
  const auto score_text = [&](const Score& score) { return learn::score_text(whole.target(), score); };
  std::string text = (derived_language.empty() ? "" : derived_language + '\n') + whole.text();
  if (rules)
    text += fmt::format("\n{}, of {}{}\n", learn::counted(rules->rules().size(), "rule"),
                        learn::counted(rules->size(), "literal"),
                        is_optimal ? "; the language has no better program" : "");
  if (tree) text += fmt::format("\n{}\n", learn::counted(tree->test_count(), "test"));
  if (is_partial) text += "\nLearning was interrupted, and this is what it had.\n";
  text += "\nTraining: " + score_text(training);
  if (validation) text += "\nValidation: " + score_text(*validation);
  if (cross_validation)
    text += fmt::format("\nCross-validation, {} folds{}: {}", folds,
                        folds_go_forward ? " forward in time" : "", score_text(*cross_validation));
  return test ? text + "\nTest: " + score_text(*test) : text;
}

}  // namespace hotpack
