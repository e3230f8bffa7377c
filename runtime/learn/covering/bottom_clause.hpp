// The bottom clause of an example: all that Aleph's modes let a clause say about it. Equal values of one
// type have become one variable.
#pragma once

#include "runtime/learn/language/language.hpp"
#include "runtime/learn/rules/rule_task.hpp"

namespace hotpack::learn {

struct BottomClause {
  using Numbers = absl::InlinedVector<std::uint32_t, 4>;

  struct Literal {
    TermId goal = 0;
    // Variables. The head's outputs are those that the example gives, and its inputs those that the body
    // must find.
    Numbers inputs = {};
    Numbers outputs = {};
    bool is_recursive = false;
  };

  // The head is the first. Model blocks have none, and there it is `_`.
  std::vector<Literal> literals;
  std::size_t variables = 0;
};

class Saturator {
 public:
  // Throws InputError.
  Saturator(const RuleTask& task, const Language& language, TermTable& terms);

  BottomClause saturate(ExampleNumber seed);

 private:
  // The variables of its pattern are numbered as its markers.
  struct Mode {
    TermId pattern;
    std::vector<PlaceMarker::Kind> kinds = {};
    // Unknown ones are `_`, and go with any other.
    TermIds types = {};
    std::size_t recall = SIZE_MAX;
    bool is_recursive = false;
  };
  class Saturation;

  Mode numbered(const RefinementMode& declared, const Term& literal);

  const RuleTask& task_;
  TermTable& terms_;
  // The last fits every example.
  std::vector<Mode> heads_;
  std::vector<Mode> modes_;
};

}  // namespace hotpack::learn
