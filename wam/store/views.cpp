#include "wam/store/views.hpp"

#include "wam/code/body.hpp"
#include "wam/store/database.hpp"

namespace hotpack::wam {
namespace {

// A view is a copy, so beyond this size the rule is called instead.
constexpr std::size_t kMaxViewCells = std::size_t{1} << 22;

struct Disjunct {
  const ClauseSource* clause;
  Cell goal;
  const Table* table;
};

bool is_flat(std::span<const Cell> arguments) { return std::ranges::none_of(arguments, &Cell::is_pointer); }

// Whether the goal gives each argument of the head a value.
bool grounds_head(const ClauseSource& clause, Cell goal) {
  return is_flat(clause.head) && is_flat(goal.arguments()) &&
         std::ranges::all_of(clause.head, [&](Cell argument) {
           return !argument.is_slot() || std::ranges::count(goal.arguments(), argument) > 0;
         });
}

// Empty unless every branch is one goal on a table.
std::vector<Disjunct> branches_of(const Database& database, const Definition& definition) {
  std::vector<Disjunct> branches;
  for (const ClauseSource* clause : definition.few_rules()) {
    for (Cell rest = clause->body; !rest.is_none();) {
      const Alternative alternative = first_alternative(rest);
      const bool is_goal = alternative.condition.is_none() && control_of(alternative.body) == Control::Goal;
      const Table* const table = is_goal ? database.find_table(functor_of(alternative.body)) : nullptr;
      if (table == nullptr || !grounds_head(*clause, alternative.body)) return {};
      branches.push_back({clause, alternative.body, table});
      rest = alternative.rest;
    }
  }
  return branches;
}

void add_solutions(const Disjunct& branch, Table& view) {
  std::vector<Cell> values;
  std::vector<Cell> solution;
  const auto value_of = [&](Cell argument) {
    return argument.is_slot() ? values[argument.slot_number()] : argument;
  };
  const auto matches = [&](Cell argument, Cell cell) {
    if (value_of(argument).is_none()) values[argument.slot_number()] = cell;
    return value_of(argument) == cell;
  };
  for (std::size_t number = 0; number < branch.table->size(); ++number) {
    values.assign(branch.clause->variables, Cell());
    if (!std::ranges::equal(branch.goal.arguments(), branch.table->row(number), matches)) continue;
    solution.clear();
    for (const Cell argument : branch.clause->head) solution.push_back(value_of(argument));
    view.append(solution, branch.table->model_of(number));
  }
}

std::unique_ptr<Table> make_view(const Database& database, const Predicate& predicate) {
  const std::vector<Disjunct> branches = branches_of(database, *predicate.definition);
  if (branches.empty()) return nullptr;
  auto view = std::make_unique<Table>(predicate.functor.arity(), branches.front().table->per_model());
  std::size_t cells = 0;
  for (const Disjunct& branch : branches) {
    cells += branch.table->size() * view->width();
    if (cells > kMaxViewCells || branch.table->per_model() != view->per_model()) return nullptr;
  }
  for (const Disjunct& branch : branches) add_solutions(branch, *view);
  return view;
}

}  // namespace

const Table* Views::find(const Database& database, const Predicate& predicate) {
  if (predicate.module != Module::User || !predicate.definition) return nullptr;
  const std::scoped_lock lock(mutex_);
  const auto [entry, is_new] = views_.try_emplace(&predicate);
  if (is_new) entry->second = make_view(database, predicate);
  return entry->second.get();
}

}  // namespace hotpack::wam
