// A language with its terms in a table. A mode's variables are numbered, and each number is a slot that an
// enumeration fills.
#pragma once

#include "runtime/learn/language/language.hpp"
#include "runtime/learn/search/context.hpp"

namespace hotpack::learn {

struct Slot {
  std::uint32_t number;
  PlaceMarker::Kind kind;
  TermIds types;
  bool is_distinct;
  std::vector<TermId> values = {};
};

struct NumberedMode {
  const RefinementMode* declared;
  // By slot. In a lookahead, those of the goals that it follows come first.
  std::vector<std::string> names = {};
  TermIds goals = {};
  // In the order of the mode.
  std::vector<Slot> variables = {};
  std::vector<Slot> listed = {};
  // What its generator gives, and a term of the constants that are found by calling its goals.
  std::optional<TermId> generated = {};
  std::optional<TermId> found = {};
  // The variables of the types are numbered apart.
  std::size_t type_variables = 0;
};

struct NumberedLookahead {
  TermIds after = {};
  std::size_t slots = 0;
  std::vector<NumberedMode> next = {};
  std::vector<std::uint32_t> uses = {};
};

// It refers to the language, which must outlive it.
struct NumberedLanguage {
  // Throws InputError.
  NumberedLanguage(TermTable& terms, const Language& language, const Dataset& data);

  std::optional<TermId> head;
  // The keys, and the language's root.
  Context start;
  std::vector<NumberedMode> modes;
  std::vector<NumberedLookahead> lookaheads;
  std::optional<NumberedMode> head_constant;
  // By declaration: whether a query may use it only so often.
  std::vector<bool> is_counted;
};

}  // namespace hotpack::learn
