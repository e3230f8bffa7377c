// Finds the useful rules that are not recursive, a level at a time. If the budget runs low, it goes on with
// only the most promising bodies of each level.
#include "runtime/learn/learners/rules/optimal/trial_tester.hpp"

namespace hotpack::learn {
namespace {

// The bodies of one length that are worth making longer. A longer body is tried only if all the bodies of
// this length in it are here, so one that is dropped takes all that contain it along.
struct Level {
  // Of a rule with at least this size, which covers no more than the row.
  using IsUseful = absl::FunctionRef<bool(BitRow row, std::size_t size)>;

  // From the most promising.
  Trials bodies = {};
  std::size_t length = 0;
  // Once it is, a body that is missing may be of use after all.
  bool is_narrowed = false;
  BodyMap<std::uint32_t> places = {};
};

// Makes the trials that one body of a level leads to, each with the examples that all its parents cover. Of a
// trial's parents only one makes it: the first of those that lack its last mode.
class Proposer {
 public:
  Proposer(const Search& search, const Level& level, std::size_t parent, Level::IsUseful is_useful)
      : search_(search), level_(level), parent_(parent), is_useful_(is_useful) {}

  Trials run() {
    const PackedBody& own = level_.bodies[parent_].body;
    for (std::size_t left_out = own.size(); left_out-- > 0 && !level_.is_narrowed;) {
      PackedBody rest = without_literal(own, left_out);
      if (space_.is_reachable(rest)) rivals_.push_back({own[left_out].mode(), variables_of(rest), rest});
    }
    space_.for_each_longer(own, false, [&](const PackedBody& body) {
      if (!is_left_to_rival(body.back()) && find_parents(body)) propose(body);
    });
    return std::move(made_);
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  // The parent without one of its literals. With a step added, that is another parent of the trial.
  struct Rival {
    std::size_t mode;
    Mask variables;
    PackedBody rest;
  };

  // A quick test, which spares most steps the search for their parents.
  bool is_left_to_rival(Literal step) const {
    return std::ranges::any_of(rivals_, [&](const Rival& rival) {
      return rival.mode > step.mode() && space_.is_step(rival.rest, rival.variables, step);
    });
  }

  // Returns whether it is to be tried, and by this parent.
  bool find_parents(const PackedBody& body) {
    parents_.assign(body.size(), kNone);
    parents_.back() = parent_;
    for (std::size_t left_out = body.size() - 1; left_out-- > 0;) {
      const PackedBody shorter = without_literal(body, left_out);
      if (!space_.is_reachable(shorter)) continue;
      const auto found = level_.places.find(space_.canonical(shorter));
      if (found == level_.places.end() && level_.is_narrowed) continue;
      if (found == level_.places.end()) return false;
      const std::size_t mode = level_.is_narrowed ? body.back().mode() : body[left_out].mode();
      if (mode > body.back().mode() || (mode == body.back().mode() && found->second < parent_)) return false;
      parents_[left_out] = found->second;
    }
    return true;
  }

  // A body covers what all its parts cover, and two parents that shorten different parts have them all.
  bool parents_tell_all(const PackedBody& body) const {
    Parts of_body(search_.bias.keys);
    for (const Literal literal : body) of_body.add(literal.arguments());
    const Parts::Numbers& parts = of_body.of_goals();
    std::size_t first = kNone;
    for (std::size_t left_out = 0; left_out < body.size(); ++left_out) {
      if (parents_[left_out] == kNone || !level_.bodies[parents_[left_out]].is_exact) continue;
      if (first != kNone && first != parts[left_out]) return true;
      first = parts[left_out];
    }
    return false;
  }

  void propose(const PackedBody& body) {
    std::uint32_t size_limit = UINT32_MAX;
    row_ = level_.bodies[parent_].row;
    for (const std::size_t parent : parents_) {
      if (parent == kNone) continue;
      intersect(row_, level_.bodies[parent].row);
      size_limit = std::min(size_limit, level_.bodies[parent].size_limit);
    }
    const std::size_t size = 1 + body.size() + (space_.is_whole(body) ? 0 : 1);
    if (size > size_limit || !is_useful_(row_, size)) return;
    const PackedBody canonical = space_.canonical(body);
    if (!seen_.insert(canonical).second) return;
    made_.push_back({canonical, row_, parents_tell_all(body) && !space_.is_impure(canonical), size_limit});
  }

  const Search& search_;
  const RuleSpace& space_ = search_.space;
  const Level& level_;
  std::size_t parent_;
  Level::IsUseful is_useful_;
  Trials made_;
  // By the literal that is left out.
  absl::InlinedVector<std::size_t, 8> parents_;
  Bits row_;
  std::vector<Rival> rivals_;
  HashSet<PackedBody, BodyHash> seen_;
};

class LevelSearch final : public SearchBySize {
 public:
  explicit LevelSearch(Search& search) : search_(search) {}

  bool is_done() const override { return level_.bodies.empty(); }
  std::size_t trials() const override { return trials_; }
  bool was_cut_short() const override { return level_.is_narrowed; }

  void grow() override {
    // That makes looking ahead cost a small part of what the next level does.
    constexpr std::size_t kBodiesPerLookedAt = 256;
    const Trials next = next_level();
    if (search_.size_limit() == SIZE_MAX && next.size() >= 8 * kBodiesPerLookedAt)
      look_ahead(next, std::min(next.size() / kBodiesPerLookedAt, kBodiesPerLookedAt));
    start_level(next, SIZE_MAX);
  }

  bool finish() override {
    return search_.improve(pool_, Search::Effort::Thorough) && !was_cut_short() && !tester_.has_given_up();
  }

 private:
  // Of one level: the trials that might have a redundant literal, the questions, and the trials that do.
  struct RedundancyCounts {
    std::size_t trials = 0;
    std::size_t asked = 0;
    std::size_t found = 0;
  };

  std::size_t next_size() const { return level_.length + 2; }

  // Whether a rule of at least this size, which covers no more than the row, could be in a better program.
  bool may_be_useful(BitRow row, std::size_t size) const {
    const std::size_t limit = search_.size_limit();
    if (size > limit || size > search_.bias.max_body + 1) return false;
    // Rules of the size that is under way, and larger ones, may still come.
    const bool needs_known_rules = !pool_.is_noisy() && limit - size < next_size();
    return (!needs_known_rules || pool_.may_complete(row, limit - size)) && !pool_.dominates(row, size);
  }

  Trials propose(std::size_t first, std::size_t last) {
    std::vector<Trials> by_parent(last - first);
    const auto is_useful = [&](BitRow row, std::size_t size) { return may_be_useful(row, size); };
    engine_.for_each(by_parent.size(), [&](std::size_t at) {
      if (is_useful(level_.bodies[first + at].row, next_size()))
        by_parent[at] = Proposer(search_, level_, first + at, is_useful).run();
    });
    Trials trials;
    for (Trial& trial : std::views::join(by_parent)) {
      engine_.check_cancelled();
      if (!constraints_.rule_out(trial.body, 0)) trials.push_back(std::move(trial));
    }
    return trials;
  }

  // A literal is redundant if it holds in every solution of the others, on every negative example. Any rule
  // that has them all is then better off without it.
  Places without_redundant_literals(const Trials& trials, const Places& places) {
    // Most show in short bodies, and on a later level the questions may cost more than they save.
    constexpr std::size_t kFairTry = 2000;
    constexpr std::size_t kMostAskedPerFind = 30;
    // The finds of a level may all lie in its later part, so a few questions go on.
    constexpr std::size_t kTrialsPerQuestion = 8;
    redundant_.trials += places.size();
    if (constraints_.may_demand_literals() || tester_.has_met_hidden_solutions() ||
        redundant_.asked >
            kFairTry + (kMostAskedPerFind * redundant_.found) + (redundant_.trials / kTrialsPerQuestion))
      return places;
    Questions questions;
    for (const std::size_t place : places) {
      const PackedBody& body = trials[place].body;
      const std::size_t errors = rows_.negatives_in(trials[place].row);
      for (std::size_t left_out = 0; left_out < body.size() && trials[place].is_exact; ++left_out) {
        const PackedBody shorter = without_literal(body, left_out);
        if (!is_within(body[left_out].variables(), variables_of(shorter))) continue;
        const auto parent = level_.places.find(space_.canonical(shorter));
        if (parent == level_.places.end() || !level_.bodies[parent->second].is_exact) continue;
        if (rows_.negatives_in(level_.bodies[parent->second].row) == errors && space_.is_connected(shorter))
          questions.push_back({place, left_out});
      }
    }
    const Places redundant = tester_.answered_no(trials, questions);
    redundant_.asked += questions.size();
    redundant_.found += redundant.size();
    return without(places, redundant);
  }

  // Gives the pool the trials that are rules, and notes how far each is worth making longer.
  void keep_rules(Trials& trials, const Places& places) {
    Places rules = filtered(places, [&](std::size_t place) {
      engine_.check_cancelled();
      const Trial& trial = trials[place];
      return trial.is_exact && (pool_.is_noisy() || rows_.negatives_in(trials[place].row) == 0) &&
             space_.is_whole(trial.body) && constraints_.allow({&trial.body, 1});
    });
    const auto question_at = [](std::size_t place) { return Question{place}; };
    if (!pool_.is_noisy()) rules = tester_.answered_no(trials, transformed(rules, question_at));
    for (const std::size_t place : rules) {
      // A further literal costs one, and all of them together save at most the errors.
      const std::size_t cost = next_size() + rows_.negatives_in(trials[place].row);
      trials[place].size_limit = std::min(trials[place].size_limit, static_cast<std::uint32_t>(cost - 1));
      if (cost <= search_.size_limit()) pool_.add(trials[place].body, trials[place].row);
    }
  }

  // Tries the trials of some parents, and adds those that are worth making longer to the next level.
  void try_children(std::size_t first, std::size_t last, Trials& next) {
    Trials trials = propose(first, last);
    Places places = indices(trials.size());
    const Places untested = filtered(places, [&](std::size_t place) { return !trials[place].is_exact; });
    // Making a trial costs about a quarter of a query.
    const std::size_t cost = untested.size() + ((trials.size() + last - first) / 4);
    trials_ += cost;
    search_.spend(cost);
    const Places impure =
        filtered(places, [&](std::size_t place) { return space_.is_impure(trials[place].body); });
    // What such a body covers says nothing about longer ones, so it goes on as it is now.
    for (const std::size_t place : impure) next.push_back(trials[place]);
    tester_.narrow(trials, untested);
    std::erase_if(places, [&](std::size_t place) { return !may_be_useful(trials[place].row, next_size()); });
    keep_rules(trials, places);
    if (!pool_.is_noisy() || pool_.bodies().size() > 2 * combined_) combine();
    std::erase_if(places, [&](std::size_t place) {
      return std::ranges::binary_search(impure, place) || trials[place].size_limit <= next_size() ||
             !may_be_useful(trials[place].row, next_size() + 1);
    });
    for (const std::size_t place : without_redundant_literals(trials, places))
      next.push_back(std::move(trials[place]));
  }

  void combine() {
    if (combined_ < pool_.bodies().size()) search_.improve(pool_, Search::Effort::Quick);
    combined_ = pool_.bodies().size();
  }

  Trials next_level() {
    constexpr std::size_t kFewestParents = 8;
    constexpr std::size_t kMostParents = 256;
    constexpr std::size_t kMostBytes = std::size_t{1} << 29;
    const std::size_t most_trials = kMostBytes / (sizeof(Trial) + (rows_.words() * sizeof(std::uint64_t)));
    Trials next;
    // A level leaves a third of the budget to the later ones.
    const std::size_t at_start = search_.left();
    std::size_t done = 0;
    while (done < level_.bodies.size() && search_.left() > std::min(at_start, search_.granted()) / 3 &&
           next.size() < most_trials) {
      // The first few are the most promising, and a program from them bounds the rest.
      const std::size_t last =
          std::min(level_.bodies.size(), done + std::clamp(done, kFewestParents, kMostParents));
      try_children(std::exchange(done, last), last, next);
    }
    combine();
    level_.is_narrowed |= done < level_.bodies.size();
    ++level_.length;
    return next;
  }

  // The places of the useful ones, from the highest gain of information. While some positive examples have no
  // smaller rule, only those count.
  Places ranked(const Trials& trials) const {
    Bits wanted = pool_.out_of_reach(next_size() - 1);
    if (count_bits(wanted) == 0) wanted = rows_.is_positive;
    const double prior = ratio(count_bits(wanted), count_bits(wanted) + count_bits(rows_.is_negative) + 1);
    std::vector<std::pair<double, std::size_t>> losses;
    for (std::size_t place = 0; place < trials.size(); ++place) {
      const BitRow row = trials[place].row;
      if (!may_be_useful(row, next_size())) continue;
      const auto positives = static_cast<double>(count_common(row, wanted));
      const auto negatives = static_cast<double>(rows_.negatives_in(row));
      losses.emplace_back(
          positives > 0 ? positives * std::log(prior * (positives + negatives + 1) / positives) : INFINITY,
          place);
    }
    std::ranges::sort(losses);
    return transformed(losses, &std::pair<double, std::size_t>::second);
  }

  void start_level(const Trials& trials, std::size_t width) {
    level_.bodies = transformed(first_of(ranked(trials), width), [&](std::size_t at) { return trials[at]; });
    level_.places.clear();
    for (std::uint32_t at = 0; at < level_.bodies.size(); ++at)
      level_.places.try_emplace(level_.bodies[at].body, at);
    redundant_ = {};
  }

  // Follows the most promising bodies to the end, and then comes back. A program of large rules may thus be
  // found long before their level.
  void look_ahead(const Trials& trials, std::size_t width) {
    const Level before{{}, level_.length, level_.is_narrowed};
    level_.is_narrowed = true;
    for (start_level(trials, width); !is_done() && search_.size_limit() == SIZE_MAX;)
      start_level(next_level(), width);
    level_ = before;
  }

  Search& search_;
  Evaluator& engine_ = search_.task.engine;
  const RuleSpace& space_ = search_.space;
  const ExampleRows& rows_ = search_.rows;
  Constraints& constraints_ = *search_.bias.constraints;
  TrialTester tester_{search_};
  std::size_t trials_ = 0;
  RulePool pool_{rows_.is_positive, search_.is_noisy};
  // How many of the pool's bodies the last choice had.
  std::size_t combined_ = 0;
  Level level_{{{{}, rows_.all, true}}};
  RedundancyCounts redundant_;
};

}  // namespace

std::unique_ptr<SearchBySize> search_by_levels(Search& search) {
  return std::make_unique<LevelSearch>(search);
}

}  // namespace hotpack::learn
