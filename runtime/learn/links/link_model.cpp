#include "runtime/learn/links/link_model.hpp"

namespace hotpack {
namespace learn::links {

Term goal_along(const std::vector<std::string>& relations, Step step, const Term& from, const Term& to) {
  return Term::compound(relations[graphs::relation_of(step)],
                        graphs::is_backwards(step) ? std::vector{to, from} : std::vector{from, to});
}

// The head is always h(A, B), and the goals lead from the end that is given.
Term clause_of(const std::vector<std::string>& relations, Step head, const Path& path) {
  const std::size_t start = graphs::is_backwards(head) ? 1 : 0;
  const auto stop = [&](std::size_t at) {
    return variable_at(at == 0 ? start : at == path.size() ? 1 - start : at + 1);
  };
  const Term conclusion = goal_along(relations, head, stop(0), stop(path.size()));
  const std::vector<Term> goals = transformed(indices(path.size()), [&](std::size_t at) {
    return goal_along(relations, path[at], stop(at), stop(at + 1));
  });
  return goals.empty() ? conclusion : Term::clause(conclusion, goals);
}

}  // namespace learn::links

LinkModel::Impl LinkModel::Impl::renumbered(const learn::links::graphs::NamedGraph& graph) const {
  using namespace learn::links;
  const auto numbers =
      transformed(relations, [&](const std::string& name) { return graph.relation_named(name); });
  const auto is_there = [&](Step step) { return numbers[graphs::relation_of(step)].has_value(); };
  const auto renumber = [&](Step step) {
    return graphs::step_along(numbers[graphs::relation_of(step)].value_or(0)) + (step % 2);
  };
  Impl made{graph.relations(), std::vector<HeadModel>(graph.graph().step_count()), layer};
  for (const Step step : filtered(indices<Step>(heads.size()), is_there)) {
    const HeadModel& old = heads[step];
    HeadModel& head = made.heads[renumber(step)];
    head.layer = old.layer;
    for (std::size_t place = 0; place < old.paths.size(); ++place) {
      PathRule rule = old.paths[place];
      if (!std::ranges::all_of(rule.steps, is_there)) continue;
      std::ranges::transform(rule.steps, rule.steps.begin(), renumber);
      head.weights[rule.key(head.paths.size())] = old.weight_of(rule.key(place));
      head.paths.push_back(std::move(rule));
    }
    for (const auto& [key, weight] : old.weights) {
      if (!key.is_of_path() && is_there(key.number()))
        head.weights[{key.kind(), renumber(key.number())}] = weight;
    }
  }
  return made;
}

const std::vector<std::string>& LinkModel::relations() const { return impl_->relations; }

std::size_t LinkModel::rule_count() const {
  std::size_t count = 0;
  for (const learn::links::HeadModel& head : impl_->heads) count += head.paths.size();
  return count;
}

}  // namespace hotpack
