// Shortlists the candidates for a question by their most confident rules, and sums up what speaks for each.
// Invariant: the features know nothing of rules of one goal. So whatever the network learns, such a rule
// never lowers a candidate.
#pragma once

#include "runtime/learn/links/firings.hpp"

namespace hotpack::learn::links {

struct RuleUse {
  RuleKey rule;
  // What its weight is multiplied by. For a rule of one goal, the logarithm of its confidence.
  float value;
};

struct Evidence {
  // The first is the logarithm of a decaying sum of confidences, which is a fair score by itself.
  FeatureRow features;
  // The best few of each kind.
  std::vector<RuleUse> rules;
};

struct Candidate {
  // The best comes first.
  std::pair<float, Node> order() const { return {-score, node}; }

  Node node;
  // By all its rules, before any weighing.
  float score;
};

// For one thread.
class EvidenceFinder {
 public:
  EvidenceFinder(const Graph& graph, const LinkModel::Impl& model)
      : graph_(graph), firer_(graph, model), summaries_(graph.node_count()), places_(graph.node_count()) {}

  // All that some rule gives, but for the answers that the graph has, unless that is `kept`. The first
  // `ordered` of them are the best, in order.
  std::span<const Candidate> candidates(Question question, std::size_t ordered, Node kept = kNoNode);
  // Afterwards: takes up the firings of some of them, which the next two then give by their place.
  void focus_on(std::span<const Candidate> chosen);
  std::span<const Firing> firings(std::size_t place) const { return chosen_firings_[place]; }
  void describe(std::size_t place, Evidence& evidence) const;

  graphs::PathWalker& walker() { return firer_.walker(); }

 private:
  // The greatest confidences, descending.
  template <std::size_t kCount>
  struct Best {
    void add(float confidence);
    float decaying_sum() const;
    std::array<float, kCount> values{};
  };

  const Graph& graph_;
  RuleFirer firer_;
  Question question_{};
  std::vector<Firing> firings_;
  // By node; zeros between questions.
  std::vector<Best<4>> summaries_;
  std::vector<Candidate> candidates_;
  // By node, counted from 1; zeros but within focus_on.
  std::vector<std::uint32_t> places_;
  std::vector<Node> chosen_;
  std::vector<std::vector<Firing>> chosen_firings_;
};

}  // namespace hotpack::learn::links
