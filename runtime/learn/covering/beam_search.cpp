#include "runtime/learn/covering/beam_search.hpp"

#include <cmath>

namespace hotpack::learn {
namespace {

class BeamSearch {
 public:
  BeamSearch(Refiner& refiner, const RuleTask& task, Judge& judge)
      : refiner_(refiner),
        task_(task),
        judge_(judge),
        prior_(static_cast<double>(runtime::count_bits(judge.positives_among(judge.examples()))) /
               static_cast<double>(judge.examples().size())) {}

  void run() {
    std::vector<Promising> beam{{refiner_.start(), judge_.examples(), 0, 0}};
    while (!beam.empty()) {
      for (const Promising& clause : beam) refine(clause);
      beam = std::exchange(next_, {});
      std::erase_if(beam, [&](const Promising& clause) {
        return !judge_.could_win(clause.positives, clause.context.length() + 2);
      });
    }
  }

 private:
  static constexpr std::size_t kUsualWidth = 8;

  struct Promising {
    Context context;
    ExampleList examples;
    std::size_t positives;
    double gain;
  };

  void refine(const Promising& parent) {
    const std::size_t length = 1 + parent.context.length();
    if (length >= judge_.standards().length) return;
    const std::vector<Candidate> steps =
        refiner_.refine(parent.context, parent.examples, {.most_goals = judge_.standards().length - length});
    const QueryList queries = refiner_.queries_for(parent.context, steps);
    const Coverage coverage =
        task_.knowledge.cover_candidates(queries, parent.examples, task_.watch.checking());
    task_.undecided.add(coverage, [&](std::size_t at) { return queries.term(at).clause_text(); });
    const runtime::Bits is_positive = judge_.positives_among(parent.examples);
    for (std::size_t row = 0; row < steps.size(); ++row) {
      const std::size_t positives = runtime::count_common(coverage.bits(row), is_positive);
      const Tally tally{positives, coverage.covered_count(row) - positives, length + steps[row].length()};
      const Judge::MakeRule make = [&] {
        return tidy_rule(task_.data.target.head.value_or(Term::variable()),
                         refiner_.terms().terms(parent.context.after(steps[row]).goals()));
      };
      if (!judge_.could_win(positives, tally.length) || judge_.is_pruned(make)) continue;
      judge_.offer(tally, judge_.merit(tally, make), make);
      const bool is_idle = coverage.covered_count(row) == parent.examples.size() && steps[row].types.empty();
      if (!is_idle && tally.negatives > 0 && has_room_for(gain_of(tally)))
        keep({parent.context.after(steps[row]), coverage.covered(row), positives, gain_of(tally)});
    }
  }

  // FOIL's: the information that the clause gives about its positive examples.
  double gain_of(const Tally& tally) const {
    const auto positives = static_cast<double>(tally.positives);
    return positives * std::log2(positives / (positives + static_cast<double>(tally.negatives)) / prior_);
  }

  bool has_room_for(double gain) const {
    return next_.size() < task_.settings.rules.openlist.value_or(kUsualWidth) || gain > next_.back().gain;
  }

  // One that covers the same examples as another would crowd out the rest.
  void keep(Promising clause) {
    if (std::ranges::count(next_, clause.examples, &Promising::examples) > 0) return;
    if (!has_room_for(-kInfinite)) next_.pop_back();
    const auto place = std::ranges::upper_bound(next_, clause.gain, std::greater(), &Promising::gain);
    next_.insert(place, std::move(clause));
  }

  Refiner& refiner_;
  const RuleTask& task_;
  Judge& judge_;
  double prior_;
  // From the highest gain.
  std::vector<Promising> next_;
};

}  // namespace

void search_by_beam(Refiner& refiner, const RuleTask& task, Judge& judge) {
  BeamSearch(refiner, task, judge).run();
}

}  // namespace hotpack::learn
