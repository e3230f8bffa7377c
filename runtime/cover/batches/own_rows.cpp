#include "runtime/cover/batches/own_rows.hpp"

#include <fmt/core.h>

#include "hotpack/error.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "wam/code/body.hpp"
#include "wam/code/indicator.hpp"
#include "wam/code/inline_tests.hpp"

namespace hotpack::runtime {
namespace {

using gc::Cell;

// The two variables of a pattern.
constexpr Cell kUnknownValue = Cell::slot(0);
constexpr Cell kExampleKey = Cell::slot(1);

// By variable of a clause, its pattern.
using VariablePatterns = std::vector<Cell>;

struct ByStoredTerm {
  std::size_t operator()(Cell term) const { return wam::hash_stored(term); }
  bool operator()(Cell one, Cell other) const { return wam::same_stored(one, other); }
};

bool is_small_pattern(Cell pattern) {
  constexpr std::size_t kMostCells = 2048;
  wam::TermStack cells{pattern};
  for (std::size_t at = 0; at < cells.size() && cells.size() <= kMostCells; ++at) {
    const std::span<const Cell> arguments = cells[at].arguments();
    append(cells, arguments);
  }
  return cells.size() <= kMostCells;
}

// Gives the term's variables what the pattern says of them. Returns false if the two cannot unify.
bool match_pattern(Cell term, Cell pattern, VariablePatterns& variables) {
  if (term.is_slot()) {
    Cell& known = variables[term.slot_number()];
    if ((known == kUnknownValue && is_small_pattern(pattern)) || pattern == kExampleKey) known = pattern;
    return true;
  }
  if (!term.is_callable() || !pattern.is_callable() || !is_small_pattern(pattern)) return true;
  return wam::functor_of(term) == wam::functor_of(pattern) &&
         std::ranges::equal(term.arguments(), pattern.arguments(),
                            [&](Cell one, Cell other) { return match_pattern(one, other, variables); });
}

class OwnRowCheck {
 public:
  OwnRowCheck(const wam::Database& database, const wam::Definition& facts) : database_(database) {
    facts.for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& fact) { add_split(fact.head); });
  }

  void check(const cfjit::Query& query) {
    // A program's clauses give the calls another meaning.
    if (!query.program.empty() || (query_ != nullptr && !query_->program.empty())) followed_.clear();
    query_ = &query;
    new_patterns_.clear();
    query.program.empty() ? start_at_head() : start_at_program();
    while (!pending_.empty()) {
      const Closure closure = pending_.back();
      pending_.pop_back();
      visit(closure);
    }
  }

 private:
  // A pattern that is called with so many more arguments, which are unknown.
  struct Closure {
    Cell term;
    std::size_t extra = 0;
    Cell module = wam::atoms::kUser;
  };

  void add_split(std::span<const Cell> fact) {
    const Cell table = wam::functor_of_indicator(fact[0]);
    if (table.is_none() || !fact[1].is_int() || !fact[2].is_int())
      throw Error(fmt::format("a fact of {0} must be as in {0}(bond/4, 2, 1)", kSplitFact));
    const auto place = [](Cell number) { return static_cast<std::size_t>(number.as_int()) - 1; };
    if (key_columns_.empty()) key_argument_ = place(fact[2]);
    key_columns_[table] = place(fact[2]) == key_argument_ ? place(fact[1]) : SIZE_MAX;
  }

  void start_at_head() {
    const Cell head = query_->head;
    const bool has_key = !head.is_none() && key_argument_ < head.arguments().size();
    VariablePatterns variables(query_->variables, kUnknownValue);
    for (const Cell goal : query_->goals)
      add_goal(goal, variables, has_key ? head.argument(key_argument_) : head);
  }

  void start_at_program() {
    const Cell functor = wam::functor_of(wam::split_clause(query_->program.front().root).head);
    std::vector<Cell> arguments(functor.arity(), kUnknownValue);
    // A program for value/2 is given the whole example, and the key is somewhere in that.
    if (key_argument_ < arguments.size() && functor != Cell::functor(wam::atoms::kValue, 2))
      arguments[key_argument_] = kExampleKey;
    pending_.push_back({wam::make_term(arena_, functor.name(), arguments)});
  }

  // For each goal of a conjunction in turn. `key` is a term of the clause that is the example's key, or none.
  void add_goal(Cell goal, VariablePatterns& variables, Cell key) {
    const Cell pattern = wam::copy_term(arena_, goal, [&](Cell cell) {
      if (!key.is_none() && wam::same_stored(cell, key)) return kExampleKey;
      return cell.is_slot() ? variables[cell.slot_number()] : Cell();
    });
    if (wam::control_of(pattern) != wam::Control::Goal ||
        wam::binary_test_of(pattern) != wam::BinaryTest::unify)
      return pending_.push_back({pattern});
    match_pattern(goal.argument(0), pattern.argument(1), variables);
    match_pattern(goal.argument(1), pattern.argument(0), variables);
  }

  void add_clause(const wam::ClauseSource& clause, Cell call) {
    VariablePatterns variables(clause.variables, kUnknownValue);
    if (!std::ranges::equal(clause.head, call.arguments(),
                            [&](Cell one, Cell other) { return match_pattern(one, other, variables); }))
      return;
    Cell rest = clause.body;
    for (; wam::control_of(rest) == wam::Control::And; rest = rest.argument(1))
      add_goal(rest.argument(0), variables, {});
    add_goal(rest, variables, {});
  }

  bool is_named(Cell term, std::initializer_list<std::string_view> names) const {
    return std::ranges::count(names, database_.atom_table().name(wam::functor_of(term).name())) > 0;
  }

  Cell with_more_arguments(Cell closure, std::span<const Cell> more) {
    std::vector<Cell> arguments(closure.arguments().begin(), closure.arguments().end());
    append(arguments, more);
    return wam::make_term(arena_, wam::functor_of(closure).name(), arguments);
  }

  // As in Module:Goal and Variable^Goal.
  bool is_prefixed(Cell term) const { return term.arguments().size() == 2 && is_named(term, {":", "^"}); }

  void visit(Closure closure) {
    const auto [term, extra, module] = closure;
    if (term.is_slot())
      refuse(
          "calls a goal that is not known until it runs, and that may need the rows of other shards; "
          "name the goal, or write the shards with --keyed none");
    if (!term.is_callable()) return;
    if (wam::has_subgoals(wam::control_of(term)) || term.has_functor(wam::functors::kRule)) {
      for (const Cell subgoal : term.arguments()) pending_.push_back({subgoal, extra, module});
    } else if (is_prefixed(term)) {
      const bool names_module = term.has_functor(wam::functors::kQualified) && term.argument(0).is_atom();
      pending_.push_back({term.argument(1), extra, names_module ? term.argument(0) : module});
    } else if (extra > 0 && term.arguments().size() == 1 && is_named(term, {"{}"})) {
      // In a grammar body.
      pending_.push_back({term.argument(0), 0, module});
    } else {
      visit_call(extra == 0 ? term : with_more_arguments(term, std::vector(extra, kUnknownValue)), module);
    }
  }

  void visit_call(Cell call, Cell module) {
    if (const Cell own = database_.modules().find_private(module, wam::functor_of(call)); !own.is_none())
      call = wam::make_term(arena_, own.name(), call.arguments());
    if (const wam::Predicate* const chosen = database_.library_choice_of(module, wam::functor_of(call)))
      return visit_library_call(call, *chosen, module);
    const Cell functor = wam::functor_of(call);
    const auto is_its_clause = [&](wam::StoredTerm clause) {
      return wam::functor_of(wam::split_clause(clause.root).head) == functor;
    };
    if (std::ranges::any_of(query_->program, is_its_clause)) {
      if (!take_if_new(call)) return;
      for (const wam::StoredTerm clause : query_->program) {
        if (is_its_clause(clause) && clause.root.has_functor(wam::functors::kRule))
          add_clause({clause.root.argument(0).arguments(), clause.root.argument(1), clause.variables}, call);
      }
    } else if (const auto split = key_columns_.find(functor); split != key_columns_.end()) {
      require_key(call, split->second);
    } else if (const wam::Predicate* const own = database_.find_defined_by_user(functor)) {
      if (own->procedure.table == nullptr && take_if_new(call))
        own->definition->for_each_rule([&](const wam::ClauseSource& rule) { add_clause(rule, call); });
    } else if (const wam::Predicate* const of_library = database_.find(functor)) {
      visit_library_call(call, of_library->behaviour(), module);
    }
  }

  // The library calls only what it is given.
  void visit_library_call(Cell call, const wam::Predicate& predicate, Cell module) {
    const std::span<const Cell> arguments = call.arguments();
    if (arguments.size() > 1 && is_named(call, {"call"}) && arguments[0].is_callable() &&
        !is_prefixed(arguments[0]) && !wam::has_subgoals(wam::control_of(arguments[0])))
      return pending_.push_back({with_more_arguments(arguments[0], arguments.subspan(1)), 0, module});
    if (arguments.size() > 1 && is_named(call, {">>"})) {
      Cell parameters =
          arguments[0].has_functor(wam::functors::kIndicator) ? arguments[0].argument(1) : arguments[0];
      std::size_t extra = arguments.size() - 2;
      for (; parameters.is_list() && extra > 0; parameters = parameters.argument(1)) --extra;
      return pending_.push_back({arguments[1], extra, module});
    }
    // These read rows without a call, or add a rule that a later call runs.
    if (!arguments.empty() && is_named(call, {"clause", "retract", "assert", "asserta", "assertz"}))
      pending_.push_back({arguments[0], 0, module});
    for (const auto [position, extra] : predicate.goal_arguments)
      pending_.push_back({arguments[position], extra, module});
  }

  // A recursion may build ever new patterns, so after many only the keys among the arguments are kept.
  bool take_if_new(Cell& call) {
    constexpr std::size_t kMostPatterns = 64;
    if (followed_.contains(call)) return false;
    if (++new_patterns_[wam::functor_of(call)] > kMostPatterns) {
      std::vector<Cell> arguments(call.arguments().begin(), call.arguments().end());
      std::ranges::replace_if(
          arguments, [](Cell argument) { return argument != kExampleKey; }, kUnknownValue);
      call = wam::make_term(arena_, wam::functor_of(call).name(), arguments);
    }
    return followed_.insert(call).second;
  }

  void require_key(Cell call, std::size_t column) const {
    const bool is_known = column < call.arguments().size();
    if (is_known && call.argument(column) == kExampleKey) return;
    const std::string table = database_.indicator(wam::functor_of(call));
    if (!is_known)
      refuse(fmt::format(
          "calls {}, and these shards do not say by which argument that is split; write them again", table));
    refuse(fmt::format(
        "may call {0} without its example's key as argument {1}, and so need the rows of other shards; "
        "write the shards with a --keyed that leaves out {0}",
        table, column + 1));
  }

  [[noreturn]] void refuse(std::string_view fault) const {
    wam::Arena arena;
    Cell clause = query_->program.empty() ? query_->body : query_->program.front().root;
    if (query_->program.empty() && !query_->head.is_none())
      clause = wam::make_term(arena, wam::atoms::kNeck, {query_->head, clause});
    throw Error(fmt::format("the query {} {}", database_.text(clause, {.spacious = true}), fault));
  }

  const wam::Database& database_;
  std::size_t key_argument_ = 0;
  // By table. One that is beyond the table's columns is not known.
  HashMap<Cell, std::size_t> key_columns_;
  wam::Arena arena_;
  const cfjit::Query* query_ = nullptr;
  std::vector<Closure> pending_;
  // The calls of rules that have been looked into, for this query or an earlier one.
  HashSet<Cell, ByStoredTerm, ByStoredTerm> followed_;
  // By predicate, how many of them this query has added.
  HashMap<Cell, std::size_t> new_patterns_;
};

}  // namespace

void require_own_rows(const wam::Database& database, std::span<const cfjit::Query> queries,
                      Cell split_functor) {
  const wam::Predicate* const facts = database.find_defined_by_user(split_functor);
  if (facts == nullptr) return;
  OwnRowCheck check(database, *facts->definition);
  for (const cfjit::Query& query : queries) check.check(query);
}

}  // namespace hotpack::runtime
