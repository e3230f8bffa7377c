// Finds the background rules that a derived language may call, and what their arguments are.
#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/bias/derived/join_tree.hpp"
#include "runtime/learn/evaluate/call_graph.hpp"

namespace hotpack::learn {
namespace {

// What the clauses of one predicate do with the tables.
struct TableUse {
  // By argument: the key that it is, if any.
  std::map<std::size_t, Schema::Reference> keys;
  // The argument that all the dates which it reads are compared with.
  std::optional<std::size_t> moment;
  // Why it may give no test. Empty if it may.
  std::string objection;
};

class RuleReader {
 public:
  RuleReader(const Problem& problem, const std::set<std::string>& hidden)
      : problem_(problem), hidden_(hidden) {}

  // A recursive call finds what is known so far.
  const TableUse& use_of(const std::string& name, std::size_t arity) {
    const auto [known, is_new] = uses_.try_emplace({name, arity});
    if (!is_new) return known->second;
    for (const Term& rule : problem_.engine.rules(name, arity)) {
      // Whatever it calls an argument that it does not use, that is `_` here.
      const Term tidy = Tidier().tidy({&rule, 1}).front();
      read_body(tidy[0], tidy[1], known->second);
    }
    return known->second;
  }

 private:
  void read_body(const Term& head, const Term& body, TableUse& use) {
    const std::vector<Term> goals = body.conjuncts();
    for (std::size_t at = 0; at < goals.size(); ++at) {
      const Term& goal = goals[at];
      const Schema::Table* const table = goal.name().empty() ? nullptr : schema_.find(goal.name());
      if (hidden_.contains(indicator_of(goal))) {
        use.objection = "it reads the labels";
      } else if (table != nullptr && table->columns.size() == goal.arity()) {
        read_row(head, *table, std::span(goals).subspan(at), use);
      } else if (graph_.summary_of({goal.name(), goal.arity()}) != nullptr) {
        read_call(head, goal, use);
      } else {
        read_built_in(head, goal, use);
      }
    }
  }

  // It may call any of its arguments, and may add arguments to those.
  void read_built_in(const Term& head, const Term& goal, TableUse& use) {
    if (goal.is_variable()) use.objection = "it calls a goal that is not known";
    for (const Term& argument : filtered(goal.arguments(), &Term::is_callable)) {
      const bool is_closure =
          has_name_among(goal, {"call", "maplist", "foldl", "include", "exclude", "=.."}) &&
          goal.arity() > 1 && contains(predicates_, argument.name(), &PredicateSummary::name);
      is_closure ? void(use.objection = "it calls a goal that is not known") : read_body(head, argument, use);
    }
  }

  void read_call(const Term& head, const Term& goal, TableUse& use) {
    const TableUse callee = use_of(goal.name(), goal.arity());
    if (!callee.objection.empty()) use.objection = callee.objection;
    for (const auto& [argument, home] : callee.keys) note_key(head, goal[argument], home, use);
    if (callee.moment) note_moment(head, goal[*callee.moment], use);
  }

  // The first of the goals is the row's.
  void read_row(const Term& head, const Schema::Table& table, std::span<const Term> goals, TableUse& use) {
    const bool has_moment = tree_.moment().has_value();
    if (has_moment && !table.place_of(Schema::Role::Time) && JoinGoals(tree_).has_time(table))
      use.objection = kSeesLater;
    for (std::size_t at = 0; const Schema::Column& column : table.columns) {
      const Term& argument = goals.front()[at++];
      const bool is_read = !is_anonymous(argument);
      if (column.repeats_labels && is_read) use.objection = "it reads the labels";
      if (column.is_followed()) note_key(head, argument, schema_.home_of({table.name, column.name}), use);
      if (has_moment && (column.role == Schema::Role::Time || (column.type == Schema::Type::Date && is_read)))
        note_moment(head, bound_on(argument, goals), use);
    }
  }

  // What the goals require a date not to exceed, before any cut could have chosen a row. `_` if nothing.
  static Term bound_on(const Term& date, std::span<const Term> goals) {
    for (const Term& goal : goals) {
      if (goal.is("!", 0) || is_anonymous(date)) break;
      if ((goal.is("=<", 2) || goal.is("<", 2)) && goal[0] == date) return goal[1];
      if ((goal.is(">=", 2) || goal.is(">", 2)) && goal[1] == date && goal[0].is_variable()) return goal[0];
    }
    return Term::variable();
  }

  static std::optional<std::size_t> place_in(const Term& head, const Term& variable) {
    const bool is_there =
        variable.is_variable() && !is_anonymous(variable) && contains(head.arguments(), variable);
    return is_there ? std::optional(index_of(head.arguments(), variable)) : std::nullopt;
  }

  static void note_key(const Term& head, const Term& variable, const Schema::Reference& home, TableUse& use) {
    if (const std::optional<std::size_t> place = place_in(head, variable)) use.keys.try_emplace(*place, home);
  }

  static void note_moment(const Term& head, const Term& bound, TableUse& use) {
    const std::optional<std::size_t> place = place_in(head, bound);
    if (!place || (use.moment && use.moment != place)) use.objection = kSeesLater;
    use.moment = place;
  }

  static constexpr const char* kSeesLater =
      "it could see rows after the moment; give it the moment as an argument At, and compare each row's time "
      "by T =< At";

  const Problem& problem_;
  const std::set<std::string>& hidden_;
  const Schema& schema_ = problem_.data.target.schema;
  JoinTree tree_{problem_.data};
  CallGraph graph_{problem_.engine};
  std::vector<PredicateSummary> predicates_ = problem_.engine.predicates();
  std::map<CallGraph::Predicate, TableUse> uses_;
};

Term argument_for(const TableUse& use, std::size_t place) {
  const auto key = use.keys.find(place);
  if (key == use.keys.end()) return Term::atom(use.moment == place ? "moment" : "value");
  const auto& [table, column] = key->second;
  return Term::compound(":", {Term::atom(table.empty() ? "examples" : table), Term::atom(column)});
}

}  // namespace

std::string rules_for_tables(const Problem& problem, const std::set<std::string>& hidden) {
  // The user has said how these are to be called.
  std::set<std::string> declared = hidden;
  for (const SourceTerm& declaration : problem.settings.declarations)
    for_each_subterm(declaration.term, [&](const Term& part) { declared.insert(indicator_of(part)); });
  RuleReader reader(problem, hidden);
  std::string text;
  for (const PredicateSummary& rule : problem.engine.predicates()) {
    if (rule.rules == 0 || declared.contains(indicator_of(rule.name, rule.arity))) continue;
    const TableUse& use = reader.use_of(rule.name, rule.arity);
    const auto arguments = transformed(indices(rule.arity), std::bind_front(argument_for, use));
    if (use.keys.empty()) continue;
    if (use.objection.empty() && std::ranges::count(arguments, Term::atom("value")) <= 1) {
      text += Term::compound("table_rule", {Term::compound(rule.name, arguments)}).clause_text() + '\n';
    } else {
      problem.warn(
          fmt::format("warning: rule {} gives no test: {}", indicator_of(rule.name, rule.arity),
                      use.objection.empty() ? "it has several values; write a mode for it" : use.objection));
    }
  }
  return text;
}

}  // namespace hotpack::learn
