// An ensemble as a Prolog program, and back.
#include "runtime/learn/models/saved_program.hpp"

namespace hotpack {
namespace learn {
namespace {

constexpr std::string_view kEnsembleComment =
    R"(% An ensemble of decision trees learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.
% hotpack_probabilities(Example, Pairs) gives Class-Probability for each class.)";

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
    findall(Leaf, (hotpack_tree(_, Tree), hotpack_leaf(Tree, Example, Leaf)), Leaves),
    findall(Output,
            (   hotpack_item(N, Bases, Base),
                findall(Value, (hotpack_item(_, Leaves, Values), hotpack_item(N, Values, Value)), Column),
                hotpack_sum(Column, 0, Sum),
                (   Method = boost -> Output is Base + Sum
                ;   hotpack_target(_, regression, _) -> Output is Base + Sum / Trees
                ;   Output is Base * Sum
                )
            ),
            Outputs).

% A test that raises an error takes the no-branch.
hotpack_leaf(Tree, Example, Leaf) :-
    (   Tree = if(Test, Yes, No)
    ->  (   \+ \+ catch(hotpack_test(Test, Example), _, fail)
        ->  hotpack_leaf(Yes, Example, Leaf)
        ;   hotpack_leaf(No, Example, Leaf)
        )
    ;   Leaf = Tree
    ).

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

std::string subtree_text(const Ensemble::Member& tree, std::size_t place, std::size_t outputs) {
  const Ensemble::Node node = tree.nodes[place];
  if (node.is_leaf()) return numbers_text(std::span(tree.values).subspan(node.next, outputs));
  return fmt::format("if({},{},{})", node.test + 1, subtree_text(tree, place + 1, outputs),
                     subtree_text(tree, node.next, outputs));
}

class EnsembleReader final : public ProgramReader {
  void read_own(const Term& clause) override {
    if (clause.is("hotpack_ensemble", 5)) {
      read_header(clause);
    } else if (clause.is(":-", 2) && clause[0].is("hotpack_test", 2)) {
      // After an edit, another Prolog and hotpack must still mean the same by the file.
      if (const Term head = head_of_test(parts_.tests.size(), target()); clause[0] != head) fail(head.text());
      parts_.tests.push_back({goals(clause[1])});
    } else if (clause.is("hotpack_importance", 3)) {
      require(count(clause[0]) == rated_ + 1, fmt::format("the importance of test {}", rated_ + 1));
      require(rated_ < parts_.tests.size(), "each test before its importance");
      parts_.tests[rated_].importance = number(clause[1]);
      parts_.tests[rated_++].covered = summary(clause[2]);
    } else if (clause.is("hotpack_tree", 2)) {
      require(count(clause[0]) == parts_.trees.size() + 1, fmt::format("tree {}", parts_.trees.size() + 1));
      read_subtree(clause[1], 0, parts_.trees.emplace_back());
    }
  }

  void read_header(const Term& fact) {
    require(parts_.method == Method::Tree, "only one hotpack_ensemble/5");
    require(fact[0].is("forest", 0) || fact[0].is("boost", 0), "forest or boost");
    parts_.method = fact[0].is("forest", 0) ? Method::Forest : Method::Boost;
    tests_ = count(fact[1]);
    trees_ = count(fact[2]);
    for (const Term& item : items(fact[3])) parts_.base.push_back(number(item));
    parts_.training = summary(fact[4]);
  }

  Ensemble::Summary summary(const Term& term) const {
    if (term.is("mean", 2)) return {.examples = count(term[0]), .mean = number(term[1])};
    const std::vector<std::size_t> of_classes = counts(term);
    return {std::reduce(of_classes.begin(), of_classes.end()), of_classes};
  }

  void read_subtree(const Term& term, std::size_t depth, Ensemble::Member& tree) const {
    if (!term.is("if", 3)) {
      tree.nodes.push_back({.next = static_cast<std::uint32_t>(tree.values.size())});
      for (const Term& item : items(term)) tree.values.push_back(number(item));
      return;
    }
    if (depth == Tree::kMaxDepth) fail(fmt::format("a tree at most {} tests deep", depth));
    const std::size_t test = count(term[0]);
    if (test == 0 || test > parts_.tests.size())
      fail(fmt::format("a test from 1 to {}, found {}", parts_.tests.size(), test));
    const std::size_t here = tree.nodes.size();
    tree.nodes.push_back({.test = static_cast<std::uint32_t>(test - 1)});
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
  for (std::size_t place = 0; place < tests().size(); ++place) {
    const auto& [goals, importance, covered] = tests()[place];
    clauses += learn::saved_clause(Term::clause(learn::head_of_test(place, target()), goals), target());
    ending += fmt::format("hotpack_importance({}, {}, {}).\n", place + 1, learn::number_text(importance),
                          learn::summary_text(*this, covered));
  }
  ending += "\n% A tree is if(Test, Yes, No), or a leaf: a list of numbers.\n";
  for (std::size_t number = 0; const Member& tree : trees())
    ending += fmt::format("hotpack_tree({}, {}).\n", ++number, learn::subtree_text(tree, 0, outputs()));
  ending += learn::kEnsembleInterpreter;
  return learn::program_of(target(), {"ensemble", learn::kEnsembleComment, clauses, std::move(ending)});
}

}  // namespace hotpack
