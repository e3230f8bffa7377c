#include "runtime/cover/values/value_run.hpp"

#include <sys/mman.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/collections/scratch_pool.hpp"
#include "runtime/cover/graphs/end_counter.hpp"

namespace hotpack::runtime {
namespace {

constexpr std::size_t kCellsPerBlock = std::size_t{1} << 24;

// This takes half as long as a fault for each page. Huge pages would be faster still, but three times as slow
// in a virtual machine that gives its free memory back to the host.
void populate(const gc::Mapping& memory, WorkerPool& workers) {
  constexpr std::size_t kPiece = std::size_t{4} << 20;
  const auto pieces = static_cast<std::size_t>(memory.end<std::byte>() - memory.begin<std::byte>()) / kPiece;
  if (pieces > 0)
    workers.for_each(pieces, [&](std::size_t piece) {
      madvise(memory.begin<std::byte>() + (piece * kPiece), kPiece, MADV_POPULATE_WRITE);
    });
}

bool is_small_number(Cell cell) { return cell.is_int() || cell.is_small_float(); }

}  // namespace

std::size_t ValueRun::examples_per_block() const {
  return std::max(kCellsPerBlock / std::max(plan_.taken.size(), Answers::kChunk) / Answers::kChunk,
                  std::size_t{1}) *
         Answers::kChunk;
}

void ValueRun::fill(ValueTable& table) {
  table_ = &table;
  populate(table.cells, context_.workers);
  for (std::size_t first = 0; first < table.rows(); first += examples_per_block()) {
    const std::size_t count = std::min(examples_per_block(), table.rows() - first);
    const auto part = Progress::part(progress_, first, first + count, table.rows());
    fill_block(indices<std::uint32_t>(count, first));
  }
  table.answers.sort_undecided();
}

void ValueRun::fill_block(const Rows& rows) {
  std::size_t done = 0;
  const auto part_for = [&](std::size_t queries) {
    done += queries;
    return Progress::part(progress_, done - queries, done, plan_.taken.size());
  };
  if (!plan_.walked.empty()) {
    const auto part = part_for(plan_.walked.size());
    run_walks(rows);
  }
  for (ValuePlan::PlannedFold& planned : plan_.folds) {
    if (!planned.is_direct) continue;
    const auto part = part_for(planned.fold.outputs.size());
    run_direct(planned, rows);
  }
  if (!plan_.hosted.empty()) {
    const auto part = part_for(plan_.hosted.size());
    run_hosted(rows);
  }
  if (!plan_.plain.empty()) {
    const auto part = part_for(plan_.plain.size());
    run_plain(plan_.plain, rows);
  }
  settle(rows);
}

void ValueRun::run_walks(const Rows& rows) {
  constexpr std::size_t kRowsPerPiece = 1024;
  const graphs::Graph& graph = context_.tables.graph();
  ScratchPool<graphs::EndCounter> counters([&] { return graphs::EndCounter(graph); });
  const auto share = [&](std::size_t pieces, const auto& job) {
    context_.workers.for_each_piece(pieces, graph.edge_count() + (pieces * kRowsPerPiece),
                                    [&](std::size_t piece, std::size_t worker) {
                                      if (worker == 0) context_.workers.check_cancelled();
                                      counters.use([&](graphs::EndCounter& counter) { job(piece, counter); });
                                    });
  };
  const std::size_t walks = plan_.walked.size();
  pair_counts_.resize(walks);
  share(walks, [&](std::size_t number, graphs::EndCounter& counter) {
    const Walk& walk = plan_.walked[number].second;
    counter.set_body(walk.body);
    if (!walk.start && !pair_counts_[number]) pair_counts_[number] = counter.count_pairs();
  });
  const auto pieces = chunks(rows, kRowsPerPiece);
  share(pieces.size() * walks, [&](std::size_t piece, graphs::EndCounter& counter) {
    const auto& [query, walk] = plan_.walked[piece % walks];
    counter.set_body(walk.body);
    for (const std::uint32_t row : pieces[piece / walks]) {
      const Cell example = examples_.all()[(*table_->answers.examples)[row] - 1].term;
      if (!walk.functor.is_none() && !example.has_functor(walk.functor)) continue;
      const graphs::Node start =
          walk.start ? graph.node_for(walk.functor.is_none() ? example : example.argument(*walk.start))
                     : graphs::kNoNode;
      table_->row(row)[query] = walk.result(
          start != graphs::kNoNode ? counter.count(start) : pair_counts_[piece % walks].value_or(0));
    }
  });
}

void ValueRun::run_direct(ValuePlan::PlannedFold& planned, const Rows& rows) {
  std::vector<Cell> inputs;
  inputs.reserve(rows.size() * (planned.fold.input_count + 1));
  std::vector<Probe> probes;
  probes.reserve(rows.size());
  for (const std::uint32_t row : rows) {
    const Example& example = examples_.all()[(*table_->answers.examples)[row] - 1];
    if (!planned.functor.is_none() && !example.term.has_functor(planned.functor)) continue;
    probes.push_back({inputs.data() + inputs.size(), table_->row(row)});
    append(inputs, planned.functor.is_none() ? std::span(&example.term, planned.fold.input_count)
                                             : example.term.arguments());
    inputs.push_back(Cell::integer(example.model));
  }
  planned.sweep->run(probes);
}

void ValueRun::run_hosted(Rows rows) {
  memories_ = transformed(plan_.folds, [&](const ValuePlan::PlannedFold& planned) {
    const TupleNumbers none(planned.fold.input_count + 1);
    return Memory{none, {}, std::vector(context_.workers.size(), none)};
  });
  for (std::size_t round = 0; !rows.empty(); ++round) {
    const auto part = Progress::part(progress_, round, round + 1, plan_.most_calls + 1);
    have_missed_ = std::make_unique<std::atomic<bool>[]>(rows.size());
    for (const std::uint32_t row : rows) {
      for (const std::size_t query : plan_.hosted) table_->row(row)[query] = Cell();
    }
    run_pack(plan_.hosted_forms, plan_.hosted, rows,
             [&](std::size_t row, std::size_t query, const Undecided& /*why*/) {
               table_->row(row)[query] = kIrregular;
             });
    if (round == plan_.most_calls) break;
    answer_misses();
    std::size_t place = 0;
    rows = filtered(rows, [&](std::uint32_t /*row*/) { return have_missed_[place++].load(); });
  }
  memories_.clear();
}

const Cell* ValueRun::recall(std::size_t worker, std::size_t place, std::size_t call,
                             std::span<const Cell> inputs, std::size_t outputs) {
  // A query may name '$aggregated'/3 itself.
  if (memories_.empty() || call >= plan_.calls.size()) return nullptr;
  const auto& [fold, column, result_count, query] = plan_.calls[call];
  Memory& memory = memories_[fold];
  if (inputs.size() != memory.probes.width() || outputs != result_count) return nullptr;
  const std::size_t columns = plan_.folds[fold].column_count;
  if (const std::optional<std::uint32_t> probe = memory.probes.find(inputs.data())) {
    const Cell* const results = &memory.results[(*probe * columns) + column];
    if (*results != kIrregular) return results->is_none() ? nullptr : results;
  } else if (!contains(inputs, wam::kFleeting) &&
             (memory.probes.size() + memory.misses[worker].size()) * (columns + inputs.size()) <
                 2 * kCellsPerBlock) {
    memory.misses[worker].add(inputs.data());
    have_missed_[place].store(true, std::memory_order_relaxed);
  }
  table_->row(rows_[place])[query] = kIrregular;
  return nullptr;
}

void ValueRun::answer_misses() {
  for (std::size_t fold = 0; fold < memories_.size(); ++fold) {
    Memory& memory = memories_[fold];
    const std::size_t width = memory.probes.width();
    std::vector<std::span<const Cell>> missed;
    for (const TupleNumbers& misses : memory.misses) {
      for (std::size_t number = 0; number < misses.size(); ++number)
        missed.emplace_back(misses[number], width);
    }
    if (missed.empty()) continue;
    // Which worker met them first must not matter.
    std::ranges::sort(missed, [](auto one, auto other) {
      return std::ranges::lexicographical_compare(one, other, {}, &Cell::bits, &Cell::bits);
    });
    const std::size_t known = memory.probes.size();
    for (const std::span<const Cell> inputs : missed) memory.probes.add(inputs.data());
    for (TupleNumbers& misses : memory.misses) misses.clear(width);
    ValuePlan::PlannedFold& planned = plan_.folds[fold];
    memory.results.resize(memory.probes.size() * planned.column_count);
    planned.sweep->run(transformed(indices(memory.probes.size() - known, known), [&](std::size_t probe) {
      return Probe{memory.probes[probe], &memory.results[probe * planned.column_count]};
    }));
  }
}

void ValueRun::keep(wam::Machine& machine, std::size_t place, std::size_t query, Cell value) {
  if (query >= queries_.size()) return;
  Cell& cell = table_->row(rows_[place])[queries_[query]];
  if (!cell.is_none()) return;
  wam::Arena arena;
  std::size_t cells = 0;
  cell = is_small_number(value) ? value
                                : table_->cell_for(to_public(machine.store(value, arena, cells).root,
                                                             machine.database.atom_table()));
}

void ValueRun::run_pack(std::span<const cfjit::Query> forms, std::span<const std::size_t> queries,
                        const Rows& rows,
                        const std::function<void(std::size_t, std::size_t, const Undecided&)>& undecided) {
  const std::vector<ExampleNumber>& numbers = *table_->answers.examples;
  Answers answers(forms.size(), std::make_shared<std::vector<ExampleNumber>>(
                                    transformed(rows, [&](std::uint32_t row) { return numbers[row]; })));
  queries_ = queries;
  rows_ = rows;
  cover_({.queries = forms, .examples = examples_, .answers = answers, .values = this});
  for (const auto& [query, all] : answers.undecided) {
    for (const Undecided& why : all)
      undecided(std::size_t(std::ranges::lower_bound(numbers, why.example) - numbers.begin()), queries[query],
                why);
  }
}

void ValueRun::run_plain(std::span<const std::size_t> queries, const Rows& rows) {
  wam::Arena arena;
  run_pack(plan_.plain_forms(queries, arena), queries, rows,
           [&](std::size_t row, std::size_t query, const Undecided& why) {
             table_->row(row)[query] = ValueTable::kUndecided;
             table_->answers.add_undecided(query, why.example, why.cause, std::string(why.reason));
           });
}

void ValueRun::settle(const Rows& rows) {
  std::vector<std::size_t> queries = plan_.hosted;
  for (const ValuePlan::PlannedFold& planned : plan_.folds) {
    for (std::size_t output = 0; planned.is_direct && output < planned.fold.outputs.size(); ++output) {
      if (planned.sweep->has_terms(output)) queries.push_back(planned.fold.outputs[output].column);
    }
  }
  HashMap<Cell, Cell> terms;
  std::map<Rows, std::vector<std::size_t>> queries_by_rows;
  for (const std::size_t query : queries) {
    Rows irregular;
    for (const std::uint32_t row : rows) {
      Cell& cell = table_->row(row)[query];
      if (cell == kIrregular) {
        irregular.push_back(row);
        cell = Cell();
      } else if (!cell.is_none() && !cell.is_slot() && !is_small_number(cell)) {
        Cell& term = terms[cell];
        cell = term =
            term.is_none() ? table_->cell_for(to_public(cell, context_.tables.database.atom_table())) : term;
      }
    }
    context_.figures.irregular += irregular.size();
    if (!irregular.empty()) queries_by_rows[std::move(irregular)].push_back(query);
  }
  const auto part = Progress::part(progress_, 1, 1, 1);
  for (const auto& [irregular, alike] : queries_by_rows) run_plain(alike, irregular);
}

}  // namespace hotpack::runtime
