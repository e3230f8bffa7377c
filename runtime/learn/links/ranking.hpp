// Ranks the answers to questions by a model, and scores the model on triples.
#pragma once

#include "runtime/base/collections/scratch_pool.hpp"
#include "runtime/learn/evaluate/progress.hpp"
#include "runtime/learn/links/network.hpp"

namespace hotpack::learn::links {

// So many candidates are weighed by the network. The others follow them, in the order of their rules'
// confidence.
inline constexpr std::size_t kShortlist = 300;

// For one thread.
class Ranker {
 public:
  Ranker(const Graph& graph, const LinkModel::Impl& model) : model_(model), finder_(graph, model) {}

  // The candidates with their final scores, in no order. See EvidenceFinder::candidates.
  std::span<Candidate> rank(Question question, Node kept = kNoNode);
  EvidenceFinder& finder() { return finder_; }

 private:
  const LinkModel::Impl& model_;
  EvidenceFinder finder_;
  Evidence evidence_;
  std::vector<Candidate> ranked_;
};

// A question, and its true answers that the graph may lack. Those that it has no node for are kNoNode.
struct Answered {
  Question question;
  std::vector<Node> answers;
};

// Empty if the graph lacks its relation. An entity that it lacks is kNoNode.
std::optional<Graph::Fact> fact_named(const graphs::NamedGraph& graph, const Triple& triple);
// Both questions of each triple, ascending. A triple whose relation the graph lacks has none.
std::vector<Answered> questions_of(const graphs::NamedGraph& graph, std::span<const Triple> triples);
std::vector<Answered> questions_of(std::span<const Graph::Fact> facts);

// Calls `job(ranker or finder, place)` for each question, on all threads.
template <typename Tool, typename Questions, typename Job>
void for_each_question(const Graph& graph, const LinkModel::Impl& model, const Questions& questions,
                       Progress& progress, double until, Job job) {
  constexpr std::size_t kQuestionsPerPiece = 64;
  ScratchPool<Tool> tools([&] { return Tool(graph, model); });
  const std::vector<std::size_t> places = indices(questions.size());
  const auto pieces = chunks(places, kQuestionsPerPiece);
  progress.for_each(pieces.size(), until, [&](std::size_t piece) {
    tools.use([&](Tool& tool) {
      for (const std::size_t place : pieces[piece]) {
        progress.check_in_job();
        job(tool, place);
      }
    });
  });
}

// The answers of `also_true` do not count against those that are asked for.
LinkScore score_on(const Graph& graph, const LinkModel::Impl& model, std::span<const Answered> asked,
                   std::span<const Answered> also_true, Progress& progress, double until);

}  // namespace hotpack::learn::links
