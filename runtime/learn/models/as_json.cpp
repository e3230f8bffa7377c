// A tree and its scores, for programs. Terms are strings of Prolog text.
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

// With `more` between its summary and its nodes.
std::string tree_json(const Tree& tree, const Json& more) {
  const Tree::Target& target = tree.target();
  Json json{{"head", target.head ? Json(target.head->text()) : Json()},
            {"classes", Json::array()},
            {"tests", tree.test_count()}};
  for (const Term& name : target.classes) json["classes"].push_back(name.text());
  json.update(more);
  json["tree"] = node_json(tree, 0);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string Tree::json() const { return tree_json(*this, Json::object()); }

std::string Learned::json() const {
  Json scores = score_json(tree, training);
  if (cross_validation) {
    scores["cross_validation"] = {{"folds", folds}};
    scores["cross_validation"].update(score_json(tree, *cross_validation));
  }
  if (!derived_language.empty()) scores["derived_language"] = derived_language;
  return tree_json(tree, scores);
}

}  // namespace hotpack
