#include "cfjit/clusters/cluster_builder.hpp"

#include "cfjit/clusters/callees.hpp"
#include "cfjit/clusters/clause_chains.hpp"
#include "cfjit/clusters/simple_operations.hpp"
#include "wam/code/body.hpp"
#include "wam/code/wake_points.hpp"
#include "wam/engine/rule_entries.hpp"

namespace hotpack::cfjit {
namespace {

using wam::Control;
using wam::Predicate;
using Kind = Operation::Kind;
using ProcedureKind = wam::Procedure::Kind;

// Sizes as ClusterDraft counts them. LLVM takes about a tenth of a millisecond for each.
constexpr std::size_t kMaxClusterSize = 6000;
constexpr std::size_t kSizeThatEndsInlining = 400;
constexpr std::size_t kMaxInlinedSize = 100;
constexpr std::size_t kMaxInlinedLoopSize = 50;
constexpr std::size_t kMaxInliningDepth = 8;
// Of a predicate whose clauses are compiled a second time, for calls that leave its selecting argument
// unbound.
constexpr std::size_t kMaxCopiedClauses = 4;
// The builder and the back end recurse on it.
constexpr std::size_t kMaxNesting = 100;

// Whether call/1 of a term does the same whatever its variables are bound to.
bool is_fixed_body(Cell term) {
  return !term.has_functor(wam::functors::kQualified) && !wam::any_goal(term, [](Cell goal) {
    return !goal.is_callable() || goal.arguments().size() > wam::kMaxPredicateArity;
  });
}

class ClusterBuilder {
 public:
  ClusterBuilder(const Predicate& root, const wam::Database& database, const wam::Program* program)
      : root_(root), database_(database), callees_{database, program} {}

  BuiltCluster run() {
    if (root_.procedure.rules->depends_on_model()) return {{}, {}, "a model block has clauses of it"};
    // It would go on with what it has inlined, although a file may have replaced that.
    if (may_load_files(database_, root_)) return {{}, {}, "it loads files"};
    const std::vector<Cell> arguments = draft_.new_variables(root_.functor.arity());
    const bool copies = root_.procedure.rules->clauses().size() <= kMaxCopiedClauses;
    Operation body = lower_clauses({&root_}, arguments, copies, [&] {
      return Operation{
          .kind = Kind::RunClauses, .operands = draft_.operands(arguments), .blank = draft_.blank(&root_)};
    });
    if (is_over_limit())
      return {{}, {}, tries_tabled_goal_ ? "a condition may call a tabled predicate" : "it is too large"};
    const auto blanks = static_cast<std::uint32_t>(draft_.linkage.blanks.size());
    return {
        {root_.functor.arity(), draft_.variables, blanks, std::move(body)}, std::move(draft_.linkage), {}};
  }

 private:
  // Where a goal stands.
  struct Site {
    // Whose clause it is in.
    const Predicate* predicate;
    // That predicate's callers within the cluster.
    const Site* caller = nullptr;
    std::size_t inlining_depth = 0;
    std::size_t nesting = 0;
    // From the clause's slots to the cluster's terms. Null in the argument of call/1, which the emulator
    // would interpret, and which has the cluster's variables already.
    std::vector<Cell>* renaming = nullptr;
    // The level that a cut goes back to.
    std::uint32_t cut_level = 0;
    // Of the frames that bytecode would have here.
    std::size_t frame_slots = 0;
    bool is_last = true;

    bool is_interpreted() const { return renaming == nullptr; }
    bool is_in_library() const { return predicate->module == wam::Module::Library && !is_interpreted(); }
    Site followed(bool by_more) const {
      Site site = *this;
      site.is_last &= !by_more;
      return site;
    }
  };

  bool is_over_limit() const { return draft_.size > size_limit_; }

  // A loop through negation is found by its choice point, which only bytecode marks as a condition's.
  void check_condition(const wam::Alternative& alternative, const Site& site) {
    const bool may_be_tabled = may_try_tabled_goal(callees_, alternative, site.is_in_library());
    tries_tabled_goal_ |= may_be_tabled;
    if (may_be_tabled) give_up();
  }

  void give_up() { draft_.size += ClusterDraft::kTooLarge; }

  Cell rename(Cell term, const Site& site) {
    if (site.is_interpreted()) return term;
    return wam::substitute(draft_.linkage.arena, term, [&](std::uint32_t number) {
      Cell& renamed = (*site.renaming)[number];
      if (renamed.is_none()) renamed = draft_.new_variable();
      return renamed;
    });
  }

  // `lower(level)` gives the operation inside.
  template <typename Lower>
  Operation in_scope(Lower lower) {
    const std::uint32_t level = draft_.new_variable().slot_number();
    cut_levels_.erase(level);
    Operation inside = lower(level);
    if (!cut_levels_.contains(level)) return inside;
    Operation scope{.kind = Kind::Scope, .variable = level};
    scope.children.push_back(std::move(inside));
    return scope;
  }

  Operation cut_to(std::uint32_t level, Kind kind = Kind::Cut) {
    cut_levels_.insert(level);
    return {.kind = kind, .variable = level};
  }

  Operation lower_clauses(Site site, std::span<const Cell> arguments, bool copies_for_unbound,
                          const std::function<Operation()>& if_unbound) {
    const ClauseChains chains(*site.predicate->procedure.rules, arguments, copies_for_unbound);
    if (chains.is_too_long()) give_up();
    draft_.linkage.predicates.push_back(site.predicate);
    if (is_over_limit()) return {Kind::Fail};
    return in_scope([&](std::uint32_t level) {
      site.cut_level = level;
      Operation alternatives = chains.alternatives(draft_);
      for (const wam::Clause* clause : chains.clauses())
        alternatives.children.push_back(lower_clause(*clause, arguments, site));
      if (chains.leaves_unbound()) alternatives.children.push_back(if_unbound());
      const bool is_one_clause = alternatives.children.size() == 1 && !alternatives.first_switch;
      return is_one_clause ? std::move(alternatives.children.front()) : std::move(alternatives);
    });
  }

  Operation lower_clause(const wam::Clause& clause, std::span<const Cell> arguments, Site site) {
    if (is_over_limit()) return {Kind::Fail};
    if (clause.table != nullptr) return lower_scan(draft_, *clause.table, arguments);
    std::vector<Cell> renaming(clause.source.variables);
    site.renaming = &renaming;
    site.frame_slots += clause.frame_slots;
    Operations operations;
    for (std::size_t position = 0; position < arguments.size(); ++position) {
      const Cell parameter = clause.source.head[position];
      if (parameter.is_slot() && renaming[parameter.slot_number()].is_none()) {
        renaming[parameter.slot_number()] = arguments[position];
      } else {
        operations.push_back(unify(draft_, arguments[position], rename(parameter, site)));
      }
    }
    lower_body(wam::with_wake_points(clause.source, database_.expected(), draft_.linkage.arena), site,
               operations);
    return sequence(std::move(operations));
  }

  void lower_body(Cell body, Site site, Operations& operations) {
    if (++site.nesting > kMaxNesting) give_up();
    for (; wam::control_of(body) == Control::And && !is_over_limit(); body = body.argument(1))
      lower_body(body.argument(0), site.followed(true), operations);
    if (is_over_limit()) return;
    switch (wam::control_of(body)) {
      case Control::True: return;
      case Control::Fail: return operations.push_back({Kind::Fail});
      case Control::Cut: return operations.push_back(cut_to(site.cut_level));
      case Control::Scope: return operations.push_back(lower_opaque(body.argument(0), site));
      case Control::Variable:
        return lower_goal(wam::make_term(draft_.linkage.arena, wam::atoms::kCall, {rename(body, site)}), site,
                          operations);
      case Control::Goal: return lower_goal(rename(body, site), site, operations);
      default: return operations.push_back(lower_alternatives(body, site));
    }
  }

  // For a body that keeps its cuts to itself.
  Operation lower_opaque(Cell body, Site site) {
    return in_scope([&](std::uint32_t level) {
      site.cut_level = level;
      Operations operations;
      lower_body(body, site, operations);
      return sequence(std::move(operations));
    });
  }

  Operation lower_alternatives(Cell rest, const Site& site) {
    return in_scope([&](std::uint32_t level) {
      Operation alternatives{.kind = Kind::Alternatives, .first = 0};
      while (!rest.is_none() && !is_over_limit()) {
        const wam::Alternative alternative = wam::first_alternative(rest);
        Operations operations;
        if (!alternative.condition.is_none())
          lower_condition(alternative, level, site.followed(true), operations);
        lower_body(alternative.body, site, operations);
        alternatives.children.push_back(sequence(std::move(operations)));
        rest = alternative.rest;
        alternatives.next.push_back(rest.is_none() ? Successor() : Successor(alternatives.children.size()));
        draft_.size += 2;
      }
      return alternatives;
    });
  }

  void lower_condition(const wam::Alternative& alternative, std::uint32_t level, const Site& site,
                       Operations& operations) {
    check_condition(alternative, site);
    if (!alternative.soft) {
      operations.push_back(lower_opaque(alternative.condition, site));
      return operations.push_back(cut_to(level));
    }
    operations.push_back({Kind::PushChoices});
    operations.push_back(in_scope([&](std::uint32_t choice) {
      return sequence({lower_opaque(alternative.condition, site), cut_to(choice, Kind::SoftCut)});
    }));
  }

  // The goal has the cluster's variables.
  void lower_goal(Cell goal, const Site& site, Operations& operations) {
    if (wam::binary_test_of(goal) || wam::type_test_of(goal)) {
      if (site.is_interpreted()) operations.push_back(charge(1));
      return operations.push_back(lower_test(draft_, goal, site.is_interpreted()));
    }
    if (goal == wam::atoms::kWake) return operations.push_back(lower_wake(site));
    operations.push_back(charge(1));
    if (goal.has_functor(wam::functors::kCall) && (database_.expected() & wam::traits::kWakes) == 0 &&
        is_fixed_body(goal.argument(0))) {
      Site inside = site.followed(true);
      inside.renaming = nullptr;
      return operations.push_back(lower_opaque(goal.argument(0), inside));
    }
    const Predicate* const callee = callees_.find(wam::functor_of(goal), site.is_in_library());
    if (callee != nullptr) database_.load_library_for(*callee);
    if (callee == nullptr || callee->procedure.kind == ProcedureKind::Undefined)
      return operations.push_back(call_by_name(goal, callee, site));
    // The interpreter looks for the machine's own version of any predicate that can have one.
    const bool by_name = site.is_interpreted() && callee->module == wam::Module::Library && !callee->core;
    const Word bit = by_name ? Predicate::filter_bit_of(callee->functor) : callee->filter_bit;
    if (bit == 0 || callee->is_static()) {
      if (bit != 0) draft_.linkage.assumed.push_back(callee->functor);
      return operations.push_back(lower_call(*callee, goal.arguments(), site));
    }
    Operation guard{.kind = Kind::IfOverridden, .blank = draft_.blank(bit)};
    guard.children.push_back(call_by_name(goal, callee, site));
    guard.children.push_back(lower_call(callee->behaviour(), goal.arguments(), site));
    operations.push_back(std::move(guard));
  }

  // It leaves native code only if a goal has been woken.
  Operation lower_wake(const Site& site) {
    const auto if_set = [&](Word bit, Operation operation) {
      Operation guard{.kind = Kind::IfOverridden, .blank = draft_.blank(bit)};
      guard.children.push_back(std::move(operation));
      guard.children.push_back(sequence({}));
      return guard;
    };
    const auto lower = [&](Cell name) {
      return lower_call(*database_.find_in_library(wam::functor_of(name)), {}, site);
    };
    Operations operations;
    operations.push_back(lower(wam::atoms::kNoteWakeups));
    operations.push_back(if_set(Predicate::kWokenBit, lower(wam::atoms::kWake)));
    return if_set(Predicate::kWatchingBit, sequence(std::move(operations)));
  }

  // Leaves it to the emulator to find the predicate. The call is paid for.
  Operation call_by_name(Cell goal, const Predicate* callee, const Site& site) {
    if (callee != nullptr && callee->filter_bit != 0) return call(*callee, goal.arguments(), site);
    // The interpreter charges for the goal itself.
    return sequence({charge(-1), call(*database_.find(wam::functors::kCall), {&goal, 1}, site)});
  }

  Operation call(const Predicate& callee, std::span<const Cell> arguments, const Site& site) {
    draft_.size += 6;
    return {.kind = Kind::Call,
            .operands = draft_.operands(arguments),
            .blank = draft_.blank(&callee),
            .frame_slots = static_cast<std::uint32_t>(site.frame_slots)};
  }

  Operation call_rules(const Predicate& callee, std::span<const Cell> arguments, const Site& site) {
    if (&callee == &root_) {
      draft_.size += 4;
      return {.kind = Kind::CallSelf,
              .operands = draft_.operands(arguments),
              .frame_slots = static_cast<std::uint32_t>(site.frame_slots)};
    }
    Operation operation = call(callee, arguments, site);
    // Always a blank of its own, since the number may equal any other by chance.
    operation.entry_blank = static_cast<std::uint32_t>(draft_.linkage.blanks.size());
    draft_.linkage.blanks.push_back(callee.procedure.number * sizeof(wam::RuleEntry));
    return operation;
  }

  Operation lower_call(const Predicate& callee, std::span<const Cell> arguments, const Site& site) {
    switch (callee.procedure.kind) {
      case ProcedureKind::Table: return lower_scan(draft_, *callee.procedure.table, arguments);
      case ProcedureKind::Rules: return lower_rules(callee, arguments, site);
      case ProcedureKind::Builtin:
        draft_.size += 2;
        return {.kind = Kind::Builtin,
                .operands = draft_.operands(arguments),
                .blank = draft_.blank(callee.procedure.builtin)};
      default: return call(callee, arguments, site);
    }
  }

  Operation lower_rules(const Predicate& callee, std::span<const Cell> arguments, const Site& site) {
    if (&callee == &root_) return call_rules(callee, arguments, site);
    if (&callee == site.predicate && site.is_last && !site.is_interpreted())
      return {Kind::Repeat, draft_.operands(arguments)};
    bool is_recursive = false;
    for (const Site* open = &site; open != nullptr; open = open->caller)
      is_recursive |= open->predicate == &callee;
    // Inlining such a predicate would only peel off one level of it.
    if (&callee == site.predicate) give_up();
    if (is_recursive || is_over_limit() || draft_.size > kSizeThatEndsInlining ||
        site.inlining_depth == kMaxInliningDepth || callee.procedure.rules->depends_on_model())
      return call_rules(callee, arguments, site);

    const bool loops = calls_itself(callee);
    const ClusterDraft::Checkpoint before = draft_.checkpoint();
    const std::size_t outer_limit = size_limit_;
    size_limit_ = draft_.size + (loops ? kMaxInlinedLoopSize : kMaxInlinedSize);
    const Site inside{.predicate = &callee,
                      .caller = &site,
                      .inlining_depth = site.inlining_depth + 1,
                      .nesting = site.nesting,
                      .frame_slots = site.is_last ? 0 : site.frame_slots};
    Operation inlined = loops ? inline_loop(arguments, inside) : inline_clauses(arguments, inside);
    const bool fits = !is_over_limit();
    size_limit_ = outer_limit;
    if (fits) return inlined;
    draft_.roll_back(before);
    return call_rules(callee, arguments, site);
  }

  Operation inline_clauses(std::span<const Cell> given, const Site& inside) {
    const Predicate& callee = *inside.predicate;
    Operations operations;
    std::vector<Cell> arguments;
    for (std::size_t position = 0; position < given.size(); ++position) {
      // A goal stays in sight, so that findall/3 and its like can run it in place.
      const bool is_goal =
          std::ranges::count(callee.goal_arguments, position, &Predicate::GoalArgument::position) > 0;
      arguments.push_back(is_goal ? given[position] : bind_to_variable(draft_, given[position], operations));
    }
    operations.push_back(
        lower_clauses(inside, arguments, false, [&] { return call_rules(callee, arguments, inside); }));
    return sequence(std::move(operations));
  }

  // The loop has no safe point, so it hands over to the predicate's own code when it needs one.
  Operation inline_loop(std::span<const Cell> arguments, const Site& inside) {
    const Predicate& callee = *inside.predicate;
    Operation loop{.kind = Kind::Loop, .operands = draft_.operands(arguments), .variable = draft_.variables};
    const std::vector<Cell> parameters = draft_.new_variables(arguments.size());
    Operation guard{Kind::IfInterrupted};
    if (const std::optional<std::size_t> position = callee.procedure.rules->argument())
      guard.operands.push_back(draft_.operand(parameters[*position]));
    guard.children.push_back(call_rules(callee, parameters, inside));
    guard.children.push_back(lower_clauses(inside, parameters, false, [] { return Operation{Kind::Fail}; }));
    loop.children.push_back(std::move(guard));
    return loop;
  }

  const Predicate& root_;
  const wam::Database& database_;
  Callees callees_;
  ClusterDraft draft_;
  std::size_t size_limit_ = kMaxClusterSize;
  bool tries_tabled_goal_ = false;
  // The variables that some cut goes back to.
  HashSet<std::uint32_t> cut_levels_;
};

}  // namespace

BuiltCluster build_cluster(const Predicate& root, const wam::Database& database,
                           const wam::Program* program) {
  return ClusterBuilder(root, database, program).run();
}

}  // namespace hotpack::cfjit
