// Which tests a tree may have: ACE's and Aleph's declarations in one form.
#pragma once

#include "runtime/learn/data/dataset.hpp"

namespace hotpack::learn {

// A variable of a mode's goals, and what may take its place.
struct PlaceMarker {
  enum class Kind : std::uint8_t {
    // A variable: one that the path has, a new one, or either.
    Old,
    New,
    Either,
    // A constant: one of `values`, one found by calling the goals, or one that the generator gives.
    Listed,
    Found,
    Generated,
  };

  // With a number after it, the name of one that the user did not name.
  static constexpr std::string_view kUnnamed = "_Slot";

  std::string name;
  Kind kind;
  // One for each typed argument that it is. Types that share a variable must be the same.
  std::vector<Term> types = {};
  std::vector<Term> values = {};
  // Marked with a backslash. It differs from all the other variables that could have its type.
  bool is_distinct = false;

  bool is_constant() const { return kind >= Kind::Listed; }
};

// #(Examples * PerExample * Pattern: Goal, ...)
struct Generator {
  std::size_t examples;
  std::size_t per_example;
  Term pattern;
  Term goal;
};

// A column of a table as the examples reach it: the variable's values in the solutions of the query.
struct ReachedColumn {
  Term variable;
  Term query;
  // Those of its join, and of the column in its table.
  std::pair<std::size_t, std::size_t> places;
};

struct ColumnUse {
  enum class Kind : std::uint8_t { Equal, Above, AtMost };

  // A place in Language::columns.
  std::size_t column;
  Kind kind;
};

struct RefinementMode {
  Place place;
  std::vector<Term> goals = {};
  std::vector<PlaceMarker> markers = {};
  std::optional<Generator> generator = {};
  // Its declaration, which is several modes if its predicates have several types;
  // and how often a path may use that.
  std::size_t declaration = 0;
  std::size_t most_uses = SIZE_MAX;
  // Of Aleph's: how many solutions a bottom clause takes, and the place of its determination.
  std::size_t recall = SIZE_MAX;
  std::size_t determination = 0;
  // How many of its goals only keep out missing values and later rows. They do not count towards a length.
  std::size_t guards = 0;
  // Of a mode that follows a schema: the constants of its last marker are to be drawn from this column.
  std::optional<ColumnUse> column = {};
};

// After goals like `after`, a test may go on at once: with `next`, or if there is none,
// with any mode that takes one of the variables `uses`.
struct Lookahead {
  std::vector<Term> after;
  std::vector<RefinementMode> next;
  std::vector<Term> uses = {};
};

struct Language {
  std::vector<RefinementMode> modes;
  std::vector<Lookahead> lookaheads;
  std::size_t declarations = 0;
  // Goals that every test may build on, as if the path began with them, and the variables that they bring in.
  // Those are named by tree::variable_at, and numbered on from the keys.
  std::vector<Term> root = {};
  std::vector<TypedVariable> root_variables = {};
  // Aleph's modes for the target itself, which only rules can call.
  std::vector<RefinementMode> recursive_modes = {};
  std::vector<ReachedColumn> columns = {};
  // Key = #, for each of Dataset::constant_keys. Its first marker is the key.
  std::optional<RefinementMode> head_constant = {};
};

// What names an unknown predicate is left out, with a warning. Throws InputError.
Language read_language(const KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                       Purpose purpose, const Warn& warn);

// The goal with the keys put where its types say they go.
Term with_keys(const Term& goals, const Settings& settings, std::span<const TypedVariable> keys,
               std::span<const Term> keep);

}  // namespace hotpack::learn
