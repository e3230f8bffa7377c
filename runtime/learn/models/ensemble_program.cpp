#include "runtime/learn/models/ensemble_program.hpp"

#include <fmt/format.h>

#include <cmath>

namespace hotpack {
namespace {

constexpr std::string_view kEnsemblePreamble =
    R"(% An ensemble of decision trees learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.
% hotpack_probabilities(Example, Pairs) gives Class-Probability for each class.

:- encoding(utf8).
:- style_check(-singleton).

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
  std::string text = "[";
  for (const double value : values) text += (text.size() > 1 ? "," : "") + number_text(value);
  return text + ']';
}

std::string summary_text(const Ensemble& ensemble, const Ensemble::Summary& summary) {
  return ensemble.is_regression() ? fmt::format("mean({}, {})", summary.examples, number_text(summary.mean))
                                  : fmt::format("[{}]", fmt::join(summary.counts, ", "));
}

void write_subtree(std::string& text, const Ensemble::Member& tree, std::size_t place, std::size_t outputs) {
  const Ensemble::Node node = tree.nodes[place];
  if (node.is_leaf()) {
    text += numbers_text(std::span(tree.values).subspan(node.next, outputs));
    return;
  }
  text += fmt::format("if({},", node.test + 1);
  write_subtree(text, tree, place + 1, outputs);
  text += ',';
  write_subtree(text, tree, node.next, outputs);
  text += ')';
}

}  // namespace

std::string Ensemble::program() const {
  std::string clauses = tree::opening_facts("ensemble", target());
  clauses += fmt::format(
      "\n% hotpack_ensemble(Method, Tests, Trees, Base, TrainingExamples)\n"
      "hotpack_ensemble({}, {}, {}, {}, {}).\n\n",
      kMethodNames[static_cast<std::size_t>(method())], tests().size(), trees().size(), numbers_text(base()),
      summary_text(*this, training()));
  std::string ratings = "\n% hotpack_importance(Test, Share, TrainingExamplesCovered)\n";
  for (std::size_t place = 0; place < tests().size(); ++place) {
    const Test& test = tests()[place];
    const Term head = Term::compound("hotpack_test", {Term::integer(static_cast<std::int64_t>(place) + 1),
                                                      target().head.value_or(Term::variable())});
    clauses += tree::saved_clause(Term::clause(head, test.goals), target());
    ratings += fmt::format("hotpack_importance({}, {}, {}).\n", place + 1, number_text(test.importance),
                           summary_text(*this, test.covered));
  }
  std::string program =
      fmt::format("{}{}{}\n% A tree is if(Test, Yes, No), or a leaf: a list of numbers.\n", kEnsemblePreamble,
                  tree::with_strings_declared(std::move(clauses), target()), ratings);
  for (std::size_t place = 0; place < trees().size(); ++place) {
    program += fmt::format("hotpack_tree({}, ", place + 1);
    write_subtree(program, trees()[place], 0, outputs());
    program += ").\n";
  }
  return program += kEnsembleInterpreter;
}

namespace tree {

EnsembleReader::EnsembleReader(const SourceTerm& format, const std::string& name)
    : checks_("ensemble", name) {
  checks_.check_version(format, Ensemble::kFormatVersion);
}

void EnsembleReader::read(const SourceTerm& clause) {
  const Term& term = clause.term;
  checks_.move_to(clause.place);
  const auto require_next = [&](const char* what, std::size_t done) {
    if (checks_.count(term[0]) != done + 1) checks_.expected(fmt::format("{} {}", what, done + 1));
  };
  if (checks_.read_target(clause)) {
    if (term.is("hotpack_target", 3)) parts_.target = checks_.target();
  } else if (term.is("hotpack_ensemble", 5)) {
    read_header(term);
  } else if (term.is(":-", 2) && term[0].is("hotpack_test", 2)) {
    read_test(term);
  } else if (term.is("hotpack_importance", 3)) {
    require_next("the importance of test", rated_);
    checks_.require(rated_ < parts_.tests.size(), "each test before its importance");
    Ensemble::Test& test = parts_.tests[rated_++];
    test.importance = checks_.number(term[1]);
    test.covered = summary(term[2]);
  } else if (term.is("hotpack_tree", 2)) {
    require_next("tree", parts_.trees.size());
    read_subtree(term[1], 0, parts_.trees.emplace_back());
  }
}

void EnsembleReader::read_header(const Term& fact) {
  checks_.require(parts_.method == Method::Tree, "only one hotpack_ensemble/5");
  checks_.require(fact[0].is("forest", 0) || fact[0].is("boost", 0), "forest or boost");
  parts_.method = fact[0].is("forest", 0) ? Method::Forest : Method::Boost;
  tests_ = checks_.count(fact[1]);
  trees_ = checks_.count(fact[2]);
  for (const Term& item : checks_.items(fact[3])) parts_.base.push_back(checks_.number(item));
  parts_.training = summary(fact[4]);
}

void EnsembleReader::read_test(const Term& clause) {
  // After an edit, another Prolog and hotpack must still mean the same by the file.
  const Term head = parts_.target.head.value_or(Term::variable());
  if (checks_.count(clause[0][0]) != parts_.tests.size() + 1 || clause[0][1] != head)
    checks_.expected(fmt::format("hotpack_test({}, {})", parts_.tests.size() + 1, head.argument_text()));
  parts_.tests.push_back({checks_.goals(clause[1])});
}

Ensemble::Summary EnsembleReader::summary(const Term& term) const {
  if (term.is("mean", 2)) return {.examples = checks_.count(term[0]), .mean = checks_.number(term[1])};
  Ensemble::Summary summary;
  for (const Term& item : checks_.items(term))
    summary.examples += summary.counts.emplace_back(checks_.count(item));
  return summary;
}

void EnsembleReader::read_subtree(const Term& term, std::size_t depth, Ensemble::Member& tree) const {
  if (!term.is("if", 3)) {
    tree.nodes.push_back({.next = static_cast<std::uint32_t>(tree.values.size())});
    for (const Term& item : checks_.items(term)) tree.values.push_back(checks_.number(item));
    return;
  }
  if (depth == Tree::kMaxDepth) checks_.expected(fmt::format("a tree at most {} tests deep", depth));
  const std::size_t test = checks_.count(term[0]);
  if (test == 0 || test > parts_.tests.size())
    checks_.expected(fmt::format("a test from 1 to {}, found {}", parts_.tests.size(), test));
  const std::size_t here = tree.nodes.size();
  tree.nodes.push_back({.test = static_cast<std::uint32_t>(test - 1)});
  read_subtree(term[1], depth + 1, tree);
  tree.nodes[here].next = static_cast<std::uint32_t>(tree.nodes.size());
  read_subtree(term[2], depth + 1, tree);
}

Ensemble EnsembleReader::finish() {
  checks_.move_to_start();
  parts_.target = checks_.target();
  checks_.require(parts_.method != Method::Tree, "hotpack_ensemble/5");
  checks_.require(parts_.tests.size() == tests_ && rated_ == tests_,
                  fmt::format("{} tests, each with its importance", tests_));
  checks_.require(parts_.trees.size() == trees_,
                  fmt::format("{} trees, found {}", trees_, parts_.trees.size()));
  try {
    return Ensemble(std::move(parts_));
  } catch (const Error& error) {
    throw InputError(checks_.start(), error.what());
  }
}

}  // namespace tree
}  // namespace hotpack
