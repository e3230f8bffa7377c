// A tree as a Prolog program, and back. docs/learning.md describes the format.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "runtime/base/files/whole_file.hpp"
#include "runtime/learn/models/labels.hpp"
#include "runtime/learn/models/path.hpp"
#include "runtime/learn/models/program_parts.hpp"

namespace hotpack {
namespace {

constexpr std::string_view kPreamble = R"(% A decision tree learned by hotpack. With the data loaded,
% hotpack_predict(Example, Prediction) applies it, and so does `hotpack predict`.

:- encoding(utf8).
:- style_check(-singleton).
:- discontiguous(hotpack_node/4).
:- discontiguous(hotpack_test/2).

)";

constexpr std::string_view kInterpreter = R"(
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

// Calls `visit(place, path)` for each node, in order.
template <typename Visit>
void for_each_node(const Tree& tree, std::size_t place, const tree::Path& path, const Visit& visit) {
  visit(place, path);
  const Tree::Node& node = tree.nodes()[place];
  if (node.is_leaf()) return;
  for_each_node(tree, node.yes, path.then(node.test), visit);
  for_each_node(tree, node.no, path, visit);
}

class ProgramReader : tree::ProgramChecks {
 public:
  ProgramReader(std::vector<SourceTerm> clauses, const std::string& name)
      : ProgramChecks("tree", name), clauses_(std::move(clauses)) {}

  Tree read() {
    check_version(format(), Tree::kFormatVersion);
    for (const SourceTerm& clause : clauses_) {
      move_to(clause.place);
      if (read_target(clause)) continue;
      if (clause.term.is("hotpack_node", 4)) read_node(clause.term);
      if (clause.term.is(":-", 2) && clause.term[0].is("hotpack_test", 2)) read_test(clause);
    }
    move_to_start();
    Tree::Target about = target();
    for (const auto& [place, size] : test_sizes_) {
      require(tests_.contains(place), fmt::format("a clause of hotpack_test/2 for node {}", place + 1));
    }
    Tree tree = assemble(std::move(about));
    for_each_node(tree, 0, tree::Path(tree.target().head),
                  [&](std::size_t place, const tree::Path& path) { check_test(tree, place, path); });
    return tree;
  }

 private:
  const SourceTerm& format() const {
    const auto found = std::ranges::find_if(clauses_, [](const SourceTerm& clause) {
      return clause.term.is("hotpack_format", 2) &&
             (clause.term[0].is("tree", 0) || clause.term[0].is("ensemble", 0) ||
              clause.term[0].is("rules", 0));
    });
    if (found == clauses_.end())
      throw InputError(start(),
                       "this is not a tree saved by hotpack: it has no hotpack_format(tree, Version)");
    if (!found->term[0].is("tree", 0))
      throw InputError(found->place,
                       fmt::format("this is {} and not one tree; open it as a Model",
                                   found->term[0].is("rules", 0) ? "a set of rules" : "an ensemble"));
    return *found;
  }

  void read_node(const Term& fact) {
    require(count(fact[0]) == nodes_.size() + 1, fmt::format("node {}", nodes_.size() + 1));
    require(fact[1].is("leaf", 0) || fact[1].is("test", 3), "leaf or test(Goals, Yes, No)");
    Tree::Node& node = nodes_.emplace_back(Tree::Node{.prediction = fact[2]});
    if (fact[1].is("test", 3)) {
      test_sizes_[nodes_.size() - 1] = count(fact[1][0]);
      node.yes = count(fact[1][1]) - 1;
      node.no = count(fact[1][2]) - 1;
    }
    if (fact[3].is("spread", 2)) {
      require(fact[3][1].is_number(), "spread(Examples, Deviation)");
      node.examples = count(fact[3][0]);
      node.deviation = fact[3][1].as_double().value_or(0);
      return;
    }
    for (const Term& item : items(fact[3])) node.examples += node.counts.emplace_back(count(item));
  }

  void read_test(const SourceTerm& clause) {
    const std::size_t place = count(clause.term[0][0]) - 1;
    require(test_sizes_.contains(place) && tests_.emplace(place, &clause).second,
            "one clause for each test, after its node");
    const std::vector<Term> body = goals(clause.term[1]);
    const std::size_t size = test_sizes_[place];
    require(size > 0 && size <= body.size(), fmt::format("a test of {} goals", size));
    nodes_[place].test.assign(body.end() - static_cast<std::ptrdiff_t>(size), body.end());
  }

  Tree assemble(Tree::Target about) {
    try {
      return {std::move(about), std::move(nodes_)};
    } catch (const Error& error) {
      throw InputError(start(), error.what());
    }
  }

  // After an edit, another Prolog and hotpack must still mean the same by the file.
  void check_test(const Tree& tree, std::size_t place, const tree::Path& path) const {
    if (tree.nodes()[place].is_leaf()) return;
    const SourceTerm& clause = *tests_.at(place);
    const std::vector<Term> body = path.goals_for(tree.nodes()[place].test);
    const Term head = tree.target().head.value_or(Term::variable());
    if (clause.term[0][1] == head && goals(clause.term[1]) == body) return;
    throw InputError(
        clause.place,
        fmt::format("this test does not continue those above it: expected hotpack_test({}, {}) :- {}",
                    place + 1, head.argument_text(), tree::goals_text(body)));
  }

  std::vector<SourceTerm> clauses_;
  std::vector<Tree::Node> nodes_;
  // By the node's place.
  std::map<std::size_t, std::size_t> test_sizes_;
  std::map<std::size_t, const SourceTerm*> tests_;
};

}  // namespace

std::string Tree::program() const {
  std::string program = tree::opening_facts("tree", target_) + '\n';
  program += "% hotpack_node(Number, leaf or test(NewGoals, Yes, No), Prediction, TrainingExamples)\n";
  for_each_node(*this, 0, tree::Path(target_.head), [&](std::size_t place, const tree::Path& path) {
    const Node& node = nodes_[place];
    program += fmt::format(
        "hotpack_node({}, {}, {}, {}).\n", place + 1,
        node.is_leaf() ? "leaf"
                       : fmt::format("test({}, {}, {})", node.test.size(), node.yes + 1, node.no + 1),
        tree::as_saved(node.prediction, target_).argument_text(),
        is_regression() ? fmt::format("spread({}, {})", node.examples, Term::floating(node.deviation).text())
                        : fmt::format("[{}]", fmt::join(node.counts, ", ")));
    if (node.is_leaf()) return;
    const Term test = Term::compound("hotpack_test", {Term::integer(static_cast<std::int64_t>(place) + 1),
                                                      target_.head.value_or(Term::variable())});
    program += tree::saved_clause(Term::clause(test, path.goals_for(node.test)), target_);
  });
  return fmt::format("{}{}{}", kPreamble, tree::with_strings_declared(std::move(program), target_),
                     kInterpreter);
}

Tree tree::tree_from(std::vector<SourceTerm> clauses, const std::string& name) {
  return ProgramReader(std::move(clauses), name).read();
}

Tree Tree::parse(std::string_view program, const std::string& name) {
  return tree::tree_from(parse_terms(program, name), name);
}

Tree Tree::load(const std::string& path) { return tree::tree_from(read_terms(path), path); }

void Tree::save(const std::string& path) const { runtime::write_whole_file(path, program()); }

}  // namespace hotpack
