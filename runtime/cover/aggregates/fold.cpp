#include "runtime/cover/aggregates/fold.hpp"

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {
namespace {

using wam::AccumulatorKind;
using wam::BinaryTest;

constexpr std::size_t kColumnsOfRangeScan = 64;
// One call may add some to a fold that has this many.
constexpr std::size_t kColumnsOfFullFold = 36;
constexpr std::size_t kColumnsOfCall = 26;
// So that the totals of an entity's segments stay in the cache.
constexpr std::size_t kTotalsOfFullFold = 2048;

std::vector<FoldColumn> columns_in(std::span<const std::pair<FoldColumn, Cell>> conditions,
                                   std::vector<Cell> terms, std::span<const Cell> measured) {
  for (const auto& [column, value] : conditions) append(terms, std::array{column.slot(), value});
  append(terms, measured);
  return transformed(filtered(slots_in(terms), slots::is_column), FoldColumn::in);
}

std::vector<FoldColumn> columns_in(const Aggregate& aggregate) {
  std::vector<Cell> measured;
  for (const Measure& measure : aggregate.measures) append(measured, measure.arguments);
  return columns_in(aggregate.conditions, aggregate.goals, measured);
}

std::vector<Cell> accumulated_by(const Fold::Feed& feed) {
  std::vector<Cell> all;
  for (const Fold::Accumulator& accumulator : feed.accumulators) append(all, accumulator.arguments);
  return all;
}

}  // namespace

bool Fold::can_hold(std::span<const Aggregate> aggregates) {
  std::vector<FoldColumn> all;
  for (const Aggregate& aggregate : aggregates) append(all, columns_in(aggregate));
  return sorted_distinct(all).size() <= kColumnsOfCall;
}

bool Fold::can_take(const FoldCall& call) const {
  const Aggregate& first = call.aggregates.front();
  const bool is_full = columns.size() > kColumnsOfFullFold ||
                       total_count + (entry_widths.size() * windows.size()) >= kTotalsOfFullFold;
  return !is_full && input_count == call.inputs.size() && source == first.source &&
         entity_inputs == first.entity_inputs;
}

std::uint32_t Fold::place_of(Feed& feed, AccumulatorKind kind, std::vector<Cell> arguments) {
  if (kind >= AccumulatorKind::Greatest) {
    const FoldColumn order{kind == AccumulatorKind::Log ? FoldColumn::Kind::Position
                                                        : FoldColumn::Kind::Place};
    index_adding(columns, order);
    arguments.insert(arguments.begin() + (kind == AccumulatorKind::Log ? 0 : 1), order.slot());
  }
  for (const Accumulator& known : feed.accumulators) {
    if (known.kind == kind && known.arguments == arguments) return known.place;
  }
  const auto place =
      kind == AccumulatorKind::Log ? static_cast<std::uint32_t>(entry_widths.size()) : total_count;
  if (kind == AccumulatorKind::Log) entry_widths.push_back(arguments.size());
  total_count += static_cast<std::uint32_t>(wam::totals_of(kind));
  feed.accumulators.push_back({kind, std::move(arguments), place});
  return place;
}

Fold::Feed& Fold::feed_for(const Aggregate& aggregate) {
  for (const FoldColumn column : columns_in(aggregate)) index_adding(columns, column);
  for (Feed& feed : feeds) {
    if (feed.conditions == aggregate.conditions &&
        std::ranges::equal(feed.goals, aggregate.goals, wam::same_stored))
      return feed;
  }
  return feeds.emplace_back(Feed{aggregate.conditions, aggregate.goals, {}});
}

std::uint32_t Fold::cut_for(const Bound& bound, bool is_after) {
  const auto known = std::ranges::find_if(cuts, [&](const Cut& cut) {
    return cut.is_after == is_after && cut.needs_integers == bound.needs_integers &&
           wam::same_stored(cut.expression, bound.expression);
  });
  if (known != cuts.end()) return static_cast<std::uint32_t>(known - cuts.begin());
  Formula& formula = cuts.emplace_back(Cut{bound.expression, is_after, bound.needs_integers}).formula;
  const auto input = [&](Cell slot) {
    return std::optional(formula.add({Operation::Input, slot.slot_number()}));
  };
  formula.results = {formula.add_expression(bound.expression, input).value_or(0)};
  return static_cast<std::uint32_t>(cuts.size() - 1);
}

std::uint32_t Fold::window_for(const Aggregate& aggregate) {
  Window window{{}, {}, {}, aggregate.skips_missing_times};
  for (const Bound& bound : aggregate.window) {
    const std::optional<BinaryTest> test = bound.test;
    if (!test) window.checked.push_back(cut_for(bound, true));
    if (test == BinaryTest::greater || test == BinaryTest::greater_equal || test == BinaryTest::equal)
      window.after.push_back(cut_for(bound, test == BinaryTest::greater));
    if (test == BinaryTest::smaller || test == BinaryTest::smaller_equal || test == BinaryTest::equal)
      window.before.push_back(cut_for(bound, test != BinaryTest::smaller));
  }
  const auto parts = [](const Window& one) {
    return std::tie(one.after, one.before, one.checked, one.skips_missing_times);
  };
  const auto number = static_cast<std::uint32_t>(index_of(windows, parts(window), parts));
  if (number == windows.size()) windows.push_back(std::move(window));
  return number;
}

void Fold::add(const FoldCall& call, std::size_t column) {
  Formula formula = call.formula;
  for (Instruction& read : formula.instructions) {
    if (read.operation > Operation::Distinct) continue;
    const Aggregate& aggregate = call.aggregates[read.window];
    Feed& feed = feed_for(aggregate);
    read.window = window_for(aggregate);
    read.first = place_of(feed, AccumulatorKind::Count, {});
    if (read.operation == Operation::Count) continue;
    const Measure& measure = aggregate.measures[read.second];
    read.second = place_of(feed, measure.kind, measure.arguments);
  }
  outputs.push_back({std::move(formula), column});
}

// Empty if the terms have no input.
std::vector<Cell> Fold::key_for(std::span<const Cell> terms) const {
  if (std::ranges::none_of(slots_in(terms), slots::is_input)) return {};
  return transformed(entity_inputs, Cell::slot);
}

// Totals that are merged alike then lie side by side.
void Fold::sort_totals() {
  std::vector<Accumulator*> all;
  for (Feed& feed : feeds) {
    for (Accumulator& one : feed.accumulators) {
      if (one.kind != AccumulatorKind::Log) all.push_back(&one);
    }
  }
  std::vector<const Accumulator*> by_old_place(total_count);
  std::uint32_t next = 0;
  for (Accumulator* const one :
       sorted_by(all, [](const Accumulator* each) { return TotalPlaces::merge_of(each->kind); })) {
    by_old_place[std::exchange(one->place, next)] = one;
    all_places.add(one->kind, next);
    next += static_cast<std::uint32_t>(wam::totals_of(one->kind));
  }
  for (FormulaOutput& output : outputs) {
    for (Instruction& read : output.formula.instructions) {
      const auto move = [&](std::uint32_t& place) {
        windows[read.window].places.add(by_old_place[place]->kind, by_old_place[place]->place);
        place = by_old_place[place]->place;
      };
      if (read.operation <= Operation::Distinct) move(read.first);
      if (read.operation > Operation::Count && read.operation < Operation::Distinct) move(read.second);
    }
  }
  plain_reads = PlainReads(outputs);
}

void Fold::decide_links(TableCatalog& tables, WorkerPool& workers, std::size_t examples) {
  constexpr std::size_t kLinkedRowsPerExample = 100;
  auto conditions = std::make_unique<LinkConditions>(tables, examples * kLinkedRowsPerExample);
  std::vector<Feed> asking = feeds;
  std::vector<FoldColumn> needed;
  for (Feed& feed : asking) {
    std::vector<Cell> kept = accumulated_by(feed);
    feed.goals = conditions->replace_in(feed.goals, kept);
    for (const FoldColumn column : columns_in(feed.conditions, feed.goals, kept))
      index_adding(needed, column);
  }
  if (needed.size() > kColumnsOfRangeScan || !conditions->decide(workers)) return;
  feeds = std::move(asking);
  columns = std::move(needed);
  links = std::move(conditions);
}

void Fold::plan_feeds(TableCatalog& tables, const cfjit::CompilerOptions& options) {
  const auto is_plain = [&](FoldColumn column) {
    return column.kind == FoldColumn::Kind::Value
               ? source.plain_columns[column.of]
               : column.kind == FoldColumn::Kind::Number || column.kind >= FoldColumn::Kind::Place;
  };
  plan =
      std::make_unique<FoldPlan>(options, transformed(columns, is_plain), links ? &links->holds() : nullptr);
  std::vector<Cell> terms;
  for (const Feed& feed : feeds) {
    append(terms, feed.goals);
    append(terms, accumulated_by(feed));
  }
  const std::vector<Cell> key = key_for(terms);
  for (const Feed& feed : feeds) {
    std::vector<Cell> row = transformed(columns, &FoldColumn::slot);
    for (const auto& [column, value] : feed.conditions) row[index_of(columns, column)] = value;
    plan->add_feed(key, row, feed.goals, transformed(feed.accumulators, [&](const Accumulator& one) {
                     return plan->accumulator(one.kind, one.place, one.arguments);
                   }));
  }
  plan->finish(tables);
}

void Fold::plan_collection(TableCatalog& tables, const cfjit::CompilerOptions& options) {
  collected = {source.columns.time.value_or(0)};
  for (FoldColumn& column : columns) {
    if (column.kind < FoldColumn::Kind::Place)
      column.of = static_cast<std::uint32_t>(index_adding(collected, column.of));
  }
  const std::vector<Cell> logged = transformed(
      collected, [](std::uint32_t column) { return FoldColumn{FoldColumn::Kind::Value, column}.slot(); });
  collection = std::make_unique<FoldPlan>(options, std::vector{true}, nullptr);
  collection->add_feed(key_for({&source.goals, 1}), std::array{FoldColumn{FoldColumn::Kind::Place}.slot()},
                       {&source.goals, 1},
                       std::array{collection->accumulator(AccumulatorKind::Log, 0, logged)});
  collection->finish(tables);
}

void Fold::finish(TableCatalog& tables, WorkerPool& workers, const cfjit::CompilerOptions& options,
                  std::size_t examples) {
  sort_totals();
  decide_links(tables, workers, examples);
  if (columns.empty()) columns.push_back({FoldColumn::Kind::Place});
  plan_feeds(tables, options);
  if (source.table != nullptr) {
    index = &tables.index_on(*source.table, source.columns);
  } else if (source.columns.time) {
    plan_collection(tables, options);
  }
}

}  // namespace hotpack::runtime
