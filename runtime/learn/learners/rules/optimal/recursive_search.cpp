// Finds recursive programs, in the order of their size.
//
// A rule calls the target at most once, so each proof ends in one base rule. A program with several bases
// thus covers what its recursive rules cover with each base alone. Only such a pairing is ever run, and the
// choice of bases for some recursive rules is like that of any rules. As on a level, a pairing is tried only
// if all those with a literal less have covered some positive example.
#include "runtime/base/machines/reasons.hpp"
#include "runtime/learn/learners/rules/optimal/rule_lattice.hpp"

namespace hotpack::learn {
namespace {

constexpr std::size_t kLeastBase = 2;
constexpr std::size_t kLeastRecursive = 3;
constexpr std::size_t kExamplesForProbe = 1000;

class RecursiveSearch final : public SearchBySize {
 public:
  explicit RecursiveSearch(Search& search) : search_(search) {}

  std::size_t trials() const override { return trials_ + lattice_.size(); }
  bool was_cut_short() const override { return was_cut_short_; }

  // There may be any number of recursive rules, so only a program that fits ends the search with a proof.
  // Without one, it ends at the size of two bases and three recursive rules, or as many as max_clauses has.
  bool is_done() const override {
    const std::size_t longest =
        (std::max<std::size_t>(task_.bias.max_clauses, 4) * (1 + task_.bias.max_body)) + kLeastBase;
    return was_cut_short() || size_ > (search_.size_limit() == SIZE_MAX ? longest : search_.size_limit());
  }

  void grow() override {
    constexpr std::size_t kAtOnce = 256;
    constexpr std::size_t kAlwaysForSlow = 5000;
    for (std::size_t base = kLeastBase; base + kLeastRecursive <= size_ && base <= 1 + task_.bias.max_body;
         ++base) {
      for (const Id rule : std::vector(lattice_.first_bases(base)))
        add_firsts({rule}, size_ - base, kLeastRecursive);
    }
    for (const Pairing& pairing : std::exchange(opened_, {})) add_longer(pairing);
    if (!spend(0)) return;
    std::vector<Pairing> due = std::move(waiting_[size_]);
    waiting_.erase(size_);
    std::erase_if(due, [&](const Pairing& pairing) { return !is_ready(pairing); });
    for (const std::span<Pairing> some : chunks(due, kAtOnce))
      if (!is_done()) run_all(some, probe_, Pass::Brief);
    run_slow_ones(trials_ + kAlwaysForSlow + (trials() / 2));
    run_stopped_ones(trials_ + (kAlwaysForSlow + trials()) / 8, size_);
    ++size_;
  }

  bool finish() override {
    run_slow_ones(SIZE_MAX);
    run_stopped_ones(SIZE_MAX, SIZE_MAX);
    const bool has_tried_all = size_ > search_.size_limit();
    return has_tried_all && is_complete_ && !was_cut_short() && !lattice_.has_given_up() &&
           !search_.space.has_impure_predicates();
  }

 private:
  using Id = RuleLattice::Id;
  // The base, and then the recursive rules in ascending order.
  using Pairing = absl::InlinedVector<Id, 4>;

  enum class State : std::uint8_t { Waiting, Open, Closed };

  // Many pairings never end. So each first gets a small budget, and the whole one only as time permits.
  enum class Pass : std::uint8_t { Brief, Patient };

  struct Record {
    // The positive examples that it may cover.
    absl::InlinedVector<std::uint64_t, 2> row;
    State state = State::Waiting;
    // Whether it is known to cover no negative example.
    bool is_clean = false;
  };

  // Returns whether the search may go on.
  bool spend(std::size_t trials) {
    trials_ += trials;
    search_.spend(trials);
    was_cut_short_ |= search_.left() == 0;
    return !was_cut_short_;
  }

  std::size_t size_of(const Pairing& pairing) const {
    std::size_t size = 0;
    for (const Id rule : pairing) size += lattice_.size_of(rule);
    return size;
  }

  // Without noise, one that misses an example needs another base beside it.
  std::size_t due_at(const Pairing& pairing, BitRow row) const {
    const bool stands_alone = is_noisy_ || is_subset(rows_.is_positive, row);
    return size_of(pairing) + (stands_alone ? 0 : kLeastBase);
  }

  // `row` has all that it may cover.
  void add(Pairing pairing, BitRow row) {
    std::sort(pairing.begin() + 1, pairing.end());
    Record record{{row.begin(), row.end()}};
    decltype(record.row) reach(row.size());
    for (const Id rule : pairing) unite(std::span(reach), lattice_.reach(rule));
    intersect(std::span(record.row), reach);
    const std::size_t due = due_at(pairing, record.row);
    if (due > search_.size_limit() || count_bits(record.row) == 0) return;
    if (pairings_.try_emplace(pairing, std::move(record)).second)
      waiting_[std::max(due, size_)].push_back(std::move(pairing));
  }

  // Goes on from the start with first recursive rules of this size in all, from the smallest.
  void add_firsts(const Pairing& start, std::size_t size, std::size_t least_size) {
    if (size == 0) return add(start, rows_.is_positive);
    for (std::size_t own = least_size; own <= std::min(size, 1 + task_.bias.max_body); ++own) {
      if (own != size && 2 * own > size) continue;
      for (const Id rule : std::vector(lattice_.first_recursive(own))) {
        if (!spend(1)) return;
        Pairing longer = start;
        longer.push_back(rule);
        add_firsts(longer, size - own, own);
      }
    }
  }

  void add_longer(const Pairing& pairing) {
    const Record record = pairings_.at(pairing);
    if (was_cut_short_ || due_at(pairing, record.row) >= search_.size_limit()) return;
    for (std::size_t at = record.is_clean ? 1 : 0; at < pairing.size(); ++at) {
      const std::vector<Id>& rules = lattice_.longer(pairing[at]);
      if (!spend(rules.size() / 4)) return;
      for (const Id rule : rules) {
        Pairing longer = pairing;
        longer[at] = rule;
        add(std::move(longer), record.row);
      }
    }
  }

  // Takes in what those with a literal less have shown. Unless it is to run now, it is closed or put off.
  bool is_ready(const Pairing& pairing) {
    Record& record = pairings_.at(pairing);
    const bool may_wait = !is_noisy_ && size_ == size_of(pairing);
    bool must_wait = false;
    for (std::size_t at = 0; at < pairing.size(); ++at) {
      for (const Id rule : lattice_.shorter(pairing[at])) {
        Pairing shorter = pairing;
        shorter[at] = rule;
        std::sort(shorter.begin() + 1, shorter.end());
        const auto found = pairings_.find(shorter);
        // One that has not run yet misses some example, and so does this one.
        const bool has_run = found != pairings_.end() && found->second.state != State::Waiting;
        must_wait |= !has_run;
        if (has_run ? found->second.state == State::Closed || (at == 0 && found->second.is_clean)
                    : !may_wait) {
          record.state = State::Closed;
          return false;
        }
        if (has_run) intersect(std::span(record.row), found->second.row);
      }
    }
    const std::size_t due = must_wait ? size_ + kLeastBase : due_at(pairing, record.row);
    if (count_bits(record.row) == 0) record.state = State::Closed;
    if (record.state == State::Waiting && due > size_) waiting_[due].push_back(pairing);
    return record.state == State::Waiting && due <= size_;
  }

  Coverage run(std::span<const Pairing> pairings, const ExampleList& examples, const CoverOptions& options) {
    constexpr std::size_t kInferencesPerTrial = 250;
    const auto program_of = [&](const Pairing& pairing) {
      const std::vector<Term> clauses = transformed(pairing, [&](Id rule) { return lattice_.clause(rule); });
      return Term::compound("program", {Term::list(clauses)});
    };
    Coverage coverage = task_.engine.ask(transformed(pairings, program_of), examples, options);
    std::size_t endless = 0;
    for (std::size_t at = 0; at < pairings.size(); ++at) endless += coverage.undecided(at).size();
    spend(pairings.size() + (endless * options.max_inferences / kInferencesPerTrial));
    return coverage;
  }

  void open(const Pairing& pairing) {
    if (std::exchange(pairings_.at(pairing).state, State::Open) == State::Waiting) opened_.push_back(pairing);
  }

  void note_stop(const Pairing& pairing, std::span<const Undecided> undecided, Pass pass) {
    if (!task_.bias.has_directions &&
        std::ranges::any_of(undecided, runtime::tells_of_unbound_argument, &Undecided::reason))
      search_.note_doubt(size_of(pairing));
    if (pass == Pass::Brief && !contains(undecided, Undecided::Cause::Error, &Undecided::cause)) {
      slow_.emplace_back(pairing, undecided.front().example);
    } else {
      stopped_.push_back(pairing);
    }
  }

  // Returns those that go on. One that does not end on some example is put off, and a longer one may end.
  std::vector<Pairing> run_on_positives(std::span<const Pairing> pairings, const ExampleList& examples,
                                        Pass pass) {
    constexpr std::uint64_t kBrief = 500;
    if (pairings.empty()) return {};
    const std::uint64_t budget = pass == Pass::Brief ? std::min(kBrief, inferences_) : inferences_;
    const Coverage coverage = run(pairings, examples, {.max_inferences = budget});
    Bits unasked = rows_.all;
    for (const ExampleNumber example : examples) runtime::clear_bit(unasked, rows_.bit_of[example]);
    std::vector<Pairing> going_on;
    for (std::size_t at = 0; at < pairings.size(); ++at) {
      Record& record = pairings_.at(pairings[at]);
      Bits possible = unasked;
      rows_.add_possible(coverage, at, possible);
      const std::span<const Undecided> undecided = coverage.undecided(at);
      intersect(std::span(record.row), possible);
      const std::size_t due = due_at(pairings[at], record.row);
      const std::size_t least = is_noisy_ ? lattice_.size_of(pairings[at].front()) : 0;
      if (count_bits(record.row) <= least) {
        record.state = State::Closed;
      } else if (!undecided.empty()) {
        open(pairings[at]);
        note_stop(pairings[at], undecided, pass);
      } else {
        (due > size_ && pass == Pass::Brief ? waiting_[due] : going_on).push_back(pairings[at]);
      }
    }
    return going_on;
  }

  Coverage cover_negatives(std::span<const Pairing> pairings) {
    return run(pairings, task_.negatives, {.stop_after = is_noisy_ ? 0U : 1U, .max_inferences = inferences_});
  }

  // Keeps it if it may be part of a program. Returns whether it is allowed, and covers no negative example.
  bool offer(const Pairing& pairing, Bits covered, const Coverage& negatives, std::size_t query) {
    const bool is_clean = negatives.covered_count(query) == 0;
    if (!is_clean && !is_noisy_) return false;
    if (!is_clean) rows_.add_covered(negatives, query, covered);
    std::vector<PackedBody> program = transformed(pairing, [&](Id rule) { return lattice_.body(rule); });
    if (!task_.bias.constraints->allow(program)) return false;
    if (negatives.undecided(query).empty()) {
      keep(program, covered);
    } else {
      last_resorts_.emplace_back(std::move(program), std::move(covered));
    }
    return is_clean;
  }

  // Most pairings fail or run out on the first example, or on one of a few.
  void run_all(std::span<const Pairing> pairings, ExampleNumber first, Pass pass) {
    constexpr std::size_t kFew = 6;
    std::vector<Pairing> going_on = run_on_positives(pairings, {first}, pass);
    if (task_.positives.size() > 3 * kFew)
      going_on = run_on_positives(going_on, sample_of(task_.positives, kFew), pass);
    going_on = run_on_positives(going_on, task_.positives, pass);
    if (going_on.empty()) return;
    const Coverage negatives = cover_negatives(going_on);
    for (std::size_t at = 0; at < going_on.size(); ++at) {
      open(going_on[at]);
      Record& record = pairings_.at(going_on[at]);
      record.is_clean = offer(going_on[at], Bits(record.row.begin(), record.row.end()), negatives, at);
    }
  }

  void run_slow_ones(std::size_t most_trials) {
    for (; !slow_.empty() && trials_ < most_trials && !was_cut_short_; slow_.pop_front()) {
      const auto& [pairing, example] = slow_.front();
      if (due_at(pairing, pairings_.at(pairing).row) <= search_.size_limit())
        run_all({&pairing, 1}, example, Pass::Patient);
    }
  }

  // Such a pairing costs an error, or another base. It runs only once programs of that cost are due.
  void run_stopped_ones(std::size_t most_trials, std::size_t most_size) {
    for (; !stopped_.empty() && trials_ < most_trials && !was_cut_short_; stopped_.pop_front()) {
      const Pairing& pairing = stopped_.front();
      const std::size_t due = size_of(pairing) + (is_noisy_ ? 1 : kLeastBase);
      if (due > search_.size_limit()) continue;
      if (due > most_size) break;
      Bits covered(rows_.words());
      const ExampleList possible = selected(rows_.examples, pairings_.at(pairing).row);
      rows_.add_covered(run({&pairing, 1}, possible, {.max_inferences = inferences_}), 0, covered);
      if (count_bits(covered) > 0) offer(pairing, covered, cover_negatives({&pairing, 1}), 0);
    }
    for (const auto& [program, covered] : std::exchange(last_resorts_, {})) keep(program, covered);
  }

  void keep(std::span<const PackedBody> program, BitRow covered) {
    if (program_size(program) + rows_.negatives_in(covered) > search_.size_limit()) return;
    const std::vector<PackedBody> recursive(program.begin() + 1, program.end());
    RulePool& pool = bases_.try_emplace(recursive, rows_.is_positive, is_noisy_).first->second;
    if (pool.add(program.front(), covered))
      is_complete_ &= search_.improve(pool, Search::Effort::Quick, recursive);
  }

  Search& search_;
  const RuleTask& task_ = search_.task;
  const ExampleRows& rows_ = search_.rows;
  bool is_noisy_ = search_.is_noisy;
  std::uint64_t inferences_ = task_.settings.program_inferences;
  RuleLattice lattice_{search_};
  // The shortest positive example, on which most pairings fail or run out soonest.
  ExampleNumber probe_ =
      std::ranges::min(sample_of(task_.positives, kExamplesForProbe), {},
                       [this](ExampleNumber one) { return task_.engine.example_text(one).size(); });
  std::size_t size_ = kLeastBase + kLeastRecursive;
  HashMap<Pairing, Record> pairings_;
  // By the least size of a program that they can be part of.
  std::map<std::size_t, std::vector<Pairing>> waiting_;
  // Those that were run at the last size.
  std::vector<Pairing> opened_;
  // Those that have run out of the small budget, and where.
  std::deque<std::pair<Pairing, ExampleNumber>> slow_;
  // Those that do not end on some positive example, or raise an error there. Another base may cover it first.
  std::deque<Pairing> stopped_;
  // Those that escape a negative example only by never ending. They come after the others of their size.
  std::vector<std::pair<std::vector<PackedBody>, Bits>> last_resorts_;
  // By recursive rules: the bases that have been tried with them.
  HashMap<std::vector<PackedBody>, RulePool> bases_;
  // A run that does not end counts as several.
  std::size_t trials_ = 0;
  bool was_cut_short_ = false;
  bool is_complete_ = true;
};

}  // namespace

std::unique_ptr<SearchBySize> search_for_recursion(Search& search) {
  return std::make_unique<RecursiveSearch>(search);
}

}  // namespace hotpack::learn
