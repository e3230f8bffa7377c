// Learns the network and the rules' weights from questions whose answers the graph lacks. It minimises the
// cross-entropy of each answer against the wrong candidates, by stochastic gradient descent.
#pragma once

#include "runtime/base/collections/random.hpp"
#include "runtime/learn/links/ranking.hpp"

namespace hotpack::learn::links {

// What is kept of a question for learning from it. It is empty if no answer is on the shortlist.
struct Lesson {
  struct Use {
    RuleUse use;
    // Among the weights of all heads, once it is learnt from.
    std::uint32_t weight = 0;
  };

  Step head = 0;
  // So many of the first rows are answers.
  std::size_t answers = 0;
  std::vector<FeatureRow> rows = {};
  // By row: the logarithm of the number of candidates that it stands for, and where its uses end.
  std::vector<float> offsets = {};
  std::vector<std::uint32_t> use_ends = {};
  std::vector<Use> uses = {};
};
Lesson lesson_from(EvidenceFinder& finder, const Answered& answered);

class WeightLearner {
 public:
  WeightLearner(LinkModel::Impl& model, std::uint64_t seed)
      : model_(model), random_(seed), numbers_(model.heads.size()), head_squares_(model.heads.size()) {}

  struct Course {
    std::size_t passes;
    // Of the steps, as shares of their full size.
    float first_rate;
    float last_rate;
  };
  void learn(std::span<Lesson> all, Course course, Progress& progress, double until);
  // Gives the model the rules' weights as they are now. It has the network's all along.
  void store_weights();

 private:
  // Of one lesson.
  struct Gradient {
    HeadLayer head;
    // By use.
    std::vector<float> weights;
  };
  // With the sum of its squared gradients, as in AdaGrad.
  struct Weight {
    float value = 0;
    float squares = 0;
    float gradient = 0;
  };

  void number_weights(Lesson& lesson);
  void add_gradients(const Lesson& lesson, Layer& shared, Gradient& own) const;
  void step_shared(std::span<Layer> parts, float rate);
  void step_own(const Lesson& lesson, const Gradient& gradient, float rate);

  LinkModel::Impl& model_;
  Random random_;
  // By head: the places among `weights_`.
  std::vector<HashMap<RuleKey, std::uint32_t, RuleKey::Hash>> numbers_;
  std::vector<Weight> weights_;
  std::vector<HeadLayer> head_squares_;
  // Adam's running means of the gradient, and of its square.
  Layer means_;
  Layer squares_;
  std::size_t steps_ = 0;
};

}  // namespace hotpack::learn::links
