// Writes heap terms and stored terms as text. With `quoted`, the text reads back as the same term.
#pragma once

#include <functional>
#include <string>

#include "wam/term/term.hpp"
#include "wam/text/syntax.hpp"

namespace hotpack::wam {

struct WriteOptions {
  bool quoted = true;
  bool ignore_ops = false;
  // Writes '$VAR'(0) as A.
  bool number_vars = false;
  // A space after each comma and around the operators of clauses and control.
  bool spacious = false;
  // Without the learners' prefix operators # and +-, which other Prologs do not have.
  bool portable = false;
  int priority = Operator::kMaxPriority;
  // Longer text ends in "...", which also stops a cyclic term.
  std::size_t max_bytes = std::size_t{1} << 30;
  // Deeper terms, and later items of a list, are written as "...". 0 is no limit.
  std::uint32_t max_depth = 0;
  // As a listing: a space after each comma, and with `number_vars`, '$VAR'('_') as _.
  bool listed = false;
  // Asked about each slot and reference before it is followed. Empty text declines.
  std::function<std::string(Cell)> variable_name = {};
  // Called after every so many steps. It may throw, to end the writing.
  std::function<void()> on_progress = {};
};

// A, B, ... Z, A1, B1, ...
std::string variable_letters(std::uint64_t number);

// A space keeps the stop from joining a symbol before it.
std::string with_full_stop(std::string term_text);

std::string write_term(Cell term, const AtomTable& atoms, const Syntax& syntax,
                       const WriteOptions& options = {});

}  // namespace hotpack::wam
