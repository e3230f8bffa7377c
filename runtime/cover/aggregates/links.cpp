#include "runtime/cover/aggregates/links.hpp"

#include "runtime/base/collections/ranges.hpp"
#include "wam/code/chain.hpp"
#include "wam/term/cell_numbers.hpp"

namespace hotpack::runtime {
namespace {

constexpr std::size_t kMostRowsThatHold = std::size_t{1} << 22;
constexpr std::size_t kRowsPerRun = 4096;
// Of a range scan, which has no key.
constexpr std::size_t kMostLinkedColumns = 64;

std::span<const Cell> goals_of(Cell condition, wam::Arena& arena) {
  return cfjit::make_query(arena, {}, condition.argument(1), 0).goals;
}

}  // namespace

// `are_plain` has the variables so far, and says which hold plain numbers.
bool LinkConditions::is_light(Cell goal, HashMap<Cell, bool>& are_plain) const {
  constexpr double kFewRows = 2;
  const auto is_known = [&](Cell term) { return term.is_immediate() || are_plain.contains(term); };
  if (const std::optional<wam::BinaryTest> test = wam::binary_test_of(goal)) {
    const auto is_plain = [&](Cell term) {
      return wam::is_plain_number(term) || (are_plain.contains(term) && are_plain[term]);
    };
    if (wam::is_comparison(*test)) return std::ranges::all_of(goal.arguments(), is_plain);
    return *test != wam::BinaryTest::is && std::ranges::all_of(goal.arguments(), is_known);
  }
  if (wam::type_test_of(goal)) return is_known(goal.argument(0));
  const wam::Table* const table = plain_table_of(goal, tables_.database);
  if (table == nullptr) return false;
  wam::ColumnSet known = 0;
  for (std::size_t column = 0; column < table->arity(); ++column) {
    if (are_plain.contains(goal.argument(column))) known |= wam::column_bit(column);
  }
  const bool is_first = are_plain.empty();
  for (std::size_t column = 0; column < table->arity(); ++column) {
    if (goal.argument(column).is_slot())
      are_plain.try_emplace(goal.argument(column), table->has_only_plain_numbers(column));
  }
  return is_first ? table->size() <= most_rows_ && table->width() <= kMostLinkedColumns
                  : table->index_for(known).rows_per_key() <= kFewRows;
}

std::size_t LinkConditions::length_at(std::span<const Cell> goals, std::size_t first, Cell link,
                                      std::span<const Cell> kept) {
  HashMap<Cell, bool> are_plain;
  std::size_t length = 0;
  for (std::size_t end = first + 1; end <= goals.size() && is_light(goals[end - 1], are_plain); ++end) {
    std::vector<Cell> outside(kept.begin(), kept.end());
    append(outside, goals.first(first));
    append(outside, goals.subspan(end));
    outside = slots_in(outside);
    const auto is_own = [&](Cell variable) {
      return variable == link || (slots::is_local(variable) && !contains(outside, variable));
    };
    if (std::ranges::all_of(slots_in(goals.subspan(first, end - first)), is_own)) length = end - first;
  }
  return length;
}

std::size_t LinkConditions::number_of(Cell link, Cell body) {
  const Cell condition =
      wam::renumbered(arena_, wam::make_term(arena_, wam::atoms::kMinus, {link, body})).root;
  const auto known = std::ranges::find_if(conditions_, std::bind_front(wam::same_stored, condition));
  if (known != conditions_.end()) return static_cast<std::size_t>(known - conditions_.begin());
  conditions_.push_back(condition);
  return conditions_.size() - 1;
}

std::size_t LinkConditions::number_of_negation(Cell link, Cell goal, std::size_t negated) {
  return negations_.try_emplace(number_of(link, goal), negated).first->first;
}

std::optional<LinkConditions::Found> LinkConditions::find_at(std::span<const Cell> goals, std::size_t first,
                                                             std::span<const Cell> outside) {
  const Cell goal = goals[first];
  if (goal.has_functor(wam::functors::kNot)) {
    std::vector<Cell> others(outside.begin(), outside.end());
    append(others, goals.first(first));
    append(others, goals.subspan(first + 1));
    const std::span<const Cell> inner = cfjit::make_query(arena_, {}, goal.argument(0), 0).goals;
    const bool is_simple = !inner.empty() && plain_table_of(inner.front(), tables_.database) != nullptr;
    const std::optional<Found> negated = is_simple ? find_at(inner, 0, others) : std::nullopt;
    if (!negated || negated->length < inner.size()) return std::nullopt;
    return Found{negated->link, 1, number_of_negation(negated->link, goal, negated->number)};
  }
  const auto link = std::ranges::find_if(goal.arguments(), slots::is_column);
  if (link == goal.arguments().end()) return std::nullopt;
  if (const std::optional<wam::BinaryTest> test = wam::binary_test_of(goal)) {
    using enum wam::BinaryTest;
    const Cell constant = goal.argument(*link == goal.argument(0) ? 1 : 0);
    if (!constant.is_immediate() || (test != unify && test != identical && test != not_identical))
      return std::nullopt;
    const std::size_t same = number_of(*link, wam::make_term(arena_, wam::atoms::kUnify, {*link, constant}));
    return Found{*link, 1, test == not_identical ? number_of_negation(*link, goal, same) : same};
  }
  const wam::Table* const table = plain_table_of(goal, tables_.database);
  const std::size_t length = table != nullptr ? length_at(goals, first, *link, outside) : 0;
  if (length == 0 || (length > 1 && rows_at_most_ + table->size() > kMostRowsThatHold)) return std::nullopt;
  const std::size_t known = conditions_.size();
  const std::size_t number =
      number_of(*link, wam::chain_goals(arena_, wam::atoms::kComma, goals.subspan(first, length)));
  if (number == known && length > 1) rows_at_most_ += table->size();
  return Found{*link, length, number};
}

std::vector<Cell> LinkConditions::replace_in(std::span<const Cell> goals, std::span<const Cell> kept) {
  std::vector<Cell> replaced;
  for (std::size_t at = 0; at < goals.size();) {
    const std::optional<Found> found = find_at(goals, at, kept);
    if (!found) {
      replaced.push_back(goals[at++]);
      continue;
    }
    const FoldColumn its_class{FoldColumn::Kind::Class, FoldColumn::in(found->link).of};
    replaced.push_back(
        wam::make_term(arena_, wam::atoms::kHolds, {its_class.slot(), number_cell(found->number)}));
    at += found->length;
  }
  return replaced;
}

void LinkConditions::add_solution(Cell link, std::size_t condition) {
  std::uint32_t& own = classes_[link];
  own = extensions_.add(std::array{number_cell(own), number_cell(condition)}.data()) + 1;
}

void LinkConditions::list_conditions_of(std::uint32_t link_class) {
  std::vector<Cell> met;
  for (std::size_t rest = link_class; rest != 0; rest = std::size_t(extensions_[rest - 1][0].as_int()))
    met.push_back(extensions_[rest - 1][1]);
  for (const auto& [negation, negated] : negations_) {
    if (!contains(met, number_cell(negated))) met.push_back(number_cell(negation));
  }
  for (const Cell condition : met) holds_.append(std::array{number_cell(link_class), condition}, 0);
}

// By a fold over the table's rows, with a log for each condition.
bool LinkConditions::decide_on(const wam::Table& table, std::span<const std::size_t> numbers,
                               WorkerPool& workers) {
  cfjit::CompilerOptions options = workers.compiler_options();
  // It is over before LLVM could help.
  if (options.scheme == cfjit::Scheme::Auto) options.scheme = cfjit::Scheme::Lazy;
  FoldPlan plan(options,
                transformed(indices(table.arity()),
                            [&](std::size_t column) { return table.has_only_plain_numbers(column); }),
                nullptr);
  for (std::size_t log = 0; log < numbers.size(); ++log) {
    const Cell condition = conditions_[numbers[log]];
    const std::span<const Cell> goals = goals_of(condition, plan.arena());
    plan.add_feed(
        {}, goals.front().arguments(), goals.subspan(1),
        std::array{plan.accumulator(wam::AccumulatorKind::Log, log, condition.arguments().first(1))});
  }
  plan.finish(tables_);
  FoldPack pack(workers.worker(0), plan, 0, numbers.size());
  for (std::size_t first = 0; first < table.size(); first += kRowsPerRun) {
    const wam::Rows rows{table.row(first).data(),
                         table.row(std::min(first + kRowsPerRun, table.size())).data()};
    pack.clear_logs();
    if (!pack.run(kNoExample, rows, nullptr).empty()) return false;
    for (std::size_t log = 0; log < numbers.size(); ++log) {
      for (const Cell link : pack.log(log)) add_solution(link, numbers[log]);
    }
  }
  return true;
}

bool LinkConditions::decide(WorkerPool& workers) {
  wam::Arena arena;
  const auto linked = transformed(conditions_, [&](Cell condition) {
    return plain_table_of(goals_of(condition, arena).front(), tables_.database);
  });
  for (std::size_t first = 0; first < linked.size(); ++first) {
    const Cell body = conditions_[first].argument(1);
    if (wam::binary_test_of(body) == wam::BinaryTest::unify) add_solution(body.argument(1), first);
    if (linked[first] == nullptr || index_of(linked, linked[first]) != first) continue;
    const auto numbers =
        filtered(indices(linked.size()), [&](std::size_t number) { return linked[number] == linked[first]; });
    if (!decide_on(*linked[first], numbers, workers)) return false;
  }
  std::vector<bool> is_in_use(extensions_.size() + 1);
  for (const auto& [link, its_class] : classes_) is_in_use[its_class] = true;
  for (std::uint32_t own = 0; own < is_in_use.size(); ++own) {
    if (own == 0 || is_in_use[own]) list_conditions_of(own);
  }
  return true;
}

}  // namespace hotpack::runtime
