// Gradient boosting: each tree is fitted to the derivatives of the loss at the scores so far.
#include "runtime/learn/ensembles/round.hpp"

namespace hotpack::learn {
namespace {

class Booster {
 public:
  explicit Booster(Round& round) : round_(round) {
    for (const ExampleNumber example : round.held_out) set_bit(held_, data_.place_of(example));
    round.derivatives.resize(votes_.sums.size());
    if (data_.is_regression()) {
      const Dataset fitted = data_.on(without(data_.examples, round.held_out));
      round.base = start_ = {is_absolute_ ? fitted.median() : fitted.mean()};
      for (const ExampleNumber example : fitted.examples)
        usual_miss_ += ratio(std::abs(data_.target_of[example] - start_[0]), fitted.examples.size());
      usual_miss_ = rounded(usual_miss_);
      return;
    }
    for (const Subsampler::Stratum& stratum : round.examples.strata) {
      // A class that has no example starts all but impossible.
      start_.push_back(std::log(std::fmax(stratum.weight, 1e-3)));
      round.base.push_back(rounded(start_.back() + std::log(stratum.correction)));
    }
  }

  void run() {
    // Several trees are fitted to the same gradients, side by side, as long as their steps add up to no more.
    constexpr double kLargestStep = 0.2;
    constexpr double kMostAtOnce = 8;
    // It stops when the steps since the best add up to this.
    constexpr double kPatience = 2;
    const auto at_once = static_cast<std::size_t>(std::clamp(kLargestStep / rate_, 1.0, kMostAtOnce));
    advance({});
    while (!round_.is_done()) {
      const double loss = advance(round_.add_trees(at_once, std::bind_front(&Booster::grow_one, this)));
      if (round_.held_out.empty()) continue;
      if (loss < round_.least_loss) round_.best_size = round_.trees.size();
      round_.least_loss = std::min(loss, round_.least_loss);
      if (static_cast<double>(round_.trees.size() - round_.best_size) * rate_ >= kPatience) break;
    }
    round_.keep_best();
  }

 private:
  double miss_at(std::size_t place) const {
    return start_[0] + votes_.of(place)[0] - data_.target_of[data_.examples[place]];
  }

  void find_chances(std::size_t place, std::span<const double> base, std::span<double> chances) const {
    std::ranges::transform(votes_.of(place), base, chances.begin(), std::plus());
    apply_softmax(chances);
  }

  // Of one example: the squared or the absolute error, or the cross-entropy.
  double loss_at(std::size_t place, std::span<double> chances) const {
    constexpr double kLeastChance = 1e-15;
    if (data_.is_regression()) return is_absolute_ ? std::abs(miss_at(place)) : std::pow(miss_at(place), 2);
    find_chances(place, round_.base, chances);
    const std::uint32_t actual = data_.class_of(data_.examples[place]);
    const Subsampler::Stratum& stratum = round_.examples.strata[actual];
    const bool is_balanced = round_.settings.class_weight == ClassWeight::Balanced;
    return -std::log(std::max(chances[actual], kLeastChance)) /
           (is_balanced ? std::fmax(stratum.examples.size(), 1) : 1);
  }

  void find_derivatives(std::size_t place, std::span<double> chances) {
    const double weight = data_.weight(data_.examples[place]);
    Derivatives* const own = &round_.derivatives[place * outputs_];
    if (data_.is_regression()) {
      const double miss = miss_at(place);
      *own = {weight * miss, weight};
      // As in reweighted least squares, a large miss bends the loss little, since a step can take much off
      // it.
      if (is_absolute_ && miss != 0)
        *own = {std::copysign(weight, miss), weight * std::min(usual_miss_ / std::abs(miss), 1.0)};
      return;
    }
    find_chances(place, start_, chances);
    for (std::size_t output = 0; output < outputs_; ++output) {
      const double actual = data_.class_of(data_.examples[place]) == output ? 1 : 0;
      own[output] = {weight * (chances[output] - actual), weight * chances[output] * (1 - chances[output])};
    }
  }

  // Adds the trees to the scores, and returns the loss of the held-out examples.
  double advance(std::span<const Ensemble::Member> added) {
    std::vector<double> losses(outcomes_.blocks());
    round_.engine.for_each(losses.size(), [&](std::size_t block) {
      for (const Ensemble::Member& tree : added) votes_.add(tree, outcomes_, block);
      std::vector<double> chances(outputs_);
      double loss = 0;
      const std::size_t end = std::min((block + 1) * Outcomes::kBlock, outcomes_.examples);
      for (std::size_t place = block * Outcomes::kBlock; place < end; ++place) {
        if (has_bit(held_, place)) {
          loss += data_.weight(data_.examples[place]) * loss_at(place, chances);
        } else {
          find_derivatives(place, chances);
        }
      }
      losses[block] = loss;
    });
    return std::accumulate(losses.begin(), losses.end(), 0.0);
  }

  // The absolute error has no curvature for Newton's method, and is least at the median (Friedman, 2001).
  void step_to_medians(Ensemble::Member& tree, BitRow examples) const {
    std::vector<std::vector<WeightedValue>> misses(tree.values.size());
    for (std::size_t block = 0; block < outcomes_.blocks(); ++block) {
      outcomes_.send_down(tree, block, [&](std::uint32_t leaf, std::size_t word, std::uint64_t reaching) {
        for_each_common({&reaching, 1}, examples.subspan(word, 1), [&](std::size_t bit) {
          const std::size_t place = (word * kWordBits) + bit;
          misses[leaf].push_back({miss_at(place), data_.weight(data_.examples[place])});
        });
      });
    }
    for (std::size_t leaf = 0; leaf < misses.size(); ++leaf)
      tree.values[leaf] = rounded(-rate_ * weighted_median(misses[leaf]));
  }

  GrownTree grow_one(std::size_t number, BitRow examples, Random& random) const {
    // All the scores move, so each takes only a part of the step (Friedman, 2001).
    const double part = outputs_ == 1 ? 1 : ratio(outputs_ - 1, outputs_);
    const Gradients gradients{round_.derivatives, outputs_, number % outputs_, 1, rate_ * part};
    GrownTree grown = round_.tests.grow_boosted(round_, gradients, examples, random);
    if (is_absolute_) step_to_medians(grown.tree, examples);
    return grown;
  }

  static constexpr double kRoughRate = 0.1;

  Round& round_;
  const Dataset& data_ = round_.tests.data;
  const Outcomes& outcomes_ = round_.tests.outcomes();
  bool is_absolute_ = data_.is_regression() && round_.settings.loss == Loss::Absolute;
  double rate_ = round_.is_rough ? kRoughRate : round_.settings.learning_rate;
  std::size_t outputs_ = round_.examples.strata.size();
  Bits held_ = Bits(words_for(outcomes_.examples));
  // What the scores begin with among the examples that are drawn.
  std::vector<double> start_;
  // Of that, on average.
  double usual_miss_ = 0;
  Votes votes_{outcomes_.examples, outputs_};
};

}  // namespace

void grow_boosted(Round& round) { Booster(round).run(); }

}  // namespace hotpack::learn
