#include "runtime/learn/links/firings.hpp"

namespace hotpack::learn::links {
namespace {

using graphs::for_sample;

// Samples bound the work for a question, however large the graph.
constexpr std::size_t kMostExits = 200;
constexpr std::size_t kNeighboursPerStep = 30;
constexpr std::size_t kStartsPerNeighbour = 600;
constexpr std::size_t kStartsPerStep = 1000;
constexpr std::size_t kAnswersPerStart = 100;
constexpr std::size_t kKnownAnswers = 200;
// Only the most confident rules fire.
constexpr std::size_t kRulesPerBody = 100;
constexpr std::size_t kRulesLikeAnswers = 200;
constexpr std::size_t kFrequentAnswers = 300;
// A body that holds for more only adds to what other rules say of the rest.
constexpr std::size_t kNarrowBody = 200;
// Beyond so many tries, one hit is chance.
constexpr std::size_t kFewTries = 5;

// Keeps the most confident after `first`, in no order.
void keep_confident(std::vector<Firing>& firings, std::size_t first, std::size_t most) {
  if (firings.size() - first <= most) return;
  const auto own = std::span(firings).subspan(first);
  std::ranges::nth_element(
      own, own.begin() + static_cast<std::ptrdiff_t>(most), {},
      [](const Firing& firing) { return std::tuple(-firing.confidence, firing.candidate, firing.rule); });
  firings.erase(firings.begin() + static_cast<std::ptrdiff_t>(first + most), firings.end());
}

}  // namespace

void RuleFirer::turn_to(Step head) {
  if (head_ == head) return;
  head_ = kNoHead;
  pack_ = graphs::PathPack(transformed(model_.heads[head].paths, &PathRule::steps));
  by_shared_step_.clear();
  ranges_.clear();
  frequent_.clear();
  const auto starts = static_cast<std::uint32_t>(graph_.starts(head).size());
  Fan fan = graph_.first_fan(reversed(head));
  for (const Node answer : graph_.starts(reversed(head)))
    frequent_.push_back(
        {answer, {RuleKind::Frequent, 0}, confidence(graph_.ends(fan++).size(), starts), 0, starts});
  keep_confident(frequent_, 0, kFrequentAnswers);
  head_ = head;
}

void RuleFirer::fire(Question question, std::vector<Firing>& firings) {
  turn_to(question.head);
  broad_.clear();
  append(firings, frequent_);
  if (question.start == kNoNode) return;
  fire_paths(question.start, firings);
  fire_shared(question.start, firings);
  fire_like_answers(question.start, firings);
}

void RuleFirer::fire_paths(Node start, std::vector<Firing>& firings) {
  const std::vector<PathRule>& rules = model_.heads[head_].paths;
  walker_.walk(pack_, start, [&](std::uint32_t path, graphs::PathWalker::Arrivals ends) {
    const RuleKey key = rules[path].key(path);
    const float sureness = rules[path].confidence();
    if (key.kind() == RuleKind::Link) {
      for (const Node end : graph_.ends(start, rules[path].steps.front())) {
        if (end != start) firings.push_back({end, key, sureness});
      }
    } else {
      for (const graphs::PathWalker::Arrival& end : ends)
        firings.push_back({end.node, key, sureness, end.chance});
    }
  });
}

// Only starts that have some answer count, as in the PCA confidence. They are sought from the smaller side.
void RuleFirer::count_answers(Nodes starts, Fan among, Node except, Firing rule, std::size_t sample,
                              std::vector<Firing>& firings) {
  const bool goes_by_head = graph_.starts(head_).size() < starts.size();
  answers_.clear();
  for_sample(goes_by_head ? graph_.starts(head_) : starts, sample, [&](Node start) {
    if (goes_by_head &&
        !(among != kNoFan ? graph_.reaches(among, start) : graph_.fan(start, rule.rule.number()) != kNoFan))
      return;
    const Fan fan = graph_.fan(start, head_);
    if (fan == kNoFan || start == except) return;
    ++rule.tries;
    for_sample(graph_.ends(fan), kAnswersPerStart, [&](Node answer) {
      if (answer_hits_[answer] == 0) answers_.push_back(answer);
      ++answer_hits_[answer];
    });
  });
  const std::size_t first = firings.size();
  for (const Node answer : answers_) {
    const std::size_t hits = std::exchange(answer_hits_[answer], 0);
    // With d as its answer it would be a rule of one goal.
    if (hits < (rule.tries > kFewTries ? 2U : 1U) || answer == rule.constant) continue;
    rule.candidate = answer;
    rule.confidence = confidence(hits, rule.tries);
    firings.push_back(rule);
  }
  keep_confident(firings, first, kRulesPerBody);
}

void RuleFirer::fire_shared(Node start, std::vector<Firing>& firings) {
  for_sample(graph_.exits(start), kMostExits, [&](const Graph::Exit& exit) {
    for_sample(graph_.ends(exit.fan), kNeighboursPerStep, [&](Node neighbour) {
      const Fan sharers = graph_.fan(neighbour, reversed(exit.step));
      count_answers(graph_.ends(sharers), sharers, start,
                    {kNoNode, {RuleKind::SharedNeighbour, exit.step}, 0, 0, 0, neighbour},
                    kStartsPerNeighbour, firings);
    });
    if (exit.step == head_) return;
    const auto [known, is_new] = by_shared_step_.try_emplace(exit.step);
    if (is_new)
      count_answers(graph_.starts(exit.step), kNoFan, kNoNode,
                    {kNoNode, {RuleKind::SharedStep, exit.step}, 0}, kStartsPerStep, known->second);
    append(firings, known->second);
  });
}

void RuleFirer::fire_like_answers(Node start, std::vector<Firing>& firings) {
  const Nodes known = graph_.ends(start, head_);
  if (known.size() < 2) return;
  // Each has in the place of its candidate the fan of those for which its body holds.
  std::vector<Firing> rules;
  for_sample(known, kKnownAnswers, [&](Node answer) {
    for_sample(graph_.exits(answer), kMostExits, [&](const Graph::Exit& exit) {
      for_sample(graph_.ends(exit.fan), kNeighboursPerStep, [&](Node neighbour) {
        const Fan fan = graph_.fan(neighbour, reversed(exit.step));
        if (neighbour != start && fan_hits_[fan]++ == 0)
          rules.push_back({fan, {RuleKind::LikeAnswers, exit.step}, 0, 0, 0, neighbour});
      });
    });
  });
  const double scale = std::max(ratio(known.size(), kKnownAnswers), 1.0);
  for (Firing& rule : rules) {
    const std::size_t hits = std::exchange(fan_hits_[rule.candidate], 0);
    rule.tries = static_cast<std::uint32_t>(graph_.ends(rule.candidate).size());
    // The first hit only says that the rule was met, and so stands for no others.
    const auto estimate = static_cast<std::size_t>(1 + std::lround(static_cast<double>(hits - 1) * scale));
    if (hits >= 2) rule.confidence = confidence(std::min<std::size_t>(estimate, rule.tries), rule.tries);
  }
  std::erase_if(rules, [](const Firing& rule) { return rule.confidence == 0; });
  keep_confident(rules, 0, kRulesLikeAnswers);
  for (Firing rule : rules) {
    const Fan fan = rule.candidate;
    if (rule.tries > kNarrowBody) broad_.emplace_back(fan, rule);
    for (const Node candidate : graph_.ends(fan).first(std::min<std::size_t>(rule.tries, kNarrowBody))) {
      rule.candidate = candidate;
      firings.push_back(rule);
    }
  }
}

const Firing& RuleFirer::range_rule(Step step) {
  if (const auto known = ranges_.find(step); known != ranges_.end()) return known->second;
  Firing rule{kNoNode, {RuleKind::Range, step}, 0};
  std::size_t hits = 0;
  for_sample(graph_.starts(step), kStartsPerStep, [&](Node node) {
    ++rule.tries;
    hits += graph_.fan(node, reversed(head_)) != kNoFan ? 1 : 0;
  });
  rule.confidence = confidence(hits, rule.tries);
  return ranges_.try_emplace(step, rule).first->second;
}

void RuleFirer::fire_broad(Node candidate, std::vector<Firing>& firings) {
  const auto add = [&](const Firing& rule) { firings.emplace_back(rule).candidate = candidate; };
  for (const auto& [fan, rule] : broad_) {
    if (candidate >= graph_.ends(fan)[kNarrowBody] && graph_.reaches(fan, candidate)) add(rule);
  }
  for_sample(graph_.exits(candidate), kMostExits, [&](const Graph::Exit& exit) {
    if (exit.step != reversed(head_)) add(range_rule(exit.step));
  });
}

}  // namespace hotpack::learn::links
