// What the programs of all saved models have in common.
#pragma once

#include "hotpack/tree.hpp"

namespace hotpack::tree {

// The facts hotpack_format/2 and hotpack_target/3, and all else that the target holds.
std::string opening_facts(std::string_view kind, const Tree::Target& target);

// A term of the model as its program has it: with text in the data's quotes.
Term as_saved(const Term& term, const Tree::Target& target);
// Likewise a test or a rule, whose goals also get their bounds on depth. It is a line.
std::string saved_clause(const Term& clause, const Tree::Target& target);

// With a directive in front if they, or the data, have strings, so that every dialect reads them alike.
std::string with_strings_declared(std::string clauses, const Tree::Target& target);

// Takes a program apart. All of it throws InputError, at the clause that is being read.
class ProgramChecks {
 public:
  // `kind` is what the program should be: "tree", "ensemble" or "set of rules".
  ProgramChecks(std::string_view kind, const std::string& name) : kind_(kind), start_{name}, at_(start_) {}

  void move_to(const Place& place) { at_ = place; }
  void move_to_start() { at_ = start_; }
  const Place& start() const { return start_; }

  [[noreturn]] void expected(const std::string& what) const;
  void require(bool holds, const std::string& what) const {
    if (!holds) expected(what);
  }
  void check_version(const SourceTerm& format, int latest) const;
  std::size_t count(const Term& term) const;
  double number(const Term& term) const;
  std::vector<Term> items(const Term& term) const;

  // Returns whether the clause is a part of the target, and so no other reader's.
  bool read_target(const SourceTerm& clause);
  // What read_target has been given.
  Tree::Target target() const;
  // Of a body that saved_clause has written.
  std::vector<Term> goals(const Term& body) const;

 private:
  void read_target_fact(const Term& fact);
  bool read_declaration(const Term& fact, Tree::Target& target) const;
  std::pair<std::string, std::size_t> predicate(const Term& indicator) const;
  bool read_background(const Term& clause, Tree::Target& target);

  std::string_view kind_;
  Place start_;
  Place at_;
  std::optional<Tree::Target> target_;
  bool is_in_background_ = false;
};

// From all the clauses of a program.
Tree tree_from(std::vector<SourceTerm> clauses, const std::string& name);

}  // namespace hotpack::tree
