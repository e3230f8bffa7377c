// A saved model is a Prolog program that defines hotpack_predict/2. This is what those of all kinds share.
#pragma once

#include "runtime/learn/models/model_parts.hpp"

namespace hotpack::learn {

// What a kind of model says in its program, beside its target.
struct ProgramText {
  std::string_view kind;
  std::string_view comment;
  std::string clauses;
  // It has no terms of the user's.
  std::string ending;
  // Beside those that all kinds have.
  std::string_view directives = {};
  // Of the format that its clauses need.
  int version = 1;
};
std::string program_of(const Target& target, const ProgramText& text);

// A term of the model as its program has it: with text in the data's quotes.
Term as_saved(const Term& term, const Target& target);
// Likewise a test or a rule, whose goals also get their bounds on depth. It is a line.
std::string saved_clause(const Term& clause, const Target& target);
// As in hotpack_test(1, bongard(A, _)) for the first.
Term head_of_test(std::size_t place, const Target& target);

// It takes one clause at a time, since a whole forest as terms would be a hundred times its size. All of it
// throws InputError, at the clause that is being read.
class ProgramReader {
 public:
  virtual ~ProgramReader() = default;

  // `format` is the fact hotpack_format(Kind, Version), and `kind` what messages call such a model.
  void begin(const SourceTerm& format, std::string_view kind, int latest_version);
  void read(const SourceTerm& clause);
  Model finish();

 protected:
  // For a clause that is no part of the target.
  virtual void read_own(const Term& clause) = 0;
  // An Error that it throws is given the place of the file.
  virtual Model assemble() = 0;

  void require(bool holds, std::string_view expected) const {
    if (!holds) fail(expected);
  }
  [[noreturn]] void fail(std::string_view expected) const;
  std::size_t count(const Term& term) const;
  double number(const Term& term) const;
  std::vector<Term> items(const Term& list) const;
  std::vector<std::size_t> counts(const Term& list) const;
  std::vector<double> numbers(const Term& list) const;
  // Of a body that saved_clause has written.
  std::vector<Term> goals(const Term& body) const { return without_bounds(body, target_.depth_limit); }
  const Target& target() const { return target_; }
  const Place& place() const { return at_; }

 private:
  bool read_background(const Term& clause);
  std::pair<std::string, std::size_t> predicate(const Term& indicator) const;

  std::string_view kind_;
  Place at_;
  Target target_;
  bool has_target_ = false;
  bool is_in_background_ = false;
};

std::unique_ptr<ProgramReader> tree_reader();
std::unique_ptr<ProgramReader> ensemble_reader();
std::unique_ptr<ProgramReader> rules_reader();

}  // namespace hotpack::learn
