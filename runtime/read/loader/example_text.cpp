#include "runtime/read/loader/example_text.hpp"

#include <fmt/core.h>

namespace hotpack::runtime {

bool ExampleText::has_clauses(Label label) const {
  const wam::Predicate* const known = database_.find_defined_by_user(functor_for(label));
  return known != nullptr && !known->definition->is_empty();
}

bool ExampleText::take(wam::StoredTerm clause, const wam::Reader& reader) {
  const Cell head = wam::split_clause(clause.root).head;
  const bool is_rule = head != clause.root;
  if (!head.has_functor(positive_) && !head.has_functor(negative_)) {
    if (has_background_ || (is_rule && clause.variables > 0)) return false;
    examples_.push_back(example_of(clause, Label::None, reader, database_));
  } else if (!is_rule) {
    const Label label = head.has_functor(positive_) ? Label::Positive : Label::Negative;
    examples_.push_back(example_of({head.argument(0), clause.variables}, label, reader, database_));
  } else if (owns_labels_) {
    show_examples();
    return false;
  } else {
    throw wam::SourceError(reader.place(),
                           "a rule cannot give examples here, since the data defines pos/1 or neg/1 too");
  }
  return true;
}

void ExampleText::show_examples() {
  wam::Arena arena;
  for (; owns_labels_ && shown_ < examples_.size(); ++shown_, arena.clear()) {
    const Example& example = examples_[shown_];
    if (example.label == Label::None) continue;
    prover_.commit();
    database_.add_clause({wam::make_term(arena, functor_for(example.label).name(), {example.term})},
                         wam::Module::User);
  }
}

// The facts that are still solutions keep their places, and the other solutions follow.
void ExampleText::take_solutions(Label label, Cell inferences) {
  wam::Arena arena;
  const Cell goal = wam::make_term(arena, database_.atoms().intern("$solutions_within"),
                                   {most_general_goal(arena, functor_for(label)), inferences, Cell::slot(1)});
  wam::StoredTerm solved;
  const Proof proof = prover_.solve({goal, 2}, arena, solved);
  const std::string name = database_.indicator(functor_for(label));
  if (proof.result != Proof::Result::Succeeded)
    throw wam::ClauseError(fmt::format("{} stopped while giving the examples: {}", name, proof.reason));
  if (solved.variables > 1)
    throw wam::ClauseError(fmt::format("an example must be ground, but {} gives one with a variable", name));
  std::vector<Cell> solutions;
  HashSet<Cell> is_solution;
  for (Cell rest = solved.root.argument(2); rest.is_list(); rest = rest.argument(1))
    is_solution.insert(solutions.emplace_back(database_.ground_terms().intern(rest.argument(0).argument(0))));
  std::erase_if(examples_, [&](const Example& example) {
    return example.label == label && !is_solution.contains(example.term);
  });
  for (const Example& example : examples_) {
    if (example.label == label) is_solution.erase(example.term);
  }
  for (const Cell term : solutions) {
    if (is_solution.erase(term) > 0) examples_.push_back({.term = term, .label = label});
  }
}

std::vector<Example> ExampleText::finish(Cell inferences) {
  if (!owns_labels_ || (shown_ == 0 && !has_clauses(Label::Positive) && !has_clauses(Label::Negative)))
    return std::move(examples_);
  show_examples();
  for (const Label label : {Label::Positive, Label::Negative}) database_.declare(functor_for(label));
  for (const Label label : {Label::Positive, Label::Negative}) take_solutions(label, inferences);
  // A learner must not find the labels among the facts.
  prover_.commit();
  for (const Label label : {Label::Positive, Label::Negative}) database_.drop_clauses(functor_for(label));
  return std::move(examples_);
}

}  // namespace hotpack::runtime
