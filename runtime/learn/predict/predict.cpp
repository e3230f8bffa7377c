#include "runtime/learn/predict/predict.hpp"

#include "runtime/learn/models/model_parts.hpp"
#include "runtime/learn/predict/votes.hpp"

namespace hotpack::learn {
namespace {

// As in bongard(A) for bongard(A, _).
Term without_class(const Term& head) {
  if (head.arity() == 0) return head;
  return Term::compound(head.name(), filtered(head.arguments(), std::not_fn(is_anonymous)));
}

// The examples may be like those that the model was learned from, or lack the class, or be the key alone.
std::optional<Term> head_for(const Evaluator& engine, const Target& target, const ExampleList& examples) {
  // These throw if a number is out of range.
  engine.label(examples.front());
  engine.label(examples.back());
  const std::optional<Term>& learned = target.head;
  if (learned && engine.examples_are_models())
    throw_error("this model is for examples such as {}, and these are model blocks", learned->text());
  if (!learned && !engine.examples_are_models())
    throw Error("this model is for model blocks, and these examples are not");
  if (!learned) return std::nullopt;
  const Term first = engine.example(examples.front());
  Term head = Substitution().match(without_class(*learned), first) ? without_class(*learned) : *learned;
  if (first.arity() == 0 && learned->variables().size() == 1) head = learned->variables().front();
  require_form(engine, head, examples);
  return head;
}

Predictions predict_by_tree(Evaluator& engine, const Tree& tree, const std::optional<Term>& head,
                            const ExampleList& examples) {
  const std::vector<std::vector<Term>> tests = whole_tests(tree);
  std::vector<std::size_t> leaf_of(engine.example_count() + 1);
  // By node. They are in preorder, so each has its examples when its turn comes.
  std::vector<ExampleList> arrived(tests.size());
  arrived.front() = examples;
  for (std::size_t place = 0; place < tests.size(); ++place) {
    const ExampleList here = std::move(arrived[place]);
    const Tree::Node& node = tree.nodes()[place];
    for (const ExampleNumber example : here) leaf_of[example] = place;
    if (node.is_leaf() || here.empty()) continue;
    const Term query = query_of(head, tests[place]);
    const Coverage coverage = engine.ask({&query, 1}, here);
    engine.tally(coverage, [&](std::size_t /*only*/) { return Term(query); });
    arrived[node.yes] = coverage.covered(0);
    arrived[node.no] = without(here, arrived[node.yes]);
  }
  Predictions predictions{examples};
  for (const ExampleNumber example : examples) {
    const Tree::Node& leaf = tree.nodes()[predictions.leaves.emplace_back(leaf_of[example])];
    predictions.values.push_back(leaf.prediction);
    append(predictions.probabilities, leaf.shares);
    if (!leaf.shares.empty()) continue;
    for (const std::size_t count : leaf.counts)
      predictions.probabilities.push_back(leaf.examples > 0 ? ratio(count, leaf.examples)
                                                            : ratio(1, leaf.counts.size()));
  }
  return predictions;
}

Predictions predict_by_ensemble(Evaluator& engine, const Ensemble& ensemble, const std::optional<Term>& head,
                                const ExampleList& examples) {
  constexpr std::size_t kMostBits = std::size_t{1} << 30;
  const std::vector<Ensemble::Test>& tests = ensemble.tests();
  const bool has_numbers =
      std::ranges::any_of(tests, [](const auto& test) { return test.value.has_value(); });
  const Voters voters{ensemble.method(), ensemble.target().classes, ensemble.trees(), ensemble.base()};
  const auto queries =
      transformed(tests, [&](const Ensemble::Test& test) { return query_of(head, test.goals); });
  const auto votes_for = [&](const ExampleList& some) {
    if (has_numbers)
      return voters.vote(engine, ColumnOutcomes(engine.columns(head, tests, some), some.size()));
    const Coverage coverage = engine.ask(queries, some);
    engine.tally(coverage, [&](std::size_t at) { return queries[at]; });
    const auto row_of = [&](std::size_t at) { return coverage.bits(at); };
    return voters.vote(engine, RowOutcomes(transformed(indices(tests.size()), row_of), some.size()));
  };
  const std::size_t bits_each = (tests.size() + 1) * (has_numbers ? kWordBits : 1);
  Predictions predictions;
  for (const auto some : chunks(examples, std::max(kMostBits / bits_each, kWordBits))) {
    const Votes votes = votes_for({some.begin(), some.end()});
    for (std::size_t at = 0; at < some.size(); ++at)
      voters.add_prediction(some[at], votes.of(at), predictions);
  }
  return predictions;
}

void add_examples_from_keys(Evaluator& engine, const Target& target) {
  if (!target.head) return;
  std::unordered_set<Term> seen;
  std::vector<Term> sources = target.key_sources;
  // Facts of the target itself name examples too.
  if (engine.rules(target.head->name(), target.head->arity()).empty() && target.head->arity() > 0)
    sources.push_back(*target.head);
  for (const Term& source : sources) {
    if (!engine.is_defined(source.name(), source.arity())) continue;
    const Solutions solutions = engine.solve(without_class(*target.head), source);
    if (!solutions.reason.empty())
      throw_error("cannot find the examples: {} stopped: {}", source.text(), solutions.reason);
    for (const Term& example : solutions.found) {
      const bool lacks_key = target.schema.is_applied && example.arity() == 1 &&
                             (example[0].is("", 0) || example[0].is(Schema::kNoKey, 0));
      if (example.is_ground() && !lacks_key && seen.insert(example).second) engine.add_example(example);
    }
  }
}

}  // namespace

Predictions predict(Evaluator& engine, const Model& model, const std::vector<ExampleNumber>& examples) {
  if (examples.empty()) return {};
  const ExampleList sorted = sorted_distinct(examples);
  const std::optional<Term> head = head_for(engine, model.target(), sorted);
  Predictions all = model.tree() != nullptr    ? predict_by_tree(engine, *model.tree(), head, sorted)
                    : model.rules() != nullptr ? predict_by_rules(engine, *model.rules(), head, sorted)
                                               : predict_by_ensemble(engine, *model.ensemble(), head, sorted);
  if (sorted == examples) return all;
  const std::size_t classes = model.target().classes.size();
  Predictions in_order{examples};
  for (const ExampleNumber example : examples) {
    const std::size_t place = std::ranges::lower_bound(sorted, example) - sorted.begin();
    in_order.values.push_back(all.values[place]);
    append(in_order.probabilities, std::span(all.probabilities).subspan(place * classes, classes));
    if (!all.leaves.empty()) in_order.leaves.push_back(all.leaves[place]);
  }
  return in_order;
}

Values feature_values(Evaluator& engine, const Model& model, const std::vector<ExampleNumber>& examples) {
  const ExampleList sorted = sorted_distinct(examples);
  const std::optional<Term> head =
      sorted.empty() ? model.target().head : head_for(engine, model.target(), sorted);
  const Term truth = Term::variable("_Truth");
  const auto gives = [&](std::int64_t value) { return Term::compound("=", {truth, Term::integer(value)}); };
  const auto query_for = [&](const Model::Feature& feature) {
    if (feature.value) return value_query(head, feature.goals, *feature.value);
    const Term holds = Term::compound("->", {Term::conjunction(feature.goals), gives(1)});
    return value_query(head, std::array{Term::compound(";", {holds, gives(0)})}, truth);
  };
  return engine.values(transformed(model.features(), query_for), sorted);
}

ExampleList examples_to_predict(Evaluator& engine, const Target& target) {
  if (engine.example_count() == 0) add_examples_from_keys(engine, target);
  if (engine.example_count() == 0) throw Error("there are no examples to predict for");
  return indices<ExampleNumber>(engine.example_count(), 1);
}

}  // namespace hotpack::learn
