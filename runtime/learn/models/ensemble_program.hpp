// An ensemble as a Prolog program, and back. docs/ensembles.md describes the format.
#pragma once

#include "hotpack/ensemble.hpp"
#include "runtime/learn/models/program_parts.hpp"

namespace hotpack::tree {

// It takes one clause at a time, since a whole forest as terms would be a hundred times its size.
class EnsembleReader {
 public:
  // `format` is the fact hotpack_format(ensemble, Version). All of it throws InputError.
  EnsembleReader(const SourceTerm& format, const std::string& name);

  void read(const SourceTerm& clause);
  Ensemble finish();

 private:
  void read_header(const Term& fact);
  void read_test(const Term& clause);
  Ensemble::Summary summary(const Term& term) const;
  void read_subtree(const Term& term, std::size_t depth, Ensemble::Member& tree) const;

  ProgramChecks checks_;
  Ensemble::Parts parts_{};
  // As the header announces them.
  std::size_t tests_ = 0;
  std::size_t trees_ = 0;
  // The tests that have their importance.
  std::size_t rated_ = 0;
};

}  // namespace hotpack::tree
