#include "runtime/learn/learners/rules/optimal/search.hpp"

namespace hotpack::learn {

Search::Search(const RuleTask& task, FoundRules& found) : task(task), found_(found) {
  found.errors = task.positives.size();
  note_better(0);
}

// Under noise no search is likely to end in a proof, so it gets less; and it gets most while no program fits.
void Search::note_better(std::size_t size) {
  constexpr std::size_t kUnderNoise = 200'000;
  constexpr std::size_t kForProof = 600'000;
  constexpr std::size_t kForAnswer = 6'000'000;
  const std::size_t without_noise = found_.errors == 0 ? kForProof : kForAnswer;
  left_ = granted_ = task.settings.max_queries.value_or(is_noisy ? kUnderNoise : without_noise);
  cost_ = cost_of(size, found_.errors, is_noisy);
  task.on_better_rules({size, found_.errors});
}

void Search::spend(std::size_t queries) {
  left_ -= std::min(left_, queries);
  task.progress.note(1 - ratio(left_, granted_));
  task.progress.check();
}

std::size_t Search::size_limit() const {
  return is_noisy || found_.errors == 0 ? std::max<Cost>(cost_, 1) - 1 : SIZE_MAX;
}

bool Search::improve(const RulePool& pool, Effort effort, std::span<const PackedBody> fixed) {
  // A million is about a millisecond.
  constexpr std::size_t kQuick = 2'000'000;
  constexpr std::size_t kThorough = 60'000'000;
  constexpr std::size_t kThoroughWithoutNoise = 10'000'000'000;
  const std::size_t fixed_size = program_size(fixed);
  if (fixed_size >= cost_) return true;
  const auto as_rule = [&](const auto& body) { return rule_of(task.terms, space.clause_of(body)); };
  const auto keep = [&](const std::vector<std::size_t>& numbers, Cost cost) {
    auto chosen = transformed(sorted_distinct(numbers), [&](std::size_t at) { return pool.bodies()[at]; });
    const std::size_t errors = (cost - program_size(chosen)) / cost_of(0, 1, is_noisy);
    append(chosen, fixed);
    found_ = {transformed(chosen, as_rule), errors};
    bases_ = numbers.size();
    note_better(program_size(chosen));
  };
  Choice choice{pool, cost_ - fixed_size, keep, [&] { task.progress.check(); }};
  if (!is_noisy) return choose_exactly(choice, effort == Effort::Quick ? kQuick : kThoroughWithoutNoise);
  const auto proves_within = [&](std::size_t most) {
    choose_by_local_search(choice, most);
    return choose_exactly(choice, most);
  };
  return proves_within(kQuick) || (effort == Effort::Thorough && proves_within(kThorough));
}

void Search::order_by_errors() {
  const auto has_rules = [](const Mode& mode) { return mode.callee.kind == Callee::Kind::Rules; };
  if (bases_ < 2 || std::ranges::none_of(bias.modes, has_rules)) return;
  const Rules bases = first_of(found_.rules, bases_);
  const Coverage coverage = task.engine.ask(transformed(bases, as_clause), task.positives);
  const auto errors_of = [&](std::size_t at) { return coverage.undecided(at).size(); };
  std::ranges::transform(sorted_by(indices(bases_), errors_of), found_.rules.begin(),
                         [&](std::size_t at) { return bases[at]; });
}

void find_optimal_program(const RuleTask& task, FoundRules& found) {
  if (task.positives.empty()) return;
  Search search(task, found);
  const std::unique_ptr<SearchBySize> levels = search_by_levels(search);
  const std::unique_ptr<SearchBySize> recursion =
      task.bias.has_recursion() ? search_for_recursion(search) : nullptr;
  // They take turns, so that what one finds bounds the other.
  for (;;) {
    if (recursion && !recursion->is_done() && (levels->is_done() || recursion->trials() < levels->trials())) {
      recursion->grow();
      // A single size may take the whole budget.
      if (recursion->was_cut_short()) search.leave_half(levels->trials());
    } else if (!levels->is_done()) {
      levels->grow();
    } else {
      break;
    }
  }
  const bool is_recursion_done = !recursion || recursion->finish();
  const bool is_proved = levels->finish() && is_recursion_done;
  search.order_by_errors();
  found.is_optimal =
      is_proved && task.bias.is_honoured && !task.bias.constraints->has_given_up() && !search.is_in_doubt();
  if (levels->was_cut_short() || (recursion && recursion->was_cut_short()))
    task.warn(fmt::format(
        "warning: the search gave up after {0} queries without a better program, though one may exist; "
        "max_queries({0}0) would let it go on",
        search.granted()));
  if (search.is_in_doubt())
    task.warn(
        "warning: a better program may exist, since some goals raised errors or ran before their arguments "
        "were bound; type/2 and direction/2 in the bias can prevent that");
  if (found.rules.size() > task.bias.named_max_clauses.value_or(SIZE_MAX))
    task.warn(
        "warning: as in Popper, max_clauses does not limit the rules of the result, and this program has "
        "more");
  if (found.errors > 0 && !search.is_noisy)
    task.warn(
        "warning: no program was found that fits all the examples; if some may be wrong, learn with --noisy");
}

}  // namespace hotpack::learn
