// One worker's abstract machine. Its registers are public because the emulator, the built-ins and the
// services of native code are all its instructions.
#pragma once

#include "gc/heap.hpp"
#include "wam/engine/lazy_compiler.hpp"
#include "wam/engine/native_services.hpp"
#include "wam/engine/outcome.hpp"
#include "wam/engine/rule_entries.hpp"
#include "wam/engine/rule_memory.hpp"
#include "wam/engine/stacks.hpp"
#include "wam/engine/value_host.hpp"
#include "wam/engine/watchers.hpp"
#include "wam/local/access.hpp"
#include "wam/pack/accumulators.hpp"
#include "wam/store/database.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::wam {

class AnswerTables;
class ClauseList;
class LocalState;
class Program;
class WorkMeter;

// Packs and their code are on the heap too, and count against no query.
inline constexpr std::size_t kRoomForPacks = std::size_t{512} << 20;

struct MachineOptions {
  Limits limits;
  std::uint64_t gc_stress = 0;
  // Unless given, the memory budget and room for packs.
  std::optional<std::size_t> heap_bytes = {};
  std::size_t native_code_bytes = gc::HeapOptions().native_capacity_bytes;
  Access access = {};
};

// Obeys a directive, such as consult(File), for a goal in the middle of a run.
class GoalLoader {
 public:
  virtual ~GoalLoader() = default;

  // It may run further goals on the machine, and collect. Throws Thrown or Interrupt.
  virtual void obey(StoredTerm directive) = 0;
};

class Machine final {
 public:
  Machine(const Database& shared, const MachineOptions& options);
  ~Machine();

  PackContext context;
  gc::Heap heap;
  Stacks stacks;
  // The WAM's A and X registers, and its B0.
  Cell* registers;
  Choice* cut_barrier = nullptr;
  // The current example, and its number if it is a model block.
  Cell example = atoms::kNil;
  Cell model = Cell::integer(kNoModel);

  // Set by whoever starts control-flow code.
  LazyCompiler* lazy_compiler = nullptr;
  PackCompiler* pack_compiler = nullptr;
  PackBranch* lazy_branch = nullptr;

  // Null unless packs may have memoised calls.
  RuleMemory* rule_memory = nullptr;
  // Null if rules stay bytecode.
  RuleCompiler* rule_compiler = nullptr;
  RuleEntries rule_entries;
  // What native code leaves for the emulator: a predicate to call, or the code to go on with after a fault.
  const Predicate* callee = nullptr;
  const Word* resume_at = nullptr;
  // Filled in by install_native_services().
  PackServices for_packs = {};
  RuleServices for_rules = {};

  const Database& database;
  // Holds the atoms that built-ins make.
  AtomScope atoms;
  // The filter bits of the predicates that this machine has its own version of, and the two about waking.
  Word local_filter = 0;
  Watchers watchers{heap, stacks};
  // Null unless goals may change the database.
  GoalLoader* loader = nullptr;
  // The solutions of each findall/3 under way.
  struct Bag {
    Arena arena;
    std::vector<StoredTerm> items;
    // With those of the bags before it.
    std::size_t cells = 0;
  };
  std::vector<Bag> bags;
  // It has no totals or logs unless a fold is running.
  Folding folding;
  // Null unless queries are being asked for values.
  ValueHost* value_host = nullptr;

  // Starts a budget and passes a safe point. The stacks must be empty.
  void start_example(Cell term, std::size_t model_number) {
    if (database_version_ != database.version()) [[unlikely]]
      follow_database();
    stacks.keep_heap();
    example = term;
    model = Cell::integer(static_cast<std::int64_t>(model_number));
    context.example_cells = term.is_struct() ? term.address() : &example;
    context.serial += PackContext::kSerialStep;
    earlier_inferences_ += inferences();
    context.fuel = budget_.start();
    if (tables_) [[unlikely]]
      limit_tables();
    if (heap.may_want_collection() && heap.wants_collection()) heap.collect();
  }
  // Undoes what a run has left behind.
  [[gnu::always_inline]] void reset() {
    stacks.reset();
    if (used_ || !atoms.empty()) [[unlikely]]
      forget_changes();
  }

  // Between jobs. The last may have ended in an exception, with the heap full of a half-made pack.
  void make_room();

  // For a run that goes on although the database has changed.
  void follow_database();
  // Throws away what belongs to the choice points from this one on, which are about to go.
  void abandon_from(const Choice* choice);

  // To be called before a variable gets an attribute, or a cut a cleanup.
  void start_watching() {
    local_filter |= Predicate::kWatchingBit;
    used_ = true;
  }
  [[gnu::always_inline]] bool has_woken() {
    return (local_filter & Predicate::kWatchingBit) != 0 && look_for_woken();
  }
  // Starts the goals that have been woken, as a call whose continuation is in place.
  const Word* run_woken();
  // Makes it look at the limits of the program after at most so many inferences.
  void end_slice_within(std::int64_t inferences) { context.fuel = budget_.shorten(context.fuel, inferences); }

  AnswerTables& tables();
  AnswerTables* tables_if_any() const { return tables_.get(); }
  // Those that this example has added count against the memory budget.
  void check_table_size() const;
  // Calls that are under way go on with the old ones.
  void forget_tables();
  // The most calls deep that a static predicate can go, for those that have been asked about.
  HashMap<const Predicate*, std::int64_t> heights;

  LocalState& local();
  // Null if nothing has needed it since the last reset.
  LocalState* local_if_any() const { return local_.get(); }
  const Syntax& syntax() const;
  // Makes calls of a dynamic predicate go to the machine's own copy, and returns that.
  ClauseList& changeable(Cell functor);
  // Null goes back to the database alone.
  void set_program(const Program* program);
  const Program* program() const { return program_; }
  // The machine's own version of a predicate, or else `shared`.
  const Predicate* find(Cell functor, const Predicate* shared) const {
    return local_filter == 0 ? shared : find_local(functor, shared);
  }
  void note_undefined(Cell functor);
  // Those that have been called since the last time, as Name/Arity.
  std::vector<std::string> take_undefined();
  // Counts memory beside the heap and the stacks against the budget, until the next reset.
  void spend_memory(std::size_t bytes);
  // For text that a goal has made, and that may be of any size.
  Cell make_atom(std::string_view text);

  // For the end of a run: writes out the files that it has left open. If that fails, so has the run.
  Outcome flush_files(Outcome outcome);

  // Why the last run ended in Outcome::Stopped.
  const Stop& stop() const { return stop_; }
  // Unwinds to the catch/3 that takes the ball. Returns the code to go on with.
  const Word* find_catcher(Cell ball);

  // Runs from the code of a NativePoint, and returns the bytecode to go on with. The caller settles the fuel.
  [[gnu::always_inline]] const Word* run_native(const Word* code) {
    const auto& point = *reinterpret_cast<const NativePoint*>(code - 1);
    return point.trampoline(this, point.function, point.number);
  }
  // For a predicate whose countdown has run out. Returns its native code, or null.
  const Word* report_hot(const Predicate& predicate);

  // Runs an action, and turns an interrupt or a lack of memory into a Stop. Returns whether it ended well.
  template <typename Action>
  bool guard(Action action) {
    try {
      action();
      return true;
    } catch (const Interrupt& interrupt) {
      stop_.cause = interrupt.cause;
      stop_.exit_status = interrupt.exit_status;
    } catch (const std::bad_alloc&) {
      stop_.cause = StopCause::Memory;
    }
    used_ = true;
    return false;
  }

  [[gnu::always_inline]] void charge(std::int64_t inferences) {
    context.fuel -= inferences;
    if (context.fuel < 0) [[unlikely]]
      refuel();
  }
  // Work on many cells or bytes costs inferences too, or a loop over large terms would take too long to stop.
  static constexpr std::int64_t kItemsPerInference = 64;
  void charge_bulk(std::size_t items) {
    if (items >= std::size_t{kItemsPerInference})
      charge(static_cast<std::int64_t>(items) / kItemsPerInference);
  }
  // For a walk that pays as it goes: adds to the count of items that it has paid for.
  void charge_more(std::size_t& count, std::size_t items) {
    charge_bulk((count % kItemsPerInference) + items);
    count += items;
  }
  // deref() for a walk, which could meet a long chain of variables at each of its steps.
  Cell follow(Cell term) {
    for (std::int64_t links = 1; term.is_ref() && *term.address() != term; term = *term.address()) {
      if (links++ % kItemsPerInference == 0) charge(1);
    }
    return term;
  }
  // For each step of the interpreter. A long row of them with no inference among them costs one.
  void charge_free_step() {
    free_steps_ = std::exchange(fuel_at_free_step_, context.fuel) == context.fuel ? free_steps_ + 1 : 0;
    if (free_steps_ == kItemsPerInference) charge(1);
  }
  void forget_free_steps() { free_steps_ = 0; }
  void refuel();
  // For a service of native code, which cannot throw: the run stops at its next look at the budget.
  void defer_stop(StopCause cause) {
    context.fuel = budget_.defer(stop_.cause = cause, context.fuel);
    used_ = true;
  }
  bool has_deferred_stop() const { return budget_.has_deferred(); }
  // As Budget's.
  bool set_trial(bool is_trial) { return budget_.set_trial(is_trial); }
  void limit_inferences(std::int64_t most) { budget_.limit_inferences(most); }
  // Likewise, but to the inference. For a run that has only just started.
  void start_with_at_most(std::int64_t most) {
    limit_inferences(most);
    context.fuel = budget_.shorten(context.fuel, most);
  }
  void poll() const { budget_.poll(); }
  // On the current example.
  std::int64_t inferences() const { return budget_.spent(context.fuel); }
  // On all examples, and those of them that were made between these two calls.
  std::int64_t total_inferences() const { return earlier_inferences_ + inferences(); }
  std::int64_t native_inferences() const { return native_inferences_; }
  void enter_native_tier() { native_inferences_ -= inferences(); }
  void leave_native_tier() { native_inferences_ += inferences(); }
  // Collects if that is due. The roots are the stacks, the first `live_registers` and `code`.
  [[gnu::always_inline]] void safe_point(std::size_t live_registers, const Word** code = nullptr) {
    if (heap.may_want_collection()) [[unlikely]]
      consider_collecting(live_registers, code);
  }
  bool is_cancelled() const { return budget_.is_cancelled(); }
  std::size_t memory_limit() const { return budget_.limits().memory_bytes; }
  // For a term that is made in one go: the heap has room for packs too, and would let it outgrow the budget.
  void check_term_size(std::size_t cells) const {
    if (cells * sizeof(Cell) > memory_limit()) throw Interrupt{StopCause::Memory};
  }
  const MachineOptions& options() const { return options_; }
  Unknown unknown() const;

  [[gnu::always_inline]] bool unify(Cell left, Cell right) {
    return unify_outermost(left, right, [this](Cell one, Cell other) { return unify_pointers(one, other); });
  }
  // It pays nothing for so many cells of the terms: those of a pattern that bytecode has instructions for.
  bool unify_prepaid(Cell left, Cell right, std::int64_t cells);
  // For the head of a query, which is free.
  bool match_example(Cell head) { return unify_prepaid(head, example, INT64_MAX); }
  bool can_unify(Cell left, Cell right);

  // A fresh heap copy of a stored term.
  Cell build(StoredTerm term);
  // These two are like store() and build(), and keep the attributes of variables.
  StoredTerm store_with_attributes(Cell term, Arena& arena, std::size_t& cells) {
    return store(watchers.has_variables() ? with_attributes(term) : term, arena, cells);
  }
  Cell build_with_attributes(StoredTerm term);
  // Those that can be reached from a term, through attributes too.
  std::vector<Cell> attributed_variables(Cell term);
  // A copy of a heap term that outlives backtracking. Adds its size to `cells`, within the memory limit.
  StoredTerm store(Cell term, Arena& arena, std::size_t& cells);

 private:
  bool look_for_woken();
  Cell with_attributes(Cell term);
  std::int64_t check_own_limits();
  void limit_tables();
  void forget_changes();
  const Predicate* find_local(Cell functor, const Predicate* shared) const;
  template <typename UnifyPointers>
  [[gnu::always_inline]] bool unify_outermost(Cell left, Cell right, UnifyPointers unify_inside) {
    left = deref(left);
    right = deref(right);
    if (left == right) return true;
    if (left.is_ref() || right.is_ref()) {
      // The younger variable refers to the older, so that backtracking leaves nothing dangling.
      if (!left.is_ref() || (right.is_ref() && right.address() > left.address())) std::swap(left, right);
      stacks.bind(left, right);
      return true;
    }
    return left.is_pointer() && left.tag() == right.tag() && unify_inside(left, right);
  }
  // These three take different pointers with the same tag.
  bool unify_pointers(Cell left, Cell right);
  bool unify_recursively(Cell left, Cell right, WorkMeter& meter);
  bool unify_by_walk(Cell left, Cell right, WorkMeter& meter);
  void consider_collecting(std::size_t live_registers, const Word** code);

  gc::Mapping register_file_;
  BudgetMeter budget_;
  std::int64_t earlier_inferences_ = 0;
  std::int64_t native_inferences_ = 0;
  std::int64_t free_steps_ = 0;
  std::int64_t fuel_at_free_step_ = 0;
  std::uint64_t database_version_ = 0;
  MachineOptions options_;
  // Whether reset() has more to do than empty the stacks.
  bool used_ = false;
  std::unique_ptr<LocalState> local_;
  std::unique_ptr<AnswerTables> tables_;
  std::vector<std::unique_ptr<AnswerTables>> forgotten_tables_;
  std::size_t earlier_table_bytes_ = 0;
  bool is_unwinding_ = false;
  const Program* program_ = nullptr;
  HashSet<std::string> undefined_;
  Cell last_undefined_;
  Stop stop_;
};

}  // namespace hotpack::wam
