// The language of hypotheses, in one form whichever system's declarations it was read from.
#pragma once

#include "runtime/learn/dataset/dataset.hpp"
#include "runtime/learn/hypothesis/packed_body.hpp"

namespace hotpack::learn {

// A variable of a mode, and what may take its place.
struct Slot {
  enum class Kind : std::uint8_t {
    // A variable: one that the clause has, a new one, or either.
    Input,
    Output,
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
  std::vector<TermId> types = {};
  std::vector<TermId> values = {};
  // Marked with a backslash. It differs from all the other variables that could have its type.
  bool is_distinct = false;
  // Its place among the mode's names.
  std::size_t number = 0;

  bool is_constant() const { return kind >= Kind::Listed; }
  bool is_local() const { return type() == TermTable::kLocal; }
  TermId type() const { return types.empty() ? TermTable::kAnonymous : types.front(); }
};

// An unknown type is `_`, and goes with any other.
inline bool types_agree(TermId one, TermId other) {
  return one == other || one == TermTable::kAnonymous || other == TermTable::kAnonymous;
}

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

  // A place in Bias::columns.
  std::size_t column;
  Kind kind;
};

// What a mode calls, if it is one goal with a slot for each argument, as Popper's are.
struct Callee {
  // A Table has only ground facts, so any argument may be unbound. A Constant is true of its own name.
  enum class Kind : std::uint8_t { Table, Rules, Constant, Target };

  std::string name;
  Kind kind = Kind::Table;
  // The places of the slots that are inputs.
  Mask inputs = 0;
  // Whether it has no direction, and may fail only because an argument is unbound.
  bool is_impure = false;
  std::size_t facts = 0;
};

struct Mode {
  Place place;
  // With the names of the slots in them.
  std::vector<Term> literals = {};
  std::vector<Slot> slots = {};
  std::optional<Generator> generator = {};
  // How many variables the types have. They are numbered apart.
  std::size_t type_variables = 0;
  // Its declaration, which gives one mode for each typing; and how often a clause may use that.
  std::uint32_t declaration = 0;
  std::size_t most_uses = SIZE_MAX;
  // Of Aleph's: how many solutions a bottom clause takes, and the place of its determination.
  std::size_t recall = SIZE_MAX;
  std::size_t determination = 0;
  // Whether it calls the target, which only rules can.
  bool is_recursive = false;
  // How many of its goals only keep out missing values and later rows. They do not count towards a length.
  std::size_t guards = 0;
  bool follows_schema = false;
  // Of one that does: the constants of its last slot are to be drawn from this column.
  std::optional<ColumnUse> column = {};
  Callee callee = {};
  // By number: the names of its variables. And the literals, with those numbers.
  std::vector<std::string> names = {};
  TermIds goals = {};

  // Fills in the last two. In a lookahead, the variables of the goals that it follows are the first names.
  void number_variables(TermTable& terms, std::vector<std::string> first_names = {}) try {
    names = std::move(first_names);
    for (Slot& slot : slots) slot.number = index_adding(names, slot.name);
    goals.clear();
    for (const Term& literal : literals) goals.push_back(terms.add(literal, names));
  } catch (const Error& error) {
    throw InputError(place, error.what());
  }
  std::size_t arity() const { return slots.size(); }
  // The place of the slot that a term of its literals is, or else arity().
  std::size_t slot_of(const Term& term) const {
    return term.is_variable() ? index_of(slots, term.name(), &Slot::name) : arity();
  }
};

// After goals like `after`, a test may go on at once: with `next`, or if there is none, with any mode that
// takes one of the variables `uses`.
struct Lookahead {
  std::vector<std::string> names = {};
  std::vector<TermId> after = {};
  std::vector<std::size_t> uses = {};
  std::vector<Mode> next = {};
};

class Constraints;

struct Bias {
  // What every hypothesis begins with: the head, whose variables are the first `keys`, and ACE's root.
  Clause start;
  std::size_t keys = 0;
  // In Popper's language, a recursive one is the last.
  std::vector<Mode> modes;
  std::vector<Lookahead> lookaheads;
  // The forms that the head of a rule may have. The last fits every example.
  std::vector<Mode> heads;
  // Key = #, for each of Dataset::constant_keys. Its first slot is the key.
  std::optional<Mode> head_constant;
  std::vector<ReachedColumn> columns;
  // By declaration: whether a clause may use it only so often.
  std::vector<bool> is_counted;

  // The rest is what only Popper's bias declares.
  bool repeats_variables = true;
  std::size_t max_vars = SIZE_MAX;
  std::size_t max_body = SIZE_MAX;
  // Of the programs that Popper generates, and shows to the constraints. It joins any number of those.
  std::size_t max_clauses = SIZE_MAX;
  // What the user gave for that.
  std::optional<std::size_t> named_max_clauses;
  bool has_directions = false;
  // Whether each variable of the head must occur in the body.
  bool is_datalog = false;
  // Whether the search can follow all that was declared. Predicate invention, for one, is left out.
  bool is_honoured = true;
  // They refer to this bias.
  std::shared_ptr<Constraints> constraints;

  void declare(Mode& mode) {
    mode.declaration = static_cast<std::uint32_t>(is_counted.size());
    is_counted.push_back(mode.most_uses != SIZE_MAX);
  }
  bool has_recursion() const { return std::ranges::any_of(std::views::reverse(modes), &Mode::is_recursive); }
  const Callee& callee(Literal literal) const { return modes[literal.mode()].callee; }
  bool is_recursive(Literal literal) const { return modes[literal.mode()].is_recursive; }
  bool is_recursive(std::span<const Literal> body) const {
    return std::ranges::any_of(body, [&](Literal literal) { return is_recursive(literal); });
  }

  // By variable.
  using Types = std::array<TermId, Literal::kMaxVariables>;
  Types types_in(std::span<const Literal> body) const {
    Types types{};
    std::ranges::copy(start.types, types.begin());
    for (const Literal literal : body) {
      for (const Slot& slot : modes[literal.mode()].slots) {
        if (slot.type() != TermTable::kAnonymous) types[literal[slot.number]] = slot.type();
      }
    }
    return types;
  }
};

// There is a reader for each source. All throw InputError.

// ACE's rmodes, lookaheads and root, and the modes of Aleph and BoostSRL. What names an unknown predicate is
// left out, with a warning.
void read_modes(const Problem& problem, Purpose purpose, Bias& bias);
// Popper's bias.pl.
void read_popper_bias(const Problem& problem, Bias& bias);
// A schema, along the joins of table_join/3. Each mode goes to one row, and asks one thing of it. Its
// constants are still to be found.
void read_table_modes(const Problem& problem, Bias& bias);
// The data itself. It gives the text of an ACE settings file. The facts must have the target's schema.
std::string derive_language(const Problem& problem);
// Its table_rule/1 for each background rule that takes a key, and can see neither labels nor later rows. It
// warns of those that could.
std::string rules_for_tables(const Problem& problem, const std::set<std::string>& hidden);
// Its part for facts without names. It leaves out those that are `hidden`, and any that states the class.
std::string modes_of_facts(const Problem& problem, const std::set<std::string>& hidden);
// The schema that it would follow. The data may have no examples.
Schema schema_for_language(const Problem& problem);

}  // namespace hotpack::learn
