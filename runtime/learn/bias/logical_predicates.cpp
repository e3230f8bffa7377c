#include "runtime/learn/bias/logical_predicates.hpp"

#include <algorithm>
#include <set>

#include "runtime/learn/data/substitution.hpp"

namespace hotpack::learn {
namespace {

// Those that need an argument raise an error without it.
const std::set<std::string> kLogicalBuiltIns{
    "true/0", "fail/0", "=/2",    "dif/2",  "is/2",     "</2",      ">/2",      "=</2",     ">=/2",
    "=:=/2",  "=\\=/2", "#=/2",   "#\\=/2", "#</2",     "#>/2",     "#=</2",    "#>=/2",    "succ/2",
    "plus/3", "nth0/3", "nth1/3", "last/2", "length/2", "member/2", "append/3", "select/3", "between/3"};

}  // namespace

bool is_logical(const KnowledgeBase& knowledge, std::span<const PredicateSummary> of_data,
                const std::string& name, std::size_t arity) {
  std::set<std::string> seen;
  for (std::vector rest{Term::compound(name, std::vector(arity, Term::variable()))}; !rest.empty();) {
    const Term goal = rest.back();
    rest.pop_back();
    if (!goal.is_callable()) return false;
    if (goal.is(",", 2) || goal.is(";", 2)) {
      std::ranges::copy(goal.arguments(), std::back_inserter(rest));
      continue;
    }
    if (!seen.insert(indicator_of(goal)).second) continue;
    if (std::ranges::any_of(of_data, [&](const auto& one) { return goal.is(one.name, one.arity); })) {
      for (const Term& rule : knowledge.rules(goal.name(), goal.arity())) rest.push_back(rule[1]);
    } else if (!kLogicalBuiltIns.contains(indicator_of(goal))) {
      return false;
    }
  }
  return true;
}

}  // namespace hotpack::learn
