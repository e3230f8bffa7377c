// One tree, whose tests continue those of the yes-branches above.
#include "runtime/learn/learners/learner.hpp"
#include "runtime/learn/learners/tree/pruning.hpp"
#include "runtime/learn/trees/grower.hpp"

namespace hotpack::learn {
namespace {

class Refinements final : public NodeTests {
 public:
  explicit Refinements(const Task& task) : task_(task) {
    task.progress.allows([&] { refiner_.emplace(task.refiner()); });
  }

  // Once the time is up there are none.
  std::vector<TestRow> tests_for(std::uint32_t above, std::span<const std::uint32_t> places) override {
    std::vector<TestRow> rows;
    above_ = above;
    examples_ = transformed(places, [&](std::uint32_t place) { return task_.data.examples[place]; });
    task_.progress.allows([&] {
      if (refiner_) steps_ = refiner_->refine(kept_[above].clause, examples_, {});
      if (!refiner_ || steps_.empty()) return;
      const Coverage& coverage = coverage_.emplace(
          task_.engine.cover(refiner_->queries_for(kept_[above].clause, steps_), examples_));
      rows = transformed(indices<std::uint32_t>(steps_.size()),
                         [&](std::uint32_t at) { return TestRow{at, coverage.bits(at)}; });
    });
    return rows;
  }

  std::uint32_t keep(const TestRow& chosen) override {
    const TermTable& terms = task_.terms;
    const Step& step = steps_[chosen.test];
    const Kept& parent = kept_[above_];
    const auto needed = parts_of(terms, parent.clause, task_.bias.keys)
                            .linked_to(parent.clause.goals, variables_of(terms, step.goals));
    Kept kept{parent.clause.after(step), {}, {}, selected(examples_, chosen.bits)};
    for (const TermId goal : parent.unsaid)
      (contains(needed, goal) ? kept.test : kept.unsaid).push_back(goal);
    append(kept.test, step.goals);
    kept_.push_back(std::move(kept));
    return static_cast<std::uint32_t>(kept_.size() - 1);
  }

  void note_leaf(std::size_t examples) override {
    task_.progress.report(ratio(done_ += examples, task_.data.examples.size()));
  }

  // With the counts of the examples that come to each.
  void add_nodes(const Ensemble::Member& grown, const ExampleList& examples,
                 std::vector<Tree::Node>& nodes) const {
    const Ensemble::Node place = grown.nodes[nodes.size()];
    Tree::Node& node = nodes.emplace_back(task_.data.leaf_for(examples));
    if (place.is_leaf()) return;
    const Kept& kept = kept_[place.test];
    node.test = task_.terms.terms(kept.test);
    node.yes = nodes.size();
    node.no = place.next;
    add_nodes(grown, kept.covered, nodes);
    add_nodes(grown, without(examples, kept.covered), nodes);
  }

 private:
  struct Kept {
    // With all the yes-branches above it.
    Clause clause;
    // The goals of the language's root that neither it nor a test above it has needed.
    Clause::Goals unsaid;
    Clause::Goals test = {};
    ExampleList covered = {};
  };

  const Task& task_;
  std::optional<Refiner> refiner_;
  std::vector<Kept> kept_{{task_.bias.start, task_.bias.start.goals}};
  // The examples that have reached a leaf.
  std::size_t done_ = 0;
  // Of the last node.
  std::uint32_t above_ = 0;
  ExampleList examples_;
  std::vector<Step> steps_;
  std::optional<Coverage> coverage_;
};

void tidy_subtree(std::vector<Tree::Node>& nodes, std::size_t place, Tidier tidier) {
  Tree::Node& node = nodes[place];
  if (node.is_leaf()) return;
  tidy_subtree(nodes, node.no, tidier);
  std::vector<Term> later;
  for (std::size_t below = node.yes; below < node.no; ++below) append(later, nodes[below].test);
  node.test = tidier.tidy(node.test, later);
  tidy_subtree(nodes, node.yes, std::move(tidier));
}

}  // namespace

Model fit_tree(const Task& task) {
  const Dataset& data = task.data;
  const Settings& settings = task.settings;
  const Bias bias = task.bias_with_features();
  const Task with_features = task.with(bias);
  Refinements tests(with_features);
  std::vector<Tree::Node> nodes;
  const auto grow = [&](Criterion&& criterion) {
    const std::size_t usual_cases = task.has_features() ? cases_for_features(data.examples.size()) : 2;
    const Growth growth{criterion, settings.minimal_cases.value_or(usual_cases),
                        settings.max_depth.value_or(SIZE_MAX), &tests};
    tests.add_nodes(grow_tree(growth, first_bits(data.examples.size())).tree, data.examples, nodes);
  };
  if (data.is_regression()) {
    grow(GradientCriterion({derivatives_at(data, 0)}, settings.ftest));
  } else {
    data.weight_of.empty() ? grow(EntropyCriterion(ClassLabels(data), settings.heuristic, settings.accuracy))
                           : grow(WeightedEntropyCriterion(data, settings.heuristic, settings.accuracy));
    nodes = prune(nodes, settings);
  }
  if (settings.table_tests) tidy_subtree(nodes, 0, Tidier(data.target.head));
  return Tree(data.target, std::move(nodes));
}

}  // namespace hotpack::learn
