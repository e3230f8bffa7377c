#include "runtime/learn/apply/predictor.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "runtime/learn/apply/rule_verdicts.hpp"
#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/path.hpp"
#include "runtime/learn/models/votes.hpp"

namespace hotpack::learn {
namespace {

// As in bongard(A) for bongard(A, _).
Term without_class(const Term& head) {
  std::vector<Term> keys;
  std::ranges::copy_if(head.arguments(), std::back_inserter(keys),
                       [](const Term& argument) { return argument != Term::variable(); });
  return head.arity() == 0 ? head : Term::compound(head.name(), keys);
}

// The examples may be like those that the model was learned from, or lack the class, or be the key alone.
std::optional<Term> head_for(const KnowledgeBase& knowledge, const Tree::Target& target,
                             const ExampleList& examples) {
  // These throw if a number is out of range.
  knowledge.label(examples.front());
  knowledge.label(examples.back());
  const std::optional<Term>& learned = target.head;
  if (learned.has_value() == knowledge.examples_are_models()) {
    throw Error(learned
                    ? "this model is for examples such as " + learned->text() + ", and these are model blocks"
                    : "this model is for model blocks, and these examples are not");
  }
  if (!learned) return std::nullopt;
  const Term first = knowledge.example(examples.front());
  Term head = Substitution().match(without_class(*learned), first) ? without_class(*learned) : *learned;
  if (first.arity() == 0 && learned->variables().size() == 1) head = learned->variables().front();
  for (const ExampleNumber example : examples) {
    if (Substitution().match(head, knowledge.example(example))) continue;
    throw Error(fmt::format("example {}, {}, does not have the form {}", example,
                            knowledge.example_text(example), head.text()));
  }
  return head;
}

class LeafFinder {
 public:
  LeafFinder(KnowledgeBase& knowledge, const Tree& tree, UndecidedTally& undecided)
      : knowledge_(knowledge), tree_(tree), undecided_(undecided), leaf_of_(knowledge.example_count() + 1) {}

  void descend(std::size_t place, const tree::Path& path, const ExampleList& examples) {
    const Tree::Node& node = tree_.nodes()[place];
    if (node.is_leaf() || examples.empty()) {
      for (const ExampleNumber example : examples) leaf_of_[example] = place;
      return;
    }
    const ExampleList yes = covered(path.query_for(node.test), examples);
    descend(node.yes, path.then(node.test), yes);
    descend(node.no, path, without(examples, yes));
  }

  std::size_t leaf_of(ExampleNumber example) const { return leaf_of_[example]; }

 private:
  ExampleList covered(const Term& query, const ExampleList& examples) {
    const Coverage coverage = knowledge_.cover_one(query, examples);
    undecided_.add(coverage, [&](std::size_t /*only*/) { return knowledge_.query_text(query); });
    return coverage.covered(0);
  }

  KnowledgeBase& knowledge_;
  const Tree& tree_;
  UndecidedTally& undecided_;
  std::vector<std::size_t> leaf_of_;
};

void add_examples_from_keys(KnowledgeBase& knowledge, const Tree::Target& target) {
  if (!target.head) return;
  std::unordered_set<Term> seen;
  std::vector<Term> sources = target.key_sources;
  // Facts of the target itself name examples too.
  if (knowledge.rules(target.head->name(), target.head->arity()).empty() && target.head->arity() > 0)
    sources.push_back(*target.head);
  for (const Term& source : sources) {
    if (!knowledge.is_defined(source.name(), source.arity())) continue;
    const Solutions solutions = knowledge.find_all(without_class(*target.head),
                                                   Term::compound("?-", {source}), std::nullopt, SIZE_MAX);
    if (!solutions.reason.empty())
      throw Error(fmt::format("cannot find the examples: {} stopped: {}", source.text(), solutions.reason));
    for (const Term& example : solutions.found) {
      const bool lacks_key = target.schema.is_applied && example.arity() == 1 &&
                             (example[0].is("", 0) || example[0].is(Schema::kNoKey, 0));
      if (example.is_ground() && !lacks_key && seen.insert(example).second) knowledge.add_example(example);
    }
  }
}

ExampleList ascending(ExampleList examples) {
  std::ranges::sort(examples);
  examples.erase(std::ranges::unique(examples).begin(), examples.end());
  return examples;
}

// What each example's trees say, summed. The examples ascend.
std::vector<double> sums_of(KnowledgeBase& knowledge, const Ensemble& ensemble, const ExampleList& examples,
                            UndecidedTally& undecided) {
  constexpr std::size_t kMostBits = std::size_t{1} << 30;
  const std::optional<Term> head = head_for(knowledge, ensemble.target(), examples);
  const auto query_at = [&](std::size_t at) { return tree::query_of(head, ensemble.tests()[at].goals); };
  const std::size_t at_once = std::max(kMostBits / (ensemble.tests().size() + 1), runtime::kWordBits);
  std::vector<double> sums;
  for (std::size_t first = 0; first < examples.size(); first += at_once) {
    const auto some = std::span(examples).subspan(first, std::min(at_once, examples.size() - first));
    const Coverage coverage =
        knowledge.cover({ensemble.tests().size(), query_at}, {some.begin(), some.end()});
    undecided.add(coverage, [&](std::size_t at) { return knowledge.query_text(query_at(at)); });
    std::vector<runtime::BitRow> covered;
    while (covered.size() < coverage.query_count()) covered.push_back(coverage.bits(covered.size()));
    std::ranges::copy(sum_votes(knowledge, ensemble, covered, some.size()), std::back_inserter(sums));
  }
  return sums;
}

Predictions predict_by_tree(KnowledgeBase& knowledge, const Tree& tree, const ExampleList& examples,
                            UndecidedTally& undecided) {
  Predictions predictions{examples, {}, {}};
  for (const std::size_t place : find_leaves(knowledge, tree, examples, undecided)) {
    const Tree::Node& leaf = tree.nodes()[place];
    predictions.values.push_back(leaf.prediction);
    for (const std::size_t count : leaf.counts)
      predictions.probabilities.push_back(leaf.examples > 0 ? static_cast<double>(count) /
                                                                  static_cast<double>(leaf.examples)
                                                            : 1 / static_cast<double>(leaf.counts.size()));
  }
  return predictions;
}

}  // namespace

ExampleList examples_to_predict(KnowledgeBase& knowledge, const Tree::Target& target,
                                std::optional<std::span<const ExampleNumber>> named) {
  if (named) return {named->begin(), named->end()};
  if (knowledge.example_count() == 0) add_examples_from_keys(knowledge, target);
  if (knowledge.example_count() == 0) throw Error("there are no examples to predict for");
  ExampleList numbers(knowledge.example_count());
  std::iota(numbers.begin(), numbers.end(), 1);
  return numbers;
}

std::vector<std::size_t> find_leaves(KnowledgeBase& knowledge, const Tree& tree, const ExampleList& examples,
                                     UndecidedTally& undecided) {
  if (examples.empty()) return {};
  const ExampleList sorted = ascending(examples);
  LeafFinder finder(knowledge, tree, undecided);
  finder.descend(0, tree::Path(head_for(knowledge, tree.target(), sorted)), sorted);
  std::vector<std::size_t> leaves;
  leaves.reserve(examples.size());
  for (const ExampleNumber example : examples) leaves.push_back(finder.leaf_of(example));
  return leaves;
}

std::vector<double> sum_votes(KnowledgeBase& knowledge, const Ensemble& ensemble,
                              std::span<const runtime::BitRow> covered, std::size_t examples) {
  tree::Votes votes(examples, ensemble.outputs());
  knowledge.for_each(votes.blocks(), [&](std::size_t block) {
    for (const Ensemble::Member& member : ensemble.trees()) votes.add(member, covered, block);
  });
  return std::move(votes.sums);
}

Predictions predictions_from(const Ensemble& ensemble, const ExampleList& examples,
                             std::vector<double> sums) {
  Predictions predictions{examples, {}, {}};
  for (std::size_t first = 0; first < sums.size(); first += ensemble.outputs()) {
    const std::span<double> outputs = std::span(sums).subspan(first, ensemble.outputs());
    tree::conclude(ensemble, outputs);
    const auto likeliest = static_cast<std::size_t>(std::ranges::max_element(outputs) - outputs.begin());
    predictions.values.push_back(ensemble.is_regression() ? Term::floating(outputs[0])
                                                          : ensemble.target().classes[likeliest]);
  }
  if (!ensemble.is_regression()) predictions.probabilities = std::move(sums);
  return predictions;
}

Predictions predict(KnowledgeBase& knowledge, const Model& model, const ExampleList& examples,
                    UndecidedTally& undecided) {
  if (model.tree() != nullptr) return predict_by_tree(knowledge, *model.tree(), examples, undecided);
  if (examples.empty()) return {};
  const ExampleList sorted = ascending(examples);
  Predictions of_sorted;
  if (const RuleSet* const rules = model.rules()) {
    of_sorted =
        predict_by_rules(knowledge, *rules, head_for(knowledge, rules->target(), sorted), sorted, undecided);
  } else {
    of_sorted =
        predictions_from(*model.ensemble(), sorted, sums_of(knowledge, *model.ensemble(), sorted, undecided));
  }
  if (sorted == examples) return of_sorted;
  const std::size_t classes = model.target().classes.size();
  Predictions predictions{examples, {}, {}};
  for (const ExampleNumber example : examples) {
    const auto place = static_cast<std::size_t>(std::ranges::lower_bound(sorted, example) - sorted.begin());
    predictions.values.push_back(of_sorted.values[place]);
    std::ranges::copy(std::span(of_sorted.probabilities).subspan(place * classes, classes),
                      std::back_inserter(predictions.probabilities));
  }
  return predictions;
}

}  // namespace hotpack::learn
