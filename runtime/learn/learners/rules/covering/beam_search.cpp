// A beam search for one rule, as in FOIL, through the refiner's steps.
#include "runtime/learn/learners/rules/covering/best_rule.hpp"

namespace hotpack::learn {
namespace {

struct Promising {
  Clause clause;
  ExampleList examples;
  std::size_t positives = 0;
  // FOIL's: the information that the clause gives about its positive examples.
  double gain = 0;
};

// The beam is in the order of gain, from the highest.
void refine_into(std::vector<Promising>& beam, const Promising& parent, const Refiner& refiner,
                 const RuleTask& task, BestRule& best) {
  constexpr std::size_t kUsualWidth = 8;
  const std::size_t width = task.settings.openlist.value_or(kUsualWidth);
  const std::size_t length = 1 + parent.clause.length();
  if (length >= best.max_length()) return;
  const std::vector<Step> steps =
      refiner.refine(parent.clause, parent.examples, {.most_goals = best.max_length() - length});
  const Coverage coverage = task.engine.cover(refiner.queries_for(parent.clause, steps), parent.examples);
  std::vector<Tally> tallies = best.tallies_of(coverage, length);
  for (std::size_t row = 0; row < steps.size(); ++row) {
    Tally& tally = tallies[row];
    tally.length += steps[row].length();
    if (!best.could_win(tally.positives, tally.length)) continue;
    Clause clause = parent.clause.after(steps[row]);
    if (best.is_pruned(clause)) continue;
    best.offer(clause, tally, best.score(clause, tally));
    const std::size_t covered = tally.positives + tally.negatives;
    const double gain =
        static_cast<double>(tally.positives) * std::log2(ratio(tally.positives, covered) / best.prior());
    const bool is_idle = covered == parent.examples.size() && steps[row].types.empty();
    if (is_idle || tally.negatives == 0 || (beam.size() == width && gain <= beam.back().gain)) continue;
    // One that covers the same examples as another would crowd out the rest.
    ExampleList examples = coverage.covered(row);
    if (contains(beam, examples, &Promising::examples)) continue;
    if (beam.size() == width) beam.pop_back();
    beam.insert(std::ranges::upper_bound(beam, gain, std::greater(), &Promising::gain),
                {std::move(clause), std::move(examples), tally.positives, gain});
  }
}

}  // namespace

void search_by_beam(const Refiner& refiner, const RuleTask& task, BestRule& best) {
  for (std::vector<Promising> beam{{refiner.start(), best.examples()}}; !beam.empty();) {
    for (const Promising& parent : std::exchange(beam, {})) refine_into(beam, parent, refiner, task, best);
    std::erase_if(
        beam, [&](const Promising& one) { return !best.could_win(one.positives, one.clause.length() + 2); });
  }
}

}  // namespace hotpack::learn
