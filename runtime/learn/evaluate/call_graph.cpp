#include "runtime/learn/evaluate/call_graph.hpp"

namespace hotpack::learn {

CallGraph::CallGraph(const KnowledgeBase& knowledge) : knowledge_(knowledge) {
  for (const PredicateSummary& one : knowledge.predicates())
    defined_.emplace(Predicate(one.name, one.arity), one);
}

const PredicateSummary* CallGraph::summary_of(const Predicate& predicate) const {
  const auto found = defined_.find(predicate);
  return found != defined_.end() ? &found->second : nullptr;
}

CallGraph::Predicates CallGraph::callees_of(const Predicates& callers) {
  Predicates all;
  for (const Predicate& caller : callers) {
    const auto [known, is_new] = callees_.try_emplace(caller);
    for (const Term& rule : is_new ? knowledge_.rules(caller.first, caller.second) : std::vector<Term>()) {
      for (const Term& goal : goals_called_by(rule[1])) {
        known->second.emplace(goal.name(), goal.arity());
        // A predicate of the library, such as maplist/2, may call its first argument with more.
        if (goal.arity() == 0 || !goal[0].is_callable() || defined_.contains({goal.name(), goal.arity()}))
          continue;
        for (auto next = defined_.lower_bound({goal[0].name(), goal[0].arity()});
             next != defined_.end() && next->first.first == goal[0].name(); ++next)
          known->second.insert(next->first);
      }
    }
    all.insert(known->second.begin(), known->second.end());
  }
  return all;
}

CallGraph::Predicates CallGraph::reachable_from(std::span<const Term> goals) {
  Predicates reached;
  for (const Term& goal : goals) reached.emplace(goal.name(), goal.arity());
  for (Predicates level = reached; !level.empty();) {
    level = callees_of(level);
    std::erase_if(level, [&](const Predicate& callee) { return !reached.insert(callee).second; });
  }
  return reached;
}

bool CallGraph::goes_deeper(const Term& goal, std::size_t depth) {
  Predicates level{{goal.name(), goal.arity()}};
  // A chain of calls that is longer than there are predicates has a cycle.
  for (std::size_t done = 0; done < std::min(depth, defined_.size() + 1) && !level.empty(); ++done)
    level = callees_of(level);
  return !level.empty();
}

bool CallGraph::is_pure(const Term& goal) const {
  // Those that need an argument raise an error without it.
  static const std::set<std::string> kPureBuiltIns{
      "true/0", "fail/0", "=/2",    "dif/2",  "is/2",     "</2",      ">/2",      "=</2",     ">=/2",
      "=:=/2",  "=\\=/2", "#=/2",   "#\\=/2", "#</2",     "#>/2",     "#=</2",    "#>=/2",    "succ/2",
      "plus/3", "nth0/3", "nth1/3", "last/2", "length/2", "member/2", "append/3", "select/3", "between/3"};
  std::set<std::string> seen;
  for (std::vector rest{goal}; !rest.empty();) {
    const Term next = rest.back();
    rest.pop_back();
    if (!next.is_callable()) return false;
    if (next.is(",", 2) || next.is(";", 2)) {
      append(rest, next.arguments());
    } else if (!defined_.contains({next.name(), next.arity()})) {
      if (!kPureBuiltIns.contains(indicator_of(next))) return false;
    } else if (seen.insert(indicator_of(next)).second) {
      for (const Term& rule : knowledge_.rules(next.name(), next.arity())) rest.push_back(rule[1]);
    }
  }
  return true;
}

}  // namespace hotpack::learn
