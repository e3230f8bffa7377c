#include "runtime/cover/aggregates/aggregate.hpp"

#include "cfjit/query/query.hpp"
#include "runtime/base/collections/ranges.hpp"
#include "runtime/cover/aggregates/bounds.hpp"
#include "wam/code/body.hpp"
#include "wam/code/chain.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::runtime {
namespace {

using wam::AccumulatorKind;
using wam::BinaryTest;

class Splitter {
 public:
  Splitter(Cell goal, std::vector<Measure> measures, TableCatalog& tables, wam::Arena& arena)
      : tables_(tables), arena_(arena) {
    append(goals_, cfjit::make_query(arena, {}, goal, 0).goals);
    made_.measures = std::move(measures);
  }

  Aggregate run(bool is_ordered) {
    if (!is_ordered) {
      made_.window = inline_definitions(goals_, measured(), arena_);
      start_at_key();
    }
    survey();
    const std::size_t source_goals = is_ordered ? 0 : find_source();
    take_source(std::span(goals_).first(source_goals));
    take_rest(source_goals);
    rename_all();
    return std::move(made_);
  }

 private:
  // The column of a table that first binds a variable.
  struct Origin {
    const wam::Table* table = nullptr;
    std::uint32_t column = 0;
    // The first goal that has the variable.
    std::size_t goal = 0;
    bool is_guarded = false;
  };

  std::vector<Cell> measured() const {
    std::vector<Cell> all;
    for (const Measure& measure : made_.measures) append(all, measure.arguments);
    return all;
  }

  // As in `product(P, fruit), purchase(E, P)`, where Prolog would go through all the fruit for each entity.
  void start_at_key() {
    const auto tables_end = std::ranges::find_if_not(
        goals_, [&](Cell goal) { return plain_table_of(goal, tables_.database) != nullptr; });
    const auto keyed = std::find_if(goals_.begin(), tables_end, [](Cell goal) {
      return std::ranges::any_of(goal.arguments(), slots::is_input);
    });
    const auto breaks_ties = [](const Measure& one) {
      return one.kind == AccumulatorKind::Greatest || one.kind == AccumulatorKind::Least;
    };
    if (keyed != tables_end && std::ranges::none_of(made_.measures, breaks_ties))
      std::rotate(goals_.begin(), keyed, keyed + 1);
  }

  // For number(X) and X \== ''.
  std::optional<std::pair<Cell, FoldColumn::Kind>> guard_of(Cell goal) const {
    if (wam::type_test_of(goal) == wam::TypeTest::Number)
      return std::pair(goal.argument(0), FoldColumn::Kind::IsNumber);
    if (wam::binary_test_of(goal) != BinaryTest::not_identical || goal.argument(1) != tables_.missing)
      return std::nullopt;
    return std::pair(goal.argument(0), FoldColumn::Kind::IsPresent);
  }

  bool is_always_plain(Cell term) const {
    const auto origin = origins_.find(term);
    if (origin == origins_.end()) return wam::is_plain_number(term);
    return origin->second.table != nullptr &&
           origin->second.table->has_only_plain_numbers(origin->second.column);
  }

  std::uint8_t kinds_in(Cell slot) const {
    const auto origin = origins_.find(slot);
    if (origin == origins_.end() || origin->second.table == nullptr) return kinds::kOther;
    return tables_.kinds_in(*origin->second.table, origin->second.column);
  }

  bool is_plain(Cell term) const {
    const auto origin = origins_.find(term);
    return is_always_plain(term) ||
           (origin != origins_.end() && origin->second.is_guarded && kinds_in(term) < kinds::kOther);
  }

  bool is_safe(Cell goal) const {
    if (goal.has_functor(wam::functors::kNot)) goal = goal.argument(0);
    const std::optional<BinaryTest> test = wam::binary_test_of(goal);
    if (test && wam::is_comparison(*test)) return is_plain(goal.argument(0)) && is_plain(goal.argument(1));
    return test ? *test != BinaryTest::is
                : wam::type_test_of(goal) || plain_table_of(goal, tables_.database) != nullptr;
  }

  // Notes the origins of the variables, and which goals cannot raise an error.
  void survey() {
    for (std::size_t at = 0; at < goals_.size(); ++at) {
      const Cell goal = goals_[at];
      are_safe_.push_back(is_safe(goal));
      const wam::Table* const table = plain_table_of(goal, tables_.database);
      for (const Cell slot : filtered(slots_in({&goal, 1}), slots::is_local))
        origins_.try_emplace(slot,
                             Origin{table, static_cast<std::uint32_t>(index_of(goal.arguments(), slot)), at});
      if (const auto guard = guard_of(goal); guard && slots::is_local(guard->first))
        origins_[guard->first].is_guarded = true;
    }
  }

  // Returns how many goals it has. Those before the first bound must run on all rows, unless they are safe.
  std::size_t find_source() {
    std::size_t unsafe_end = 0;
    for (std::size_t at = 0; at < goals_.size(); ++at) {
      const std::optional<Comparison> first = isolate_variable(goals_[at], arena_);
      if (first && !slots_in({&first->bound.expression, 1}).empty() && origins_[first->variable].goal < at) {
        time_ = first->variable;
        return std::max(unsafe_end, origins_[time_].goal + 1);
      }
      if (!are_safe_[at]) unsafe_end = at + 1;
    }
    return !goals_.empty() && table_of_source(goals_.front()) != nullptr ? 1 : 0;
  }

  const wam::Table* table_of_source(Cell goal) const {
    constexpr std::size_t kMaxColumns = 1 << 16;
    const bool fits =
        goal.arguments().size() < kMaxColumns &&
        std::cmp_less_equal(std::ranges::count_if(goal.arguments(), slots::is_input), RangeIndex::kMaxKeys);
    return fits ? plain_table_of(goal, tables_.database) : nullptr;
  }

  void take_source(std::span<const Cell> goals) {
    Source& source = made_.source;
    source.table = goals.size() == 1 ? table_of_source(goals.front()) : nullptr;
    if (source.table != nullptr) {
      source.functor = wam::functor_of(goals.front());
      append(cells_, goals.front().arguments());
    } else {
      cells_ = filtered(slots_in(goals), slots::is_local);
    }
    for (std::uint32_t column = 0; column < cells_.size(); ++column) {
      const Cell cell = cells_[column];
      source.plain_columns.push_back(
          cell == time_ ||
          (source.table != nullptr ? source.table->has_only_plain_numbers(column) : is_always_plain(cell)));
      if (slots::is_input(cell)) {
        source.columns.keys.push_back(column);
        source.key_inputs.push_back(cell.slot_number());
      } else if (!cell.is_slot() ||
                 !names_.try_emplace(cell, FoldColumn{FoldColumn::Kind::Value, column}.slot()).second) {
        made_.conditions.emplace_back(FoldColumn{FoldColumn::Kind::Value, column},
                                      cell.is_slot() ? names_[cell] : cell);
      }
    }
    if (!time_.is_none()) source.columns.time = index_of(cells_, time_);
    if (source.table == nullptr) source.goals = renamed(wam::chain_goals(arena_, wam::atoms::kComma, goals));
    entity_terms_.assign(goals.begin(), goals.end());
  }

  // Returns whether the goal has become part of the window, or a condition.
  bool take_test(Cell goal) {
    if (const std::optional<Comparison> comparison = isolate_variable(goal, arena_);
        comparison && comparison->variable == time_) {
      const bool is_exact = !comparison->bound.needs_integers || (kinds_in(time_) & kinds::kFloat) == 0;
      if (is_exact) made_.window.push_back(comparison->bound);
      has_compared_ |= is_exact;
      return is_exact;
    }
    const auto guard = guard_of(goal);
    if (!guard || !slots::is_local(guard->first) || !contains(cells_, guard->first)) return false;
    const auto [variable, kind] = *guard;
    const auto column = static_cast<std::uint32_t>(index_of(cells_, variable));
    if (variable == time_) {
      made_.skips_missing_times |= !has_compared_;
    } else if (!is_always_plain(variable)) {
      made_.conditions.emplace_back(FoldColumn{kind, column}, wam::atoms::kTrue);
      if (is_plain(variable)) names_[variable] = FoldColumn{FoldColumn::Kind::Number, column}.slot();
    }
    return true;
  }

  bool has_few_solutions(std::size_t at) {
    constexpr double kFew = 2;
    const Cell goal = goals_[at];
    const wam::Table* const table = plain_table_of(goal, tables_.database);
    wam::ColumnSet known = 0;
    for (std::size_t column = 0; table != nullptr && column < table->arity(); ++column) {
      const Cell argument = goal.argument(column);
      if (argument.is_slot() && (slots::is_input(argument) || origins_[argument].goal < at))
        known |= wam::column_bit(column);
    }
    return table == nullptr || table->index_for(known, 0, &tables_.threads()).rows_per_key() <= kFew;
  }

  void take_rest(std::size_t first) {
    bool is_safe_so_far = true;
    std::vector<std::size_t> left;
    for (std::size_t at = first; at < goals_.size(); ++at) {
      if (is_safe_so_far && take_test(goals_[at])) continue;
      is_safe_so_far = is_safe_so_far && are_safe_[at];
      made_.goals.push_back(goals_[at]);
      left.push_back(at);
    }
    made_.is_light = made_.measures.empty() && is_safe_so_far &&
                     std::ranges::all_of(left, [&](std::size_t at) { return has_few_solutions(at); });
  }

  Cell renamed(Cell term) {
    return wam::substitute(arena_, term, [&](std::uint32_t number) {
      if (slots::is_input(Cell::slot(number))) return Cell::slot(number);
      const auto [name, is_new] =
          names_.try_emplace(Cell::slot(number), Cell::slot(slots::kFirstLocal + locals_));
      locals_ += is_new ? 1 : 0;
      return name->second;
    });
  }

  // So that goals which differ only in their variables are the same.
  void rename_all() {
    append(entity_terms_, made_.goals);
    append(entity_terms_, measured());
    made_.entity_inputs =
        sorted_distinct(transformed(filtered(slots_in(entity_terms_), slots::is_input), &Cell::slot_number));
    for (Cell& goal : made_.goals) goal = renamed(goal);
    for (Measure& measure : made_.measures) {
      const Origin origin = measure.arguments.empty() ? Origin() : origins_[measure.arguments.front()];
      measure.table = origin.table;
      measure.column = origin.column;
      for (Cell& argument : measure.arguments) argument = renamed(argument);
    }
  }

  TableCatalog& tables_;
  wam::Arena& arena_;
  std::vector<Cell> goals_;
  std::vector<bool> are_safe_;
  HashMap<Cell, Origin> origins_;
  // None without a window.
  Cell time_;
  bool has_compared_ = false;
  // What each column of the source holds.
  std::vector<Cell> cells_;
  std::vector<Cell> entity_terms_;
  HashMap<Cell, Cell> names_;
  std::uint32_t locals_ = 0;
  Aggregate made_;
};

}  // namespace

Aggregate take_apart(Cell goal, std::vector<Measure> measures, bool is_ordered, TableCatalog& tables,
                     wam::Arena& arena) {
  return Splitter(goal, std::move(measures), tables, arena).run(is_ordered);
}

std::vector<Cell> slots_in(std::span<const Cell> terms) {
  wam::CellNumbers seen;
  std::vector<Cell> found;
  for (const Cell term : terms) {
    wam::for_each_slot(term, [&](std::uint32_t number) {
      if (seen.add(Cell::slot(number))) found.push_back(Cell::slot(number));
    });
  }
  return found;
}

const wam::Table* plain_table_of(Cell goal, const wam::Database& database) {
  const auto is_simple = [](Cell argument) { return argument.is_slot() || argument.is_immediate(); };
  if (wam::control_of(goal) != wam::Control::Goal || !std::ranges::all_of(goal.arguments(), is_simple))
    return nullptr;
  const wam::Table* const table = database.find_table_or_view(wam::functor_of(goal));
  return table != nullptr && !table->per_model() ? table : nullptr;
}

}  // namespace hotpack::runtime
