#include "runtime/learn/features/candidates.hpp"

namespace hotpack::learn {
namespace {

// Whether the bins of one all but follow from those of the other, by their correlation at some places.
bool are_alike(const BinnedColumn& one, const BinnedColumn& other, std::span<const std::uint32_t> places) {
  constexpr double kAlike = 0.98;
  std::array<std::int64_t, 5> sums{};
  auto& [x, y, xx, xy, yy] = sums;
  for (const std::uint32_t place : places) {
    const std::int64_t first = one.bins[place];
    const std::int64_t second = other.bins[place];
    sums = {x + first, y + second, xx + (first * first), xy + (first * second), yy + (second * second)};
  }
  const auto centred = [&](std::int64_t product, std::int64_t first, std::int64_t second) {
    return static_cast<double>((product * std::ssize(places)) - (first * second));
  };
  return centred(xy, x, y) > kAlike * std::sqrt(centred(xx, x, x) * centred(yy, y, y));
}

}  // namespace

double Candidates::beyond_chance() const { return 2 * std::log(static_cast<double>(all_.size() * kBins)); }

std::unique_ptr<BinnedPool> Candidates::pool_of(std::span<const std::size_t> places, Method method) const {
  return std::make_unique<BinnedPool>(
      sample_, transformed(places, [&](std::size_t at) -> const BinnedTest* { return &all_[at]; }), method);
}

void Candidates::add(RatedTest candidate) {
  const auto bins = std::span(candidate.column.bins).first(sample_.examples.size());
  const std::string_view bytes(reinterpret_cast<const char*>(bins.data()), bins.size());
  if (std::ranges::adjacent_find(bins, std::not_equal_to()) == bins.end() ||
      !seen_columns_.insert(bytes).second)
    return;
  if (candidate.feature) places_[*candidate.feature] = all_.size();
  all_.push_back(std::move(candidate));
}

// Of several classes, it takes the best of a few, and others each time.
void Candidates::rate(std::span<const Derivatives> derivatives, std::span<const std::size_t> places,
                      double RatedTest::* rating) {
  constexpr std::size_t kAtOnce = 64;
  constexpr std::size_t kMostOutputs = 6;
  const std::size_t outputs = derivatives.size() / sample_.examples.size();
  const std::size_t fewest = pool_of({}, Method::Boost)->boosting_limits(task_.settings).minimal_cases;
  const auto pieces = chunks(places, kAtOnce);
  task_.engine.for_each(pieces.size(), [&](std::size_t piece) {
    const auto tests =
        transformed(pieces[piece], [&](std::size_t at) { return TestColumn{0, &all_[at].column}; });
    for (std::size_t output = 0; output < (outputs == 2 ? 1 : std::min(outputs, kMostOutputs)); ++output) {
      const Gradients gradients{derivatives, outputs, ((choices_ * kMostOutputs) + output) % outputs, 1};
      for (std::size_t at = 0; const double significance : significances(gradients, fewest, tests)) {
        RatedTest& candidate = all_[pieces[piece][at++]];
        candidate.*rating = output == 0 ? significance : std::max(candidate.*rating, significance);
        candidate.best = std::max(candidate.best, significance);
      }
    }
  });
}

// Without any condition that makes next to no difference.
std::size_t Candidates::simplified(std::size_t at) const {
  const std::optional<Feature>& feature = all_[at].feature;
  if (!feature) return at;
  for (const std::size_t condition : feature->conditions) {
    Feature wider = *feature;
    std::erase(wider.conditions, condition);
    const auto other = places_.find(wider);
    if (other != places_.end() && are_alike(all_[at].column, all_[other->second].column, twin_sample_))
      return simplified(other->second);
  }
  return at;
}

// Twins would share their importance, and crowd out the others. The one that fits the labels better stays.
void Candidates::add_chosen(std::size_t at) {
  const auto is_of_rows = [&](std::size_t one) { return all_[one].feature && all_[one].feature->scope > 0; };
  const auto twin = std::ranges::find_if(chosen_, [&](std::size_t other) {
    return is_of_rows(at) && is_of_rows(other) &&
           are_alike(all_[at].column, all_[other].column, twin_sample_);
  });
  if (twin == chosen_.end()) return chosen_.push_back(at);
  if (all_[at].alone > all_[*twin].alone) *twin = at;
}

// Returns the derivatives of its loss.
std::vector<Derivatives> Candidates::fit_rough(std::vector<std::size_t> places, std::size_t trees) {
  const std::unique_ptr<BinnedPool> pool = pool_of(places, Method::Boost);
  Round rough{task_.engine, task_.settings, *pool, Method::Boost, mixed(task_.seed, ++choices_), true, trees};
  rough.grow();
  for (std::size_t at = 0; const double gain : rough.gains()) all_[places[at++]].gain = rounded(gain);
  chosen_.clear();
  for (const std::size_t at : sorted_by(places, [&](std::size_t one) { return -all_[one].gain; })) {
    if (all_[at].gain > 0 && chosen_.size() < most_chosen_) add_chosen(at);
  }
  return std::move(rough.derivatives);
}

void Candidates::choose() {
  constexpr std::size_t kAdmitted = 100;
  constexpr std::size_t kTreesOfRound = 48;
  if (rated_ == all_.size()) return;
  if (of_labels_.empty()) of_errors_ = of_labels_ = fit_rough({}, 0);
  const std::vector<std::size_t> others = without(indices(all_.size()), sorted_distinct(chosen_));
  const std::vector<std::size_t> fresh = indices(all_.size() - rated_, rated_);
  rate(of_labels_, fresh, &RatedTest::alone);
  rate(of_errors_, others, &RatedTest::news);
  // A condition is one of very many, so it must be more than chance.
  const auto is_plausible = [&](std::size_t at) {
    return all_[at].is_plain || all_[at].news >= beyond_chance();
  };
  std::vector<std::size_t> places =
      first_of(sorted_by(filtered(others, is_plausible), [&](std::size_t at) { return -all_[at].news; }),
               kAdmitted + most_chosen_ - chosen_.size());
  // On few examples the rough model has learnt its errors by heart, and hides a feature that is simply
  // better.
  const std::size_t simply_best = std::ranges::max(indices(all_.size()), {}, [&](std::size_t at) {
    return all_[at].alone - (at < rated_ ? 0 : beyond_chance());
  });
  places.push_back(simply_best);
  append(places, chosen_);
  for (std::size_t& at : places) at = simplified(at);
  rated_ = all_.size();
  of_errors_ = fit_rough(sorted_distinct(std::move(places)), kTreesOfRound);
}

}  // namespace hotpack::learn
