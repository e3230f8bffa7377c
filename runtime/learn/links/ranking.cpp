#include "runtime/learn/links/ranking.hpp"

namespace hotpack::learn::links {
namespace {

// 0 if no rule gives it. `true_answers` is ascending.
double reciprocal_rank(std::span<const Candidate> ranked, Node answer,
                       const std::vector<Node>& true_answers) {
  const auto own = std::ranges::find(ranked, answer, &Candidate::node);
  if (own == ranked.end()) return 0;
  double rank = 1;
  for (const auto [node, score] : ranked) {
    if (score >= own->score && !std::ranges::binary_search(true_answers, node))
      rank += score > own->score ? 1 : 0.5;
  }
  return 1 / rank;
}

}  // namespace

std::span<Candidate> Ranker::rank(Question question, Node kept) {
  const std::span<const Candidate> all = finder_.candidates(question, kShortlist, kept);
  const std::size_t weighed = std::min(all.size(), kShortlist);
  finder_.focus_on(all.first(weighed));
  const HeadModel& head = model_.heads[question.head];
  std::vector<float> scores(weighed);
  for (std::size_t place = 0; place < weighed; ++place) {
    finder_.describe(place, evidence_);
    HiddenRow hidden;
    scores[place] = score_features(model_.layer, head.layer, evidence_.features, hidden);
    for (const RuleUse use : evidence_.rules)
      scores[place] += effect_of(model_.layer, use, head.weight_of(use.rule)).score;
  }
  softmax(scores);
  ranked_.assign(all.begin(), all.end());
  const float scale = weighed > 0 ? std::ranges::min(scores) / (2 * all[weighed - 1].score) : 0;
  for (std::size_t place = 0; place < all.size(); ++place)
    ranked_[place].score = place < weighed ? scores[place] : scale * all[place].score;
  return ranked_;
}

std::vector<Answered> questions_of(std::span<const Graph::Fact> facts) {
  std::vector<std::pair<Question, Node>> answers;
  for (const auto [subject, relation, object] : facts) {
    answers.push_back({{graphs::step_along(relation), subject}, object});
    answers.push_back({{reversed(graphs::step_along(relation)), object}, subject});
  }
  std::ranges::sort(answers);
  std::vector<Answered> questions;
  for (const auto& [question, answer] : answers) {
    // Entities that the graph lacks are not the same for that.
    if (questions.empty() || questions.back().question != question || question.start == kNoNode)
      questions.push_back({question, {}});
    questions.back().answers.push_back(answer);
  }
  return questions;
}

std::optional<Graph::Fact> fact_named(const graphs::NamedGraph& graph, const Triple& triple) {
  const std::optional<std::uint32_t> relation = graph.relation_named(triple.relation);
  if (!relation) return std::nullopt;
  return Graph::Fact{graph.node_named(triple.subject), *relation, graph.node_named(triple.object)};
}

std::vector<Answered> questions_of(const graphs::NamedGraph& graph, std::span<const Triple> triples) {
  std::vector<Graph::Fact> facts;
  for (const Triple& triple : triples) {
    if (const std::optional<Graph::Fact> fact = fact_named(graph, triple)) facts.push_back(*fact);
  }
  return questions_of(facts);
}

LinkScore score_on(const Graph& graph, const LinkModel::Impl& model, std::span<const Answered> asked,
                   std::span<const Answered> also_true, Progress& progress, double until) {
  std::vector<std::vector<double>> reciprocals(asked.size());
  for_each_question<Ranker>(graph, model, asked, progress, until, [&](Ranker& ranker, std::size_t place) {
    const auto& [question, answers] = asked[place];
    std::vector<Node> true_answers = answers;
    const auto others = std::ranges::lower_bound(also_true, question, {}, &Answered::question);
    if (others != also_true.end() && others->question == question && question.start != kNoNode)
      true_answers = united(answers, others->answers);
    const std::span<const Candidate> ranked = ranker.rank(question);
    for (const Node answer : answers)
      reciprocals[place].push_back(reciprocal_rank(ranked, answer, true_answers));
  });
  LinkScore score;
  for (const double reciprocal : std::views::join(reciprocals)) {
    ++score.ranks;
    score.mrr += reciprocal;
    score.hits_at_1 += reciprocal >= 1 ? 1 : 0;
    score.hits_at_3 += reciprocal >= 1.0 / 3 ? 1 : 0;
    score.hits_at_10 += reciprocal >= 1.0 / 10 ? 1 : 0;
  }
  for (double* const sum : {&score.mrr, &score.hits_at_1, &score.hits_at_3, &score.hits_at_10})
    *sum /= static_cast<double>(std::max<std::size_t>(score.ranks, 1));
  return score;
}

}  // namespace hotpack::learn::links
