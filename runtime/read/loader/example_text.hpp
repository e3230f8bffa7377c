// A Prolog file of examples while it is being loaded. It is a program, as Popper's exs.pl is: its directives
// are obeyed, and pos/1 and neg/1 may have rules.
#pragma once

#include "runtime/read/examples/example_store.hpp"
#include "runtime/read/loader/prover.hpp"

namespace hotpack::runtime {

class ExampleText {
 public:
  // With `has_background`, the facts that have no label are not examples.
  ExampleText(wam::Database& database, Prover& prover, bool has_background)
      : database_(database), prover_(prover), has_background_(has_background) {}

  bool has_background() const { return has_background_; }

  // Returns whether the clause is an example, and not for the database. Throws SourceError.
  bool take(wam::StoredTerm clause, const wam::Reader& reader);
  // For a goal that may ask for the examples so far.
  void show_examples();
  // A rule may spend so many inferences on each example that it gives. Throws ClauseError.
  std::vector<Example> finish(Cell inferences);

 private:
  Cell functor_for(Label label) const { return label == Label::Positive ? positive_ : negative_; }
  bool has_clauses(Label label) const;
  void take_solutions(Label label, Cell inferences);

  wam::Database& database_;
  Prover& prover_;
  bool has_background_;
  Cell positive_ = Cell::functor(database_.atoms().intern("pos"), 1);
  Cell negative_ = Cell::functor(database_.atoms().intern("neg"), 1);
  // If the data has clauses for those, they are not this file's to add to.
  bool owns_labels_ = !has_clauses(Label::Positive) && !has_clauses(Label::Negative);
  std::vector<Example> examples_;
  // How many of them the database has been given.
  std::size_t shown_ = 0;
};

}  // namespace hotpack::runtime
