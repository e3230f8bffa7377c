// A predicate: what a call needs, and the facts and rules that this is derived from.
#pragma once

#include <optional>
#include <variant>

#include "wam/store/clause_selector.hpp"
#include "wam/store/table.hpp"

namespace hotpack::wam {

class Machine;

// A deterministic built-in. It may allocate and throw, but never collects.
using Builtin = bool (*)(Machine& machine, const Cell* arguments);

// Clauses outside all blocks belong to this model.
inline constexpr std::size_t kNoModel = 0;

// The source of one predicate. Each run of ground facts is a table, whatever stands around it.
class Definition {
 public:
  explicit Definition(Cell functor) : functor_(functor) {}

  void add_rule(std::unique_ptr<Clause> clause, std::size_t model);
  // Null when the order of clauses calls for add_rule instead.
  Table* table_for_fact(std::size_t model);

  // Null unless one table is all there is.
  const Table* only_table() const;
  // Valid until the next call, or the next addition.
  const ClauseSelector& build_selector();

 private:
  using Part = std::variant<std::unique_ptr<Table>, std::unique_ptr<Clause>>;

  void add_clauses_for(const Table& table, ClauseSelector::Clauses& clauses);

  Cell functor_;
  std::vector<Part> common_;
  // Within a block, the rows of this table come before the block's rules.
  std::unique_ptr<Table> model_facts_;
  absl::flat_hash_map<std::size_t, std::vector<std::unique_ptr<Clause>>> model_rules_;

  std::vector<std::unique_ptr<Clause>> table_clauses_;
  std::optional<ClauseSelector> selector_;
};

// How a call is served.
struct Procedure {
  enum class Kind : std::uint8_t { Undefined, Rules, Table, Builtin, Control };

  Kind kind = Kind::Undefined;
  const ClauseSelector* rules = nullptr;
  const Table* table = nullptr;
  Builtin builtin = nullptr;
  // Of a control predicate; it finds its arguments in the registers.
  const Word* code = nullptr;
};

struct Predicate {
  explicit Predicate(Cell name_and_arity) : functor(name_and_arity) {}

  Cell functor;
  Procedure procedure;
  // Core predicates cannot be redefined; others of the library give way to the user's.
  bool core = false;
  bool changed = false;
  // Null until a clause or a declaration is met.
  std::unique_ptr<Definition> definition;
};

}  // namespace hotpack::wam
