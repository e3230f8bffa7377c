#include "runtime/learn/ensembles/round.hpp"

namespace hotpack::learn {

void Round::grow() { method == Method::Forest ? grow_forest(*this) : grow_boosted(*this); }

std::span<const Ensemble::Member> Round::add_trees(std::size_t at_once, const GrowOne& grow_one) {
  const std::size_t first = trees.size();
  std::vector<GrownTree> added(std::min(at_once, wanted - first));
  engine.for_each(added.size(), [&](std::size_t place) {
    Random random(mixed(seed, first + place));
    const Bits drawn = examples.draw(random);
    added[place] = grow_one(first + place, drawn, random);
  });
  for (auto& [tree, of_nodes] : added) {
    node_gains.push_back(std::move(of_nodes));
    trees.push_back(std::move(tree));
  }
  if (on_progress) on_progress(ratio(trees.size(), wanted));
  return std::span(trees).subspan(first);
}

void Round::keep_best() { trees.resize(std::min(trees.size(), best_size)); }

std::vector<double> Round::gains() const {
  std::vector<double> of_test(tests.size());
  for (std::size_t tree = 0; tree < trees.size(); ++tree) {
    for (std::size_t place = 0; const Ensemble::Node node : trees[tree].nodes) {
      if (!node.is_leaf()) of_test[node.test] += node_gains[tree][place];
      ++place;
    }
  }
  return of_test;
}

Ensemble::Parts Round::parts_with(std::span<const std::uint32_t> used) const {
  const Dataset& data = tests.data;
  Ensemble::Parts parts{method, data.target, summary_of(data, data.examples), {}, trees, base};
  const std::vector<double> of_test = gains();
  const double total = std::accumulate(of_test.begin(), of_test.end(), 0.0);
  std::vector<std::uint32_t> places(tests.size());
  for (const std::uint32_t test : used) {
    places[test] = static_cast<std::uint32_t>(parts.tests.size());
    parts.tests.push_back({{}, rounded(of_test[test] / total)});
  }
  for (Ensemble::Member& tree : parts.trees) {
    for (Ensemble::Node& node : tree.nodes) node.test = node.is_leaf() ? node.test : places[node.test];
  }
  return parts;
}

Ensemble::Summary summary_of(const Dataset& data, const ExampleList& examples) {
  const Tree::Node leaf = data.leaf_for(examples);
  return {leaf.examples, leaf.counts, data.is_regression() ? leaf.prediction.as_double().value_or(0) : 0};
}

}  // namespace hotpack::learn
