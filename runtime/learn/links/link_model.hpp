// What a model of links is made of. A question is an entity and a step, such as "ann, parent, ?"; the step is
// its head. Rules give candidates, and a small network weighs all that speaks for each.
#pragma once

#include "hotpack/links.hpp"
#include "runtime/cover/graphs/named_graph.hpp"
#include "runtime/cover/graphs/path_pack.hpp"
#include "runtime/learn/hypothesis/terms.hpp"

namespace hotpack::learn::links {

namespace graphs = runtime::graphs;
using graphs::Fan, graphs::Graph, graphs::kNoFan, graphs::kNoNode, graphs::Node, graphs::Nodes, graphs::Path,
    graphs::reversed, graphs::Step;

// For the question h(e, Y). Only the first two are kept in a model; the others are counted when it is asked.
enum class RuleKind : std::uint8_t {
  // h(X, Y) :- s(X, Z), t(Z, Y), of two steps or more; or h(X, X), of none.
  Path,
  // h(X, Y) :- s(X, Y).
  Link,
  // h(X, c) :- s(X, d).
  SharedNeighbour,
  // h(X, c) :- s(X, _).
  SharedStep,
  // h(e, Y) :- s(Y, d).
  LikeAnswers,
  // h(_, Y) :- s(Y, _).
  Range,
  // h(X, c).
  Frequent,
};
inline constexpr std::array kRuleKindNames{"path",         "link",  "shared_neighbour", "shared_step",
                                           "like_answers", "range", "frequent"};

// What has a weight: a rule along a path, by its place; or all the rules of another kind with one step s.
class RuleKey {
 public:
  constexpr RuleKey(RuleKind kind, std::uint32_t number)
      : bits_((number << kKindBits) | std::uint32_t(kind)) {}

  constexpr RuleKind kind() const { return RuleKind(bits_ & ((1U << kKindBits) - 1)); }
  constexpr std::uint32_t number() const { return bits_ >> kKindBits; }
  constexpr bool is_of_path() const { return kind() <= RuleKind::Link; }

  auto operator<=>(const RuleKey&) const = default;
  struct Hash {
    std::size_t operator()(RuleKey key) const {
      return (key.bits_ * std::uint64_t{0x9e3779b97f4a7c15}) >> 24;
    }
  };

 private:
  static constexpr std::uint32_t kKindBits = 3;
  std::uint32_t bits_;
};

// Some misses are added, so that a rule that was seldom tried counts for less.
inline float confidence(std::size_t hits, std::size_t tries) {
  constexpr std::size_t kUnseenMisses = 5;
  return static_cast<float>(ratio(hits, tries + kUnseenMisses));
}

struct PathRule {
  static constexpr std::size_t kMaxLength = 8;

  RuleKey key(std::size_t place) const {
    return {steps.size() == 1 ? RuleKind::Link : RuleKind::Path, static_cast<std::uint32_t>(place)};
  }
  float confidence() const { return links::confidence(hits, tries); }

  Path steps;
  // Of its ends from a sample of the head's starts: those that are answers, and all.
  std::uint32_t hits = 0;
  std::uint32_t tries = 0;
};

inline constexpr std::size_t kFeatureCount = 36;
inline constexpr std::size_t kHiddenCount = 32;
using FeatureRow = std::array<float, kFeatureCount>;
using HiddenRow = std::array<float, kHiddenCount>;

// One layer, on a candidate's features.
struct Layer {
  std::array<HiddenRow, kFeatureCount> inputs{};
  HiddenRow biases{};
  HiddenRow outputs{};
  // From the features straight to the score.
  FeatureRow direct{};
  // What a rule of one goal adds: a constant, and the factor of its confidence's logarithm.
  std::array<float, 2> link{};
};

// A head's own part, which is added to the layer's.
struct HeadLayer {
  HiddenRow biases{};
  FeatureRow direct{};
};

struct HeadModel {
  float weight_of(RuleKey rule) const {
    const auto found = weights.find(rule);
    return found != weights.end() ? found->second : 0;
  }

  // From the most confident.
  std::vector<PathRule> paths;
  HashMap<RuleKey, float, RuleKey::Hash> weights;
  HeadLayer layer;
};

// h(A, B), or h(B, A) for a step backwards.
Term goal_along(const std::vector<std::string>& relations, Step step, const Term& from, const Term& to);
Term clause_of(const std::vector<std::string>& relations, Step head, const Path& path);

}  // namespace hotpack::learn::links

struct [[gnu::visibility("hidden")]] hotpack::LinkModel::Impl {
  // With the graph's numbers for the relations, and without the rules of those that it lacks.
  Impl renumbered(const learn::links::graphs::NamedGraph& graph) const;

  std::vector<std::string> relations;
  // By step.
  std::vector<learn::links::HeadModel> heads;
  learn::links::Layer layer;
};
