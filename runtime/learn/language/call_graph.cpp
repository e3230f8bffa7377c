#include "runtime/learn/language/call_graph.hpp"

#include <map>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/depth_limit.hpp"

namespace hotpack::learn {
namespace {

class CallGraph {
 public:
  using Predicate = std::pair<std::string, std::size_t>;

  explicit CallGraph(const KnowledgeBase& knowledge) : knowledge_(knowledge) {
    for (const PredicateSummary& one : knowledge.predicates()) defined_.emplace(one.name, one.arity);
  }

  bool goes_deeper(const Predicate& start, std::size_t depth) {
    std::set<Predicate> level{start};
    // A chain of calls that is longer than there are predicates has a cycle.
    for (std::size_t done = 0; done < std::min(depth, defined_.size() + 1) && !level.empty(); ++done) {
      for (const Predicate& caller : std::exchange(level, {})) {
        const std::set<Predicate>& called = callees_of(caller);
        level.insert(called.begin(), called.end());
      }
    }
    return !level.empty();
  }

 private:
  const std::set<Predicate>& callees_of(const Predicate& caller) {
    const auto [known, is_new] = callees_.try_emplace(caller);
    for (const Term& rule : is_new ? knowledge_.rules(caller.first, caller.second) : std::vector<Term>()) {
      for (const Term& goal : goals_called_by(rule[1])) add_callees(goal, known->second);
    }
    return known->second;
  }

  // A predicate of the library, such as maplist/2, may call its first argument with more.
  void add_callees(const Term& goal, std::set<Predicate>& called) const {
    called.emplace(goal.name(), goal.arity());
    if (goal.arity() == 0 || !goal[0].is_callable() || defined_.contains({goal.name(), goal.arity()})) return;
    for (auto next = defined_.lower_bound({goal[0].name(), goal[0].arity()});
         next != defined_.end() && next->first == goal[0].name(); ++next)
      called.insert(*next);
  }

  const KnowledgeBase& knowledge_;
  std::set<Predicate> defined_;
  std::map<Predicate, std::set<Predicate>> callees_;
};

}  // namespace

std::set<std::string> reachable_from(const KnowledgeBase& knowledge, std::vector<Term> pending) {
  std::set<std::string> reached;
  while (!pending.empty()) {
    const Term goal = pending.back();
    pending.pop_back();
    if (!reached.insert(indicator_of(goal)).second) continue;
    for (const Term& rule : knowledge.rules(goal.name(), goal.arity()))
      std::ranges::copy(goals_called_by(rule[1]), std::back_inserter(pending));
  }
  return reached;
}

Tree::DepthLimit depth_limit_for(const KnowledgeBase& knowledge, const Language& language,
                                 std::size_t depth) {
  if (depth == SIZE_MAX) return {};
  CallGraph graph(knowledge);
  Tree::DepthLimit limit{depth};
  for (const std::vector<RefinementMode>* const modes : {&language.modes, &language.recursive_modes}) {
    for (const RefinementMode& mode : *modes) {
      for (const Term& goal : mode.goals) {
        const Term& called = tree::positive_goal(goal);
        if (graph.goes_deeper({called.name(), called.arity()}, depth))
          limit.predicates.emplace(called.name(), called.arity());
      }
    }
  }
  return limit;
}

}  // namespace hotpack::learn
