#include "runtime/learn/links/weighing.hpp"

namespace hotpack::learn::links {
namespace {

// A lesson has the best wrong candidates, and a sample of the rest of the shortlist.
constexpr std::size_t kBestWrong = 24;
constexpr std::size_t kSampledWrong = 16;
constexpr std::size_t kMostAnswers = 8;
// A batch is cut the same way on any number of threads, so that its sums are too.
constexpr std::size_t kPartsPerBatch = 8;
constexpr std::size_t kLessonsPerPart = 8;
constexpr std::size_t kWantedSteps = 200;

constexpr float kSharedRate = 0.02F;
constexpr float kHeadRate = 0.05F;
constexpr float kRuleRate = 0.1F;
constexpr float kLinkRate = 0.3F;

// Calls `visit` with the corresponding weights of some layers.
void for_each_weight(const auto& visit, auto&... layers) {
  const auto visit_rows = [&](auto&... rows) {
    for (std::size_t at = 0; at < std::min({rows.size()...}); ++at) visit(rows[at]...);
  };
  if constexpr (requires { (layers.inputs, ...); }) {
    for (std::size_t input = 0; input < kFeatureCount; ++input) visit_rows(layers.inputs[input]...);
    visit_rows(layers.outputs...);
    visit_rows(layers.link...);
  }
  visit_rows(layers.biases...);
  visit_rows(layers.direct...);
}

// Makes the scores the loss's gradient. Each answer stands against the wrong rows, and not against the
// others.
void to_gradient(std::span<float> scores, std::size_t answers) {
  softmax(scores);
  const std::span<float> wrong = scores.subspan(answers);
  const float all_wrong = std::accumulate(wrong.begin(), wrong.end(), 0.F);
  float factor = 0;
  for (float& score : scores.first(answers)) {
    factor += 1 / (score + all_wrong);
    score = (score / (score + all_wrong)) - 1;
  }
  for (float& score : wrong) score *= factor;
}

}  // namespace

Lesson lesson_from(EvidenceFinder& finder, const Answered& answered) {
  const std::span<const Candidate> all = finder.candidates(answered.question, kShortlist);
  std::vector<Candidate> chosen;
  std::vector<Candidate> wrong;
  for (const Candidate& candidate : all.first(std::min(all.size(), kShortlist)))
    (std::ranges::binary_search(answered.answers, candidate.node) ? chosen : wrong).push_back(candidate);
  Lesson lesson{answered.question.head};
  if (chosen.empty() || wrong.empty()) return lesson;
  chosen = sample_of(chosen, kMostAnswers);
  lesson.answers = chosen.size();
  const std::size_t best = std::min(wrong.size(), kBestWrong);
  append(chosen, std::span(wrong).first(best));
  lesson.offsets.resize(chosen.size());
  const std::span<const Candidate> rest = std::span(wrong).subspan(best);
  graphs::for_sample(rest, kSampledWrong, [&](const Candidate& candidate) {
    chosen.push_back(candidate);
    lesson.offsets.push_back(static_cast<float>(std::log(std::max(ratio(rest.size(), kSampledWrong), 1.0))));
  });
  finder.focus_on(chosen);
  lesson.rows.reserve(chosen.size());
  Evidence evidence;
  for (std::size_t place = 0; place < chosen.size(); ++place) {
    finder.describe(place, evidence);
    lesson.rows.push_back(evidence.features);
    for (const RuleUse use : evidence.rules) lesson.uses.push_back({use});
    lesson.use_ends.push_back(static_cast<std::uint32_t>(lesson.uses.size()));
  }
  lesson.uses.shrink_to_fit();
  return lesson;
}

void WeightLearner::number_weights(Lesson& lesson) {
  auto& numbers = numbers_[lesson.head];
  for (auto& [use, weight] : lesson.uses) {
    const auto known = numbers.find(use.rule);
    weight = known != numbers.end() ? known->second : static_cast<std::uint32_t>(weights_.size());
    if (known != numbers.end()) continue;
    weights_.emplace_back();
    numbers[use.rule] = weight;
  }
}

void WeightLearner::add_gradients(const Lesson& lesson, Layer& shared, Gradient& own) const {
  const Layer& layer = model_.layer;
  std::vector<HiddenRow> hidden(lesson.rows.size());
  std::vector<float> scores = lesson.offsets;
  own.head = {};
  own.weights.resize(lesson.uses.size());
  for (std::size_t row = 0, at = 0; row < scores.size(); ++row) {
    scores[row] += score_features(layer, model_.heads[lesson.head].layer, lesson.rows[row], hidden[row]);
    for (; at < lesson.use_ends[row]; ++at) {
      const RuleEffect effect = effect_of(layer, lesson.uses[at].use, weights_[lesson.uses[at].weight].value);
      scores[row] += effect.score;
      own.weights[at] = effect.slope;
    }
  }
  to_gradient(scores, lesson.answers);
  for (std::size_t row = 0, at = 0; row < scores.size(); ++row) {
    add_gradient(layer, lesson.rows[row], hidden[row], scores[row], shared, own.head);
    for (; at < lesson.use_ends[row]; ++at) {
      own.weights[at] *= scores[row];
      if (const RuleUse use = lesson.uses[at].use; use.rule.kind() == RuleKind::Link) {
        shared.link[0] += own.weights[at];
        shared.link[1] += own.weights[at] * use.value;
      }
    }
  }
  for_each_weight([](float& sum, float part) { sum += part; }, shared, own.head);
}

void WeightLearner::step_shared(std::span<Layer> parts, float rate) {
  constexpr float kMeanMemory = 0.9F;
  constexpr float kSquareMemory = 0.999F;
  for (Layer& part : parts.subspan(1))
    for_each_weight([](float& sum, float one) { sum += one; }, parts.front(), part);
  const auto steps = static_cast<float>(++steps_);
  const float size =
      rate * kSharedRate * std::sqrt(1 - std::pow(kSquareMemory, steps)) / (1 - std::pow(kMeanMemory, steps));
  for_each_weight(
      [&](float& weight, float& mean, float& square, float gradient) {
        mean += (1 - kMeanMemory) * (gradient - mean);
        square += (1 - kSquareMemory) * ((gradient * gradient) - square);
        weight -= size * mean / (std::sqrt(square) + 1e-4F);
      },
      model_.layer, means_, squares_, parts.front());
}

void WeightLearner::step_own(const Lesson& lesson, const Gradient& gradient, float rate) {
  // The 1 lets what is seldom seen move little.
  const auto step = [rate](float& weight, float& squares, float slope, float size) {
    squares += slope * slope;
    weight -= rate * size * slope / std::sqrt(squares + 1);
  };
  for_each_weight(
      [&](float& weight, float& squares, float slope) { step(weight, squares, slope, kHeadRate); },
      model_.heads[lesson.head].layer, head_squares_[lesson.head], gradient.head);
  // A rule gives many of the candidates, and its gradients on them mostly cancel.
  for (std::size_t at = 0; at < lesson.uses.size(); ++at)
    weights_[lesson.uses[at].weight].gradient += gradient.weights[at];
  for (const Lesson::Use& use : lesson.uses) {
    Weight& weight = weights_[use.weight];
    if (weight.gradient != 0)
      step(weight.value, weight.squares, std::exchange(weight.gradient, 0),
           use.use.rule.kind() == RuleKind::Link ? kLinkRate : kRuleRate);
  }
}

void WeightLearner::learn(std::span<Lesson> all, Course course, Progress& progress, double until) {
  std::vector<const Lesson*> lessons;
  for (Lesson& lesson : all) {
    number_weights(lesson);
    if (!lesson.rows.empty()) lessons.push_back(&lesson);
  }
  // Few lessons are taken in smaller batches, so that there are enough steps.
  const std::size_t per_part =
      std::clamp<std::size_t>(lessons.size() / (kPartsPerBatch * kWantedSteps), 1, kLessonsPerPart);
  const auto batches = chunks(lessons, kPartsPerBatch * per_part);
  std::vector<Gradient> gradients(kPartsPerBatch * per_part);
  std::vector<Layer> parts(kPartsPerBatch);
  const double first = progress.done();
  for (std::size_t step = 0; step < course.passes * batches.size(); ++step) {
    if (step % batches.size() == 0) {
      for (std::size_t at = lessons.size(); at > 1; --at)
        std::swap(lessons[at - 1], lessons[random_.below(at)]);
    }
    const std::span<const Lesson* const> batch = batches[step % batches.size()];
    const double done = ratio(step, course.passes * batches.size());
    progress.for_each(kPartsPerBatch, first + (done * (until - first)), [&](std::size_t part) {
      parts[part] = {};
      for (std::size_t at = part; at < batch.size(); at += kPartsPerBatch)
        add_gradients(*batch[at], parts[part], gradients[at]);
    });
    const float rate = std::lerp(course.first_rate, course.last_rate, static_cast<float>(done));
    step_shared(parts, rate);
    for (std::size_t at = 0; at < batch.size(); ++at) step_own(*batch[at], gradients[at], rate);
  }
}

void WeightLearner::store_weights() {
  // Smaller ones would only make the model longer.
  constexpr float kLeast = 0.005F;
  for (std::size_t head = 0; head < numbers_.size(); ++head) {
    model_.heads[head].weights.clear();
    for (const auto& [rule, number] : numbers_[head]) {
      if (std::abs(weights_[number].value) >= kLeast)
        model_.heads[head].weights[rule] = weights_[number].value;
    }
  }
}

}  // namespace hotpack::learn::links
