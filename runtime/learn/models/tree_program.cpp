// A tree as a Prolog program, and back.
#include "runtime/learn/models/saved_program.hpp"

namespace hotpack {
namespace learn {
namespace {

constexpr const char* kTreeComment = R"(% A decision tree learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.)";
constexpr const char* kTreeDirectives =
    ":- discontiguous(hotpack_node/4).\n:- discontiguous(hotpack_test/2).\n";

constexpr const char* kTreeInterpreter = R"(
hotpack_predict(Example, Prediction) :- hotpack_descend(1, Example, Prediction).

% A test that raises an error takes the no-branch.
hotpack_descend(Node, Example, Prediction) :-
    hotpack_node(Node, Branches, Here, _),
    !,
    (   Branches = test(_, Yes, No)
    ->  (   \+ \+ catch(hotpack_test(Node, Example), _, fail)
        ->  hotpack_descend(Yes, Example, Prediction)
        ;   hotpack_descend(No, Example, Prediction)
        )
    ;   Prediction = Here
    ).
)";

class TreeReader final : public ProgramReader {
  void read_own(const Term& clause) override {
    if (clause.is("hotpack_node", 4)) read_node(clause);
    if (clause.is("hotpack_shares", 2)) {
      require(count(clause[0]) - 1 < nodes_.size(), "each node before its shares");
      nodes_[count(clause[0]) - 1].shares = numbers(clause[1]);
    }
    if (clause.is(":-", 2) && clause[0].is("hotpack_test", 2)) read_test(clause);
  }

  void read_node(const Term& fact) {
    require(count(fact[0]) == nodes_.size() + 1, fmt::format("node {}", nodes_.size() + 1));
    require(fact[1].is("leaf", 0) || fact[1].is("test", 3), "leaf or test(Goals, Yes, No)");
    Tree::Node& node = nodes_.emplace_back(Tree::Node{.prediction = fact[2]});
    if (fact[1].is("test", 3)) {
      awaited_.emplace(nodes_.size() - 1, count(fact[1][0]));
      node.yes = count(fact[1][1]) - 1;
      node.no = count(fact[1][2]) - 1;
    }
    if (fact[3].is("spread", 2)) {
      node.examples = count(fact[3][0]);
      node.deviation = number(fact[3][1]);
      return;
    }
    for (const Term& item : items(fact[3])) node.examples += node.counts.emplace_back(count(item));
  }

  void read_test(const Term& clause) {
    const std::size_t node = count(clause[0][0]) - 1;
    require(awaited_.contains(node), "one clause for each test, after its node");
    const std::size_t size = awaited_.extract(node).mapped();
    const std::vector<Term> body = goals(clause[1]);
    require(size > 0 && size <= body.size(), fmt::format("a test of {} goals", size));
    append(nodes_[node].test, std::span(body).last(size));
    tests_[node] = {clause, place()};
  }

  Model assemble() override {
    if (!awaited_.empty())
      fail(fmt::format("a clause of hotpack_test/2 for node {}", awaited_.begin()->first + 1));
    Tree tree(target(), std::move(nodes_));
    // After an edit, another Prolog and hotpack must still mean the same by the file.
    const std::vector<std::vector<Term>> bodies = whole_tests(tree);
    for (const auto& [node, test] : tests_) {
      const Term head = head_of_test(node, target());
      if (test.term[0] != head || goals(test.term[1]) != bodies[node])
        throw_at(test.place, "this test does not continue those above it: expected {} :- {}", head.text(),
                 goals_text(bodies[node]));
    }
    return tree;
  }

  std::vector<Tree::Node> nodes_;
  // By the place of a node: the number of its goals until its clause has come, and then that clause.
  std::map<std::size_t, std::size_t> awaited_;
  std::map<std::size_t, SourceTerm> tests_;
};

}  // namespace

std::unique_ptr<ProgramReader> tree_reader() { return std::make_unique<TreeReader>(); }

}  // namespace learn

std::string Tree::program() const {
  std::string clauses =
      "\n% hotpack_node(Number, leaf or test(NewGoals, Yes, No), Prediction, TrainingExamples)\n";
  const std::vector<std::vector<Term>> bodies = learn::whole_tests(*this);
  std::string shares;
  for (std::size_t place = 0; place < nodes_.size(); ++place) {
    const Node& node = nodes_[place];
    if (!node.shares.empty())
      shares += fmt::format("hotpack_shares({}, {}).\n", place + 1,
                            Term::list(transformed(node.shares, learn::number_term)).text());
    clauses += fmt::format(
        "hotpack_node({}, {}, {}, {}).\n", place + 1,
        node.is_leaf() ? "leaf"
                       : fmt::format("test({}, {}, {})", node.test.size(), node.yes + 1, node.no + 1),
        learn::as_saved(node.prediction, target_).argument_text(),
        is_regression() ? fmt::format("spread({}, {})", node.examples, Term::floating(node.deviation).text())
                        : fmt::format("[{}]", fmt::join(node.counts, ", ")));
    if (!node.is_leaf())
      clauses +=
          learn::saved_clause(Term::clause(learn::head_of_test(place, target_), bodies[place]), target_);
  }
  const bool has_shares = !shares.empty();
  if (has_shares) clauses += "\n% hotpack_shares(Node, WeightOfEachClass)\n" + shares;
  return learn::program_of(target_, {"tree", learn::kTreeComment, clauses, learn::kTreeInterpreter,
                                     learn::kTreeDirectives, has_shares ? kFormatVersion : 1});
}

}  // namespace hotpack
