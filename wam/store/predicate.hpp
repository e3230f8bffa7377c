// A predicate: what a call needs, and the facts and rules that this is derived from.
#pragma once

#include <functional>
#include <optional>
#include <variant>

#include "wam/code/traits.hpp"
#include "wam/store/clause_selector.hpp"
#include "wam/store/table.hpp"

namespace hotpack::wam {

class Machine;

// A deterministic built-in. It may allocate and throw, but never collects.
using Builtin = bool (*)(Machine& machine, const Cell* arguments);

// Clauses outside all blocks belong to this model.
inline constexpr std::size_t kNoModel = 0;

// What a table keeps of an argument: each value, or only one for each value of the indexed arguments.
enum class AnswerMode : std::uint8_t { Index, Min, Max, First, Last };
inline constexpr std::string_view kAnswerModeNames[] = {"index", "min", "max", "first", "last"};
using AnswerModes = std::vector<AnswerMode>;

// The source of one predicate. Each run of ground facts is a table, whatever stands around it.
class Definition {
 public:
  explicit Definition(Cell functor) : functor_(functor) {}

  // Set if the predicate is tabled.
  std::optional<AnswerModes> modes;

  using Compile = std::function<std::unique_ptr<Clause>(const ClauseSource&)>;
  using Filter = std::function<bool(const ClauseSource&)>;
  // One that shares no memory with it. Of the clauses outside all blocks, it lacks those that `drops`, in
  // order.
  std::unique_ptr<Definition> copy(const Compile& compile, const Filter& drops = {}) const;

  void add_rule(std::unique_ptr<Clause> clause, std::size_t model);
  // Null when the order of clauses calls for add_rule instead.
  Table* table_for_fact(std::size_t model);

  using Visit = std::function<void(const ClauseSource&)>;
  // The clauses that a call sees in one model, in order.
  void for_each_clause(std::size_t model, const Visit& visit) const;
  // Those of them that are in the model's own block.
  void for_each_own_clause(std::size_t model, const Visit& visit) const;
  bool has_model_clauses() const { return model_facts_ || !model_rules_.empty(); }
  // All but the ground facts, of every model.
  void for_each_rule(const Visit& visit) const;
  // Empty unless it is a handful of rules, outside all blocks, not tabled, and nothing else.
  absl::InlinedVector<const ClauseSource*, 4> few_rules() const;
  // Of every model.
  std::size_t fact_count() const;
  bool is_empty() const { return common_.empty() && !has_model_clauses(); }
  void drop_common_clauses() { common_.clear(); }

  // Null unless one table is all there is.
  const Table* only_table() const;
  // Whether a small table has compound values. Its calls would share those, where clauses make copies.
  bool shares_small_terms() const;
  // Valid until the next call, or the next addition.
  const ClauseSelector& build_selector();

 private:
  using Part = std::variant<std::unique_ptr<Table>, std::unique_ptr<Clause>>;

  void add_clauses_for(const Table& table, ClauseSelector::Clauses& clauses);

  Cell functor_;
  std::vector<Part> common_;
  // Within a block, the rows of this table come before the block's rules.
  std::unique_ptr<Table> model_facts_;
  HashMap<std::size_t, std::vector<std::unique_ptr<Clause>>> model_rules_;

  std::vector<std::unique_ptr<Clause>> table_clauses_;
  std::optional<ClauseSelector> selector_;
};

// How a call is served.
struct Procedure {
  enum class Kind : std::uint8_t { Undefined, Rules, Table, Builtin, Control };

  Kind kind = Kind::Undefined;
  // Of rules: their place among a machine's RuleEntries.
  std::uint32_t number = 0;
  const ClauseSelector* rules = nullptr;
  const Table* table = nullptr;
  Builtin builtin = nullptr;
  // Of a control predicate; it finds its arguments in the registers.
  const Word* code = nullptr;
};

// The library sees only its own predicates, so a user's append/3 cannot break it.
enum class Module : std::uint8_t { User, Library };

struct Tabling;

struct Predicate {
  // An argument that is called, with this many more arguments.
  struct GoalArgument {
    std::size_t position;
    std::size_t extra;
  };

  explicit Predicate(Cell name_and_arity, Module owner = Module::User);
  ~Predicate();

  // A machine with its own version of some predicates sets their bits, and looks only when it meets one.
  static Word filter_bit_of(Cell functor) { return Word{1} << (((mix(0, functor.bits()) >> 32) * 62) >> 32); }
  // The other two bits say that goals may be woken, and that some have been.
  static constexpr Word kWatchingBit = Word{1} << 62;
  static constexpr Word kWokenBit = Word{1} << 63;

  // Sets the procedure. With modes, calls go to a table, and only that calls `clauses`.
  void serve_by(const Procedure& clauses, const std::optional<AnswerModes>& modes);

  void add_goal_argument(std::size_t position, std::size_t extra) {
    goal_arguments.push_back({position, extra});
    module_arguments |= Word{1} << position;
  }

  bool is_static() const { return module == Module::User && definition && !dynamic; }
  // Itself, or the library's predicate that it stands for.
  const Predicate& behaviour() const { return !definition && fallback != nullptr ? *fallback : *this; }

  Cell functor;
  Word filter_bit;
  Procedure procedure;
  // Null until a clause or a declaration is met.
  std::unique_ptr<Definition> definition;
  const Predicate* fallback = nullptr;
  std::uint32_t number = 0;
  Module module;
  bool dynamic = false;
  // It is dynamic only until a file gives it clauses.
  bool awaits_clauses = false;
  bool changed = false;
  std::unique_ptr<Tabling> tabling;
  // A bit for each argument that is read in the caller's module: a goal, a clause or a predicate's name.
  Word module_arguments = 0;

  // Of the library's: whether users see it, and whether they cannot redefine it.
  bool visible = false;
  bool core = false;
  bool has_effects = false;
  Traits traits = 0;
  std::vector<GoalArgument> goal_arguments;
  // Set until the file that defines it has been loaded.
  std::optional<std::size_t> waits_for_file;
};

struct Tabling {
  explicit Tabling(Cell functor) : clauses(functor, Module::Library) {}

  std::array<Word, 2> code = {};
  AnswerModes modes;
  Predicate clauses;
};

}  // namespace hotpack::wam
