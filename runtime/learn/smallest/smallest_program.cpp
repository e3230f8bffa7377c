#include "runtime/learn/smallest/smallest_program.hpp"

#include "runtime/learn/smallest/level_search.hpp"
#include "runtime/learn/smallest/recursive_search.hpp"

namespace hotpack::learn {

void find_smallest_program(const RuleTask& task, Bias& bias, FoundRules& found) {
  if (task.positives.empty()) return;
  RuleSpace space(task.knowledge, bias);
  BodyTerms terms(space);
  const ExampleRows rows(task);
  BestProgram best(task, terms, found);
  LevelSearch levels(task, space, terms, rows, best);
  std::optional<RecursiveSearch> recursion;
  if (bias.declared().has_recursion) recursion.emplace(task, space, terms, rows, best);
  // They take turns, so that what one finds bounds the other.
  for (;;) {
    if (recursion && !recursion->is_done() && (levels.is_done() || recursion->trials() < levels.trials())) {
      recursion->grow();
      // A single size may take the whole budget.
      if (recursion->was_cut_short()) best.budget().leave_half(levels.trials());
    } else if (!levels.is_done()) {
      levels.grow();
    } else {
      break;
    }
  }
  const bool is_recursion_done = !recursion || recursion->finish();
  const bool is_proved = levels.finish() && is_recursion_done;
  best.order_by_errors();
  found.is_optimal = is_proved && bias.is_honoured() && !best.is_in_doubt();
  if (levels.was_narrowed() || (recursion && recursion->was_cut_short()))
    task.warn(fmt::format(
        "warning: the search gave up after {0} queries without a better program, though one may exist; "
        "max_queries({0}0) would let it go on",
        best.budget().granted()));
  if (best.is_in_doubt())
    task.warn(
        "warning: a better program may exist, since some goals raised errors or ran before their arguments "
        "were bound; type/2 and direction/2 in the bias can prevent that");
  if (found.rules.size() > bias.declared().named_max_clauses.value_or(SIZE_MAX))
    task.warn(
        "warning: as in Popper, max_clauses does not limit the rules of the result, and this program has "
        "more");
  if (found.errors > 0 && !task.settings.rules.noisy)
    task.warn(
        "warning: no program was found that fits all the examples; if some may be wrong, learn with --noisy");
}

}  // namespace hotpack::learn
