// A model of links, and its scores and reasons, as text for people and as JSON.
#include "runtime/learn/links/link_model.hpp"

#include <nlohmann/json.hpp>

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

namespace {

std::string rule_line(const Term& rule, std::size_t hits, std::size_t tries) {
  const bool has_body = rule.is(":-", 2);
  return fmt::format("{:5.1f}%  {:>13}  {}{}\n", ratio(100 * hits, std::max<std::size_t>(tries, 1)),
                     fmt::format("{} of {}", hits, tries), (has_body ? rule[0] : rule).text(),
                     has_body ? " :- " + goals_text(rule[1].conjuncts()) : "");
}

std::string link_score_text(std::string_view title, const std::optional<LinkScore>& score) {
  if (!score) return "";
  return fmt::format(
      "{}: mean reciprocal rank {:.3f} over {} answers; {:.1f}% come first, {:.1f}% among the first ten\n",
      title, score->mrr, score->ranks, 100 * score->hits_at_1, 100 * score->hits_at_10);
}

nlohmann::ordered_json link_score_json(const std::optional<LinkScore>& score) {
  if (!score) return nullptr;
  return {{"ranks", score->ranks},
          {"mrr", score->mrr},
          {"hits_at_1", score->hits_at_1},
          {"hits_at_3", score->hits_at_3},
          {"hits_at_10", score->hits_at_10}};
}

}  // namespace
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
      if (const auto weight = old.weights.find(rule.key(place)); weight != old.weights.end())
        head.weights[rule.key(head.paths.size())] = weight->second;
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

std::string LinkModel::text() const {
  using namespace learn::links;
  std::string text =
      fmt::format("{} rules along paths, for {} relations. The one that tells most about each:\n\n",
                  rule_count(), relations().size());
  for (Step head = 0; head < impl_->heads.size(); head += 2) {
    const std::vector<PathRule>& rules = impl_->heads[head].paths;
    if (rules.empty()) continue;
    const PathRule& best = *std::ranges::max_element(rules, {}, [](const PathRule& rule) {
      return static_cast<float>(rule.hits) * rule.confidence() * rule.confidence();
    });
    text += rule_line(clause_of(relations(), head, best.steps), best.hits, best.tries);
  }
  return text;
}

std::string LearnedLinks::text() const {
  return model.text() + (is_partial || validation || test ? "\n" : "") +
         (is_partial ? "Learning was interrupted.\n" : "") +
         learn::links::link_score_text("Validation", validation) +
         learn::links::link_score_text("Test", test);
}

std::string LearnedLinks::json() const {
  return nlohmann::ordered_json{{"method", "links"},
                                {"relations", model.relations().size()},
                                {"rules", model.rule_count()},
                                {"interrupted", is_partial},
                                {"validation", learn::links::link_score_json(validation)},
                                {"test", learn::links::link_score_json(test)}}
             .dump() +
         '\n';
}

std::string LinkExplanation::text() const {
  constexpr std::size_t kShown = 5;
  const auto words = [](const Triple& triple) {
    return fmt::format("{}  {}  {}", triple.subject, triple.relation, triple.object);
  };
  if (rank == 0) return fmt::format("{}: no rule gives {}\n", words(question), answer);
  std::string text =
      fmt::format("{}: {} {} answer {}, with score {:.3g}, by {} rules\n", words(question), answer,
                  is_known ? "is known, and would be" : "is", rank, score, reasons.size());
  for (const Reason& reason : std::span(reasons).first(std::min(reasons.size(), kShown))) {
    text += learn::links::rule_line(reason.rule, reason.hits, reason.tries);
    for (const Triple& fact : reason.facts) text += fmt::format("{:27}{}\n", "", words(fact));
  }
  return text;
}

}  // namespace hotpack
