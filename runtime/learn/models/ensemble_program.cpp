// An ensemble as a Prolog program, and back.
#include "runtime/learn/models/saved_program.hpp"

namespace hotpack {
namespace learn {
namespace {

constexpr std::string_view kEnsembleComment =
    R"(% An ensemble of decision trees learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.
% hotpack_probabilities(Example, Pairs) gives Class-Probability for each class.)";

constexpr std::string_view kEnsembleDirectives =
    R"(:- dynamic((hotpack_test/2, hotpack_feature/3, hotpack_importance/3)).
:- discontiguous((hotpack_test/2, hotpack_feature/3, hotpack_words/2)).
)";

constexpr std::string_view kEnsembleInterpreter = R"(
hotpack_predict(Example, Prediction) :-
    (   hotpack_target(_, regression, _)
    ->  hotpack_outputs(Example, [Prediction])
    ;   hotpack_probabilities(Example, Pairs),
        findall(P, hotpack_item(_, Pairs, _-P), Ps),
        hotpack_max(Ps, Most),
        once(hotpack_item(_, Pairs, Class-Most)),
        Prediction = Class
    ).

hotpack_probabilities(Example, Pairs) :-
    hotpack_target(_, classes(Classes), _),
    hotpack_outputs(Example, Outputs),
    (   hotpack_ensemble(boost, _, _, _, _)
    ->  hotpack_max(Outputs, Most),
        findall(Odd, (hotpack_item(_, Outputs, Output), Odd is exp(Output - Most)), Odds)
    ;   Odds = Outputs
    ),
    hotpack_sum(Odds, 0, Total),
    findall(Class-P,
            (hotpack_item(N, Classes, Class), hotpack_item(N, Odds, Share), P is Share / Total),
            Pairs).

hotpack_outputs(Example, Outputs) :-
    hotpack_ensemble(Method, _, Trees, Bases, _),
    findall(F-V, (hotpack_importance(F, _, _), once(catch(hotpack_feature(F, Example, V), _, fail))), Features),
    findall(Leaf, (hotpack_tree(_, Tree), hotpack_leaf(Tree, Example, Features, Leaf)), Leaves),
    findall(Output,
            (   hotpack_item(N, Bases, Base),
                findall(Value, (hotpack_item(_, Leaves, Values), hotpack_value(N, Values, Value)), Column),
                hotpack_sum(Column, 0, Sum),
                (   Method = boost -> Output is Base + Sum
                ;   hotpack_target(_, regression, _) -> Output is Base + Sum / Trees
                ;   Output is Base * Sum
                )
            ),
            Outputs).

hotpack_leaf(Tree, Example, Features, Leaf) :-
    (   Tree = if(Test, Yes, No)
    ->  (   hotpack_holds(Test, Example, Features)
        ->  hotpack_leaf(Yes, Example, Features, Leaf)
        ;   hotpack_leaf(No, Example, Features, Leaf)
        )
    ;   Leaf = Tree
    ).

% A test that has no solution, or raises an error, takes the no-branch.
hotpack_holds(Test, Example, Features) :-
    (   Test = (N > Bound) -> hotpack_item(_, Features, N-Value), Value > Bound
    ;   Test = (N =< Bound) -> hotpack_item(_, Features, N-Value), Value =< Bound
    ;   hotpack_item(_, Features, Test-_) -> true
    ;   \+ \+ catch(hotpack_test(Test, Example), _, fail)
    ).

hotpack_value(N, Leaf, Value) :-
    ( Leaf = [_-_|_] -> hotpack_item(_, Leaf, N-Value) ; hotpack_item(N, Leaf, Value) ).

% The data may have its own member/2 and the like.
hotpack_item(N, List, Item) :- hotpack_item(List, 1, N, Item).
hotpack_item([Item|_], N, N, Item).
hotpack_item([_|Items], At, N, Item) :- Next is At + 1, hotpack_item(Items, Next, N, Item).

hotpack_sum([], Sum, Sum).
hotpack_sum([X|Xs], Before, Sum) :- After is Before + X, hotpack_sum(Xs, After, Sum).

hotpack_max([X|Xs], Most) :- ( hotpack_max(Xs, Y), Y > X -> Most = Y ; Most = X ).
)";

// The shortest text that reads back as the same number. Prolog wants a point before an exponent.
std::string number_text(double value) {
  std::string text = fmt::format("{}", value + 0.0);
  const std::size_t exponent = text.find('e');
  if (exponent != std::string::npos && text.find('.') == std::string::npos) text.insert(exponent, ".0");
  return text;
}

std::string numbers_text(std::span<const double> values) {
  return fmt::format("[{}]", fmt::join(transformed(values, number_text), ","));
}

std::string summary_text(const Ensemble& ensemble, const Ensemble::Summary& summary) {
  return ensemble.is_regression() ? fmt::format("mean({}, {})", summary.examples, number_text(summary.mean))
                                  : fmt::format("[{}]", fmt::join(summary.counts, ", "));
}

// Of many classes, most leaves of a forest have only one.
std::string leaf_text(const Ensemble& ensemble, std::span<const double> values) {
  const auto present =
      filtered(indices(values.size()), [&](std::size_t place) { return values[place] != 0; });
  if (!has_shares(ensemble) || 2 * present.size() >= values.size()) return numbers_text(values);
  const auto pair_text = [&](std::size_t place) {
    return fmt::format("{}-{}", place + 1, number_text(values[place]));
  };
  return fmt::format("[{}]", fmt::join(transformed(present, pair_text), ","));
}

void add_subtree_text(const Ensemble& ensemble, const Ensemble::Member& tree, std::size_t place,
                      std::string& text) {
  using enum Ensemble::Cut::Kind;
  const Ensemble::Node node = tree.nodes[place];
  if (node.is_leaf()) {
    text += leaf_text(ensemble, std::span(tree.values).subspan(node.next, ensemble.outputs()));
    return;
  }
  const auto [kind, threshold] = tree.cuts.empty() ? Ensemble::Cut() : tree.cuts[place];
  text += fmt::format("if({}{},", node.test + 1,
                      kind == Holds ? "" : (kind == Above ? "> " : "=< ") + number_text(threshold));
  add_subtree_text(ensemble, tree, place + 1, text);
  add_subtree_text(ensemble, tree, node.next, text += ',');
  text += ')';
}

std::string effect_text(const Ensemble::Effect& effect) {
  return fmt::format("{}-{}", effect.value ? number_text(*effect.value) : "none",
                     numbers_text(effect.prediction));
}

Term head_of(const Ensemble::Test& test, std::size_t place, const Target& target) {
  const Term head = head_of_test(place, target);
  return test.value ? Term::compound("hotpack_feature", {head[0], head[1], *test.value}) : head;
}

class EnsembleReader final : public ProgramReader {
  void read_own(const Term& clause) override {
    if (clause.is("hotpack_ensemble", 5)) {
      read_header(clause);
    } else if (clause.is(":-", 2) &&
               (clause[0].is("hotpack_test", 2) || clause[0].is("hotpack_feature", 3))) {
      read_test(clause);
    } else if (clause.is("hotpack_words", 2)) {
      test_numbered(clause[0]).description = clause[1].name();
    } else if (clause.is("hotpack_effects", 2)) {
      for (const Term& effect : items(clause[1])) {
        require(effect.is("-", 2), "Value-Prediction, found " + effect.text());
        test_numbered(clause[0]).effects.push_back(
            {effect[0].is("none", 0) ? std::nullopt : std::optional(number(effect[0])), numbers(effect[1])});
      }
    } else if (clause.is("hotpack_importance", 3)) {
      require(count(clause[0]) == rated_ + 1, fmt::format("the importance of test {}", rated_ + 1));
      require(rated_ < parts_.tests.size(), "each test before its importance");
      parts_.tests[rated_].importance = number(clause[1]);
      parts_.tests[rated_++].covered = summary(clause[2]);
    } else if (clause.is("hotpack_tree", 2)) {
      require(count(clause[0]) == parts_.trees.size() + 1, fmt::format("tree {}", parts_.trees.size() + 1));
      sparse_leaves_.clear();
      read_subtree(clause[1], 0, parts_.trees.emplace_back());
    }
  }

  Ensemble::Test& test_numbered(const Term& term) {
    const std::size_t test = count(term);
    if (test == 0 || test > parts_.tests.size())
      fail(fmt::format("a test from 1 to {}, found {}", parts_.tests.size(), test));
    return parts_.tests[test - 1];
  }

  void read_test(const Term& clause) {
    Ensemble::Test test{goals(clause[1])};
    if (clause[0].is("hotpack_feature", 3)) test.value = clause[0][2];
    // After an edit, another Prolog and hotpack must still mean the same by the file.
    if (const Term head = head_of(test, parts_.tests.size(), target()); clause[0] != head) fail(head.text());
    parts_.tests.push_back(std::move(test));
  }

  void read_header(const Term& fact) {
    require(parts_.method == Method::Tree, "only one hotpack_ensemble/5");
    require(fact[0].is("forest", 0) || fact[0].is("boost", 0), "forest or boost");
    parts_.method = fact[0].is("forest", 0) ? Method::Forest : Method::Boost;
    tests_ = count(fact[1]);
    trees_ = count(fact[2]);
    parts_.base = numbers(fact[3]);
    parts_.training = summary(fact[4]);
  }

  Ensemble::Summary summary(const Term& term) const {
    if (term.is("mean", 2)) return {.examples = count(term[0]), .mean = number(term[1])};
    const std::vector<std::size_t> of_classes = counts(term);
    return {std::reduce(of_classes.begin(), of_classes.end()), of_classes};
  }

  // Returns the place of its values.
  std::uint32_t read_leaf(const Term& leaf, std::vector<double>& values) {
    const auto first = static_cast<std::uint32_t>(values.size());
    const std::size_t outputs = std::max<std::size_t>(target().classes.size(), 1);
    if (!leaf.is(".", 2) || !leaf[0].is("-", 2)) {
      append(values, numbers(leaf));
      require(values.size() == first + outputs, "one value for each output in each leaf");
      return first;
    }
    const auto [known, is_new] = sparse_leaves_.try_emplace(leaf, first);
    if (!is_new) return known->second;
    values.resize(first + outputs);
    for (const Term& pair : items(leaf)) {
      const std::size_t place = pair.is("-", 2) ? count(pair[0]) : 0;
      if (place == 0 || place > outputs)
        fail("Class-Share, with the number of a class, found " + pair.text());
      values[first + place - 1] += number(pair[1]);
    }
    return first;
  }

  void read_subtree(const Term& term, std::size_t depth, Ensemble::Member& tree) {
    if (!term.is("if", 3)) {
      tree.nodes.push_back({.next = read_leaf(term, tree.values)});
      if (!tree.cuts.empty()) tree.cuts.resize(tree.nodes.size());
      return;
    }
    if (depth == Tree::kMaxDepth) fail(fmt::format("a tree at most {} tests deep", depth));
    const Term& asked = term[0];
    const bool is_compared = asked.is(">", 2) || asked.is("=<", 2);
    const std::size_t here = tree.nodes.size();
    tree.nodes.push_back({.test = static_cast<std::uint32_t>(&test_numbered(is_compared ? asked[0] : asked) -
                                                             parts_.tests.data())});
    if (is_compared) {
      tree.cuts.resize(here);
      tree.cuts.push_back(
          {asked.is(">", 2) ? Ensemble::Cut::Kind::Above : Ensemble::Cut::Kind::AtMost, number(asked[1])});
    }
    read_subtree(term[1], depth + 1, tree);
    tree.nodes[here].next = static_cast<std::uint32_t>(tree.nodes.size());
    read_subtree(term[2], depth + 1, tree);
  }

  Model assemble() override {
    require(parts_.method != Method::Tree, "hotpack_ensemble/5");
    require(parts_.tests.size() == tests_ && rated_ == tests_,
            fmt::format("{} tests, each with its importance", tests_));
    require(parts_.trees.size() == trees_, fmt::format("{} trees, found {}", trees_, parts_.trees.size()));
    parts_.target = target();
    return Ensemble(std::move(parts_));
  }

  Ensemble::Parts parts_{};
  // As the header announces them.
  std::size_t tests_ = 0;
  std::size_t trees_ = 0;
  // The tests that have their importance.
  std::size_t rated_ = 0;
  // Of the tree that is being read.
  HashMap<Term, std::uint32_t, std::hash<Term>> sparse_leaves_;
};

}  // namespace

std::unique_ptr<ProgramReader> ensemble_reader() { return std::make_unique<EnsembleReader>(); }

}  // namespace learn

std::string Ensemble::program() const {
  std::string clauses = fmt::format(
      "\n% hotpack_ensemble(Method, Tests, Trees, Base, TrainingExamples)\nhotpack_ensemble({}, {}, {}, {}, "
      "{}).\n\n",
      kMethodNames[static_cast<std::size_t>(method())], tests().size(), trees().size(),
      learn::numbers_text(base()), learn::summary_text(*this, training()));
  std::string ending = "\n% hotpack_importance(Test, Share, TrainingExamplesCovered)\n";
  std::string effects;
  for (std::size_t place = 0; place < tests().size(); ++place) {
    const Test& test = tests()[place];
    clauses += learn::saved_clause(Term::clause(learn::head_of(test, place, target()), test.goals), target());
    if (!test.description.empty())
      clauses +=
          fmt::format("hotpack_words({}, {}).\n", place + 1, Term::atom(test.description).argument_text());
    ending += fmt::format("hotpack_importance({}, {}, {}).\n", place + 1, learn::number_text(test.importance),
                          learn::summary_text(*this, test.covered));
    if (!test.effects.empty())
      effects += fmt::format("hotpack_effects({}, [{}]).\n", place + 1,
                             fmt::join(transformed(test.effects, learn::effect_text), ", "));
  }
  if (!effects.empty())
    ending += "\n% hotpack_effects(Test, Pairs of a value and the mean prediction there)\n" + effects;
  ending += "\n% A tree is if(Test, Yes, No), or a leaf: a list of numbers, or of pairs Class-Share.\n";
  for (std::size_t number = 0; const Member& tree : trees()) {
    learn::add_subtree_text(*this, tree, 0, ending += fmt::format("hotpack_tree({}, ", ++number));
    ending += ").\n";
  }
  ending += learn::kEnsembleInterpreter;
  return learn::program_of(target(), {"ensemble", learn::kEnsembleComment, clauses, std::move(ending),
                                      learn::kEnsembleDirectives, kFormatVersion});
}

}  // namespace hotpack
