// A model and its scores, for programs. Terms are strings of Prolog text.
#include <nlohmann/json.hpp>

#include "hotpack/learning.hpp"
#include "runtime/learn/models/labels.hpp"

namespace hotpack {
namespace {

using Json = nlohmann::ordered_json;

Json node_json(const Tree& tree, std::size_t place) {
  const Tree::Node& node = tree.nodes()[place];
  Json json = Json::object();
  if (!node.is_leaf()) json["test"] = tree::goals_text(node.test);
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

Json score_json(const Tree& tree, const Score& score) {
  if (tree.is_regression())
    return {{"examples", score.examples},
            {"correct", nullptr},
            {"error", score.error},
            {"error_of_mean", score.error_of_mean}};
  return {{"examples", score.examples},
          {"correct", score.correct},
          {"majority", score.majority},
          {"area_under_roc", score.area_under_roc ? Json(*score.area_under_roc) : Json()},
          {"confusion", score.confusion}};
}

std::string model_json(const Tree::Target& target, std::size_t tests, std::initializer_list<Json> parts) {
  Json json{{"head", target.head ? Json(target.head->text()) : Json()},
            {"classes", Json::array()},
            {"tests", tests}};
  for (const Term& name : target.classes) json["classes"].push_back(name.text());
  for (const Json& part : parts) json.update(part);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

// These three have `scores` between the summary and the details.
std::string tree_json(const Tree& tree, const Json& scores) {
  return model_json(tree.target(), tree.test_count(), {scores, Json{{"tree", node_json(tree, 0)}}});
}

std::string ensemble_json(const Ensemble& ensemble, const Json& scores) {
  constexpr std::size_t kTestsListed = 100;
  Json listed = Json::array();
  for (const std::size_t place : ensemble.most_important(kTestsListed)) {
    const auto& [goals, importance, covered] = ensemble.tests()[place];
    Json& test = listed.emplace_back(
        Json{{"test", tree::goals_text(goals)}, {"importance", importance}, {"examples", covered.examples}});
    test.update(ensemble.is_regression() ? Json{{"mean", covered.mean}} : Json{{"counts", covered.counts}});
  }
  const Json kind{{"method", kMethodNames[static_cast<std::size_t>(ensemble.method())]},
                  {"trees", ensemble.trees().size()}};
  return model_json(ensemble.target(), ensemble.tests().size(), {kind, scores, Json{{"importance", listed}}});
}

std::string rules_json(const RuleSet& set, const Json& scores) {
  Json clauses = Json::array();
  Json covers = Json::array();
  for (const RuleSet::Rule& rule : set.rules()) {
    clauses.push_back(set.clause(clauses.size()).clause_text());
    covers.push_back({{"class", set.target().classes[rule.prediction].text()}, {"counts", rule.counts}});
  }
  const Json otherwise{{"class", set.target().classes[set.default_class()].text()},
                       {"counts", set.uncovered()}};
  return model_json(set.target(), set.rules().size(),
                    {Json{{"method", "rules"}, {"size", set.size()}}, scores,
                     Json{{"rules", clauses}, {"covers", covers}, {"otherwise", otherwise}}});
}

}  // namespace

std::string RuleSet::json() const { return rules_json(*this, Json::object()); }

std::string Tree::json() const { return tree_json(*this, Json::object()); }

std::string Ensemble::json() const { return ensemble_json(*this, Json::object()); }

std::string Learned::json() const {
  Json scores = score_json(tree, training);
  if (cross_validation) {
    scores["cross_validation"] = {{"folds", folds}};
    if (folds_go_forward) scores["cross_validation"]["forward_in_time"] = true;
    scores["cross_validation"].update(score_json(tree, *cross_validation));
  }
  if (test) {
    scores["test"] = score_json(tree, *test);
    if (tree.target().classes.size() == 2) scores["test"]["auc"] = scores["test"]["area_under_roc"];
  }
  if (is_partial) scores["interrupted"] = true;
  if (!derived_language.empty()) scores["derived_language"] = derived_language;
  if (rules) {
    scores["optimal"] = is_optimal;
    return rules_json(*rules, scores);
  }
  return ensemble ? ensemble_json(*ensemble, scores) : tree_json(tree, scores);
}

}  // namespace hotpack
