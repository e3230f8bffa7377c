#include "runtime/learn/trees/predictor.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// As in bongard(A) for bongard(A, _).
Term without_class(const Term& head) {
  std::vector<Term> keys;
  std::ranges::copy_if(head.arguments(), std::back_inserter(keys),
                       [](const Term& argument) { return argument != Term::variable(); });
  return head.arity() == 0 ? head : Term::compound(head.name(), keys);
}

// The examples may be like those that the tree was learned from, or lack the class, or be the key alone.
std::optional<Term> head_for(const KnowledgeBase& knowledge, const Tree& tree, const ExampleList& examples) {
  const std::optional<Term>& learned = tree.target().head;
  if (learned.has_value() == knowledge.examples_are_models()) {
    throw Error(learned
                    ? "this tree is for examples such as " + learned->text() + ", and these are model blocks"
                    : "this tree is for model blocks, and these examples are not");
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
    ExampleList no;
    std::ranges::set_difference(examples, yes, std::back_inserter(no));
    descend(node.yes, path.then(node.test), yes);
    descend(node.no, path, no);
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
      if (example.is_ground() && seen.insert(example).second) knowledge.add_example(example);
    }
  }
}

}  // namespace

std::vector<std::size_t> find_leaves(KnowledgeBase& knowledge, const Tree& tree, const ExampleList& examples,
                                     UndecidedTally& undecided) {
  if (examples.empty()) return {};
  ExampleList ascending = examples;
  std::ranges::sort(ascending);
  ascending.erase(std::ranges::unique(ascending).begin(), ascending.end());
  // These throw if a number is out of range.
  knowledge.label(ascending.front());
  knowledge.label(ascending.back());
  LeafFinder finder(knowledge, tree, undecided);
  finder.descend(0, tree::Path(head_for(knowledge, tree, ascending)), ascending);
  std::vector<std::size_t> leaves;
  leaves.reserve(examples.size());
  for (const ExampleNumber example : examples) leaves.push_back(finder.leaf_of(example));
  return leaves;
}

std::vector<Prediction> predict(KnowledgeBase& knowledge, const Tree& tree,
                                std::optional<std::span<const ExampleNumber>> examples, const Warn& warn) {
  if (!examples && knowledge.example_count() == 0) add_examples_from_keys(knowledge, tree.target());
  if (!examples && knowledge.example_count() == 0) throw Error("there are no examples to predict for");
  ExampleList numbers =
      examples ? ExampleList(examples->begin(), examples->end()) : ExampleList(knowledge.example_count());
  if (!examples) std::iota(numbers.begin(), numbers.end(), 1);
  UndecidedTally undecided;
  std::vector<Prediction> predictions;
  for (const std::size_t leaf : find_leaves(knowledge, tree, numbers, undecided))
    predictions.push_back({numbers[predictions.size()], tree.nodes()[leaf].prediction, leaf});
  undecided.report(warn);
  return predictions;
}

}  // namespace hotpack::learn
