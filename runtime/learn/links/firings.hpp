// Finds the rules that give each candidate for a question. For one thread; it is fastest if the questions of
// one head come together.
#pragma once

#include "runtime/learn/links/link_model.hpp"

namespace hotpack::learn::links {

struct Question {
  Step head;
  // kNoNode for an entity that the graph lacks.
  Node start;

  auto operator<=>(const Question&) const = default;
};

// A rule gives a candidate.
struct Firing {
  Node candidate;
  RuleKey rule;
  float confidence;
  // Of a path, PathWalker::Arrival::chance.
  float chance = 0;
  // Of a rule with constants: how often it was tried, and its d.
  std::uint32_t tries = 0;
  Node constant = kNoNode;
};

class RuleFirer {
 public:
  // The model has the graph's numbers.
  RuleFirer(const Graph& graph, const LinkModel::Impl& model)
      : graph_(graph),
        model_(model),
        walker_(graph),
        answer_hits_(graph.node_count()),
        fan_hits_(graph.fan_count()) {}

  // Appends those of the rules that give few candidates each.
  void fire(Question question, std::vector<Firing>& firings);
  // Afterwards: those of the other rules, for one candidate.
  void fire_broad(Node candidate, std::vector<Firing>& firings);
  graphs::PathWalker& walker() { return walker_; }

 private:
  void turn_to(Step head);
  // Counts the head's answers over a sample of some starts, and appends the commonest as copies of `rule`.
  void count_answers(Nodes starts, Fan among, Node except, Firing rule, std::size_t sample,
                     std::vector<Firing>& firings);
  void fire_paths(Node start, std::vector<Firing>& firings);
  void fire_shared(Node start, std::vector<Firing>& firings);
  void fire_like_answers(Node start, std::vector<Firing>& firings);
  const Firing& range_rule(Step step);

  const Graph& graph_;
  const LinkModel::Impl& model_;
  graphs::PathWalker walker_;

  // All that depends only on the head.
  static constexpr Step kNoHead = UINT32_MAX;
  Step head_ = kNoHead;
  graphs::PathPack pack_{{}};
  std::vector<Firing> frequent_;
  HashMap<Step, std::vector<Firing>> by_shared_step_;
  HashMap<Step, Firing> ranges_;

  // The rules LikeAnswers whose bodies hold for many, each with the fan of those.
  std::vector<std::pair<Fan, Firing>> broad_;
  // Zeros between their uses.
  std::vector<std::uint16_t> answer_hits_;
  std::vector<std::uint16_t> fan_hits_;
  std::vector<Node> answers_;
};

}  // namespace hotpack::learn::links
