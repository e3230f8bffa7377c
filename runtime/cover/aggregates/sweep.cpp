#include "runtime/cover/aggregates/sweep.hpp"

#include "runtime/base/collections/ranges.hpp"

namespace hotpack::runtime {
namespace {

constexpr std::size_t kRowsOfLargeEntity = std::size_t{1} << 15;
constexpr std::size_t kBlocksPerPiece = 8;

}  // namespace

Sweeper& Sweep::sweeper(std::size_t worker) {
  Worker& own = workers_.worker(worker);
  own.machine().poll();
  if (!sweepers_[worker]) sweepers_[worker] = std::make_unique<Sweeper>(fold_, own, missing_);
  // Native code repays itself on the runs to come, and a probe makes about one.
  sweepers_[worker]->pack().pack().expect_examples(grouped_.size());
  return *sweepers_[worker];
}

bool Sweep::has_terms(std::size_t output) const {
  return std::ranges::any_of(
      sweepers_, [&](const std::unique_ptr<Sweeper>& one) { return one && one->has_terms[output] != 0; });
}

std::vector<std::span<Probe>> Sweep::group(std::span<const Probe> probes) {
  std::vector<Cell> key(fold_.entity_inputs.size() + 1);
  TupleNumbers keys(key.size());
  const std::vector<std::uint32_t> entities = transformed(probes, [&](const Probe& probe) {
    std::ranges::transform(fold_.entity_inputs, key.begin(),
                           [&](std::uint32_t input) { return probe.inputs[input]; });
    key.back() = probe.inputs[fold_.input_count];
    return keys.add(key.data());
  });
  std::vector<std::size_t> starts(keys.size() + 1);
  for (const std::uint32_t entity : entities) ++starts[entity + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  grouped_.resize(probes.size());
  const auto groups = transformed(indices(keys.size()), [&](std::size_t entity) {
    return std::span(grouped_).subspan(starts[entity], starts[entity + 1] - starts[entity]);
  });
  for (std::size_t at = 0; at < probes.size(); ++at) grouped_[starts[entities[at]]++] = probes[at];
  return groups;
}

// So that the totals of their segments take a few megabytes.
std::size_t Sweep::probes_per_piece() const {
  constexpr std::size_t kTotals = std::size_t{1} << 19;
  constexpr std::size_t kMost = 512;
  return std::clamp<std::size_t>(kTotals / ((fold_.cuts.size() + 1) * fold_.total_count), 1, kMost);
}

void Sweep::run(std::span<const Probe> probes) {
  constexpr std::size_t kPieces = 512;
  const std::vector<std::span<Probe>> groups = group(probes);
  const auto pieces = chunks(groups, (groups.size() / kPieces) + 1);
  const std::size_t most_probes = probes_per_piece();
  std::vector<std::uint8_t> are_large(groups.size());
  const auto sweep_small = [&](std::size_t piece, std::size_t worker) {
    Sweeper& own = sweeper(worker);
    for (const std::span<Probe>& group : pieces[piece]) {
      own.start(group.front());
      const Entity entity = group.size() <= most_probes ? own.find_entity() : Entity();
      const bool is_large = group.size() > most_probes || entity.rows.size() > kRowsOfLargeEntity;
      are_large[std::size_t(&group - groups.data())] = is_large ? 1 : 0;
      if (!is_large) own.answer(entity, group);
    }
  };
  const double rows = fold_.index != nullptr ? fold_.index->rows_per_key() : 0;
  workers_.for_each_piece(
      pieces.size(),
      (probes.size() * (fold_.outputs.size() + 8)) + (groups.size() * static_cast<std::size_t>(rows)),
      sweep_small);
  for (std::size_t group = 0; group < groups.size(); ++group) {
    if (are_large[group] != 0) sweep_large(groups[group]);
  }
}

void Sweep::share(std::size_t pieces, const Probe& probe,
                  const std::function<void(std::size_t, Sweeper&)>& job) {
  workers_.for_each_piece(
      pieces, SIZE_MAX,
      [&](std::size_t piece, std::size_t worker) {
        Sweeper& own = sweeper(worker);
        own.start(probe);
        job(piece, own);
      },
      false);
}

std::vector<std::vector<Cell>> Sweep::fold_blocks(const Entity& entity, const Probe& probe,
                                                  const Segments& segments, TotalsTree& blocks) {
  constexpr std::uint32_t kBlock = SharedTotals::kRowsPerBlock;
  std::vector<std::uint32_t> wanted;
  for (std::size_t segment = 0; segment < segments.size(); ++segment) {
    const Range rows = segments.rows_of(segment);
    const std::uint32_t first = std::max(rows.begin / kBlock, wanted.empty() ? 0 : wanted.back() + 1);
    for (std::uint32_t block = first; segments.is_in_a_window(segment) && block * kBlock < rows.end; ++block)
      wanted.push_back(block);
  }
  blocks.reset(wanted.empty() ? 0 : wanted.back() + 1, fold_.total_count);
  const auto pieces = chunks(wanted, kBlocksPerPiece);
  const std::size_t log_count = fold_.entry_widths.size();
  const std::uint32_t last_row = wanted.empty() ? 0 : segments.rows_of(segments.size() - 1).end;
  std::vector<std::vector<Cell>> parts(pieces.size() * log_count);
  share(pieces.size(), probe, [&](std::size_t piece, Sweeper& own) {
    own.clear_logs();
    for (const std::uint32_t block : pieces[piece])
      own.fold_rows(entity, {block * kBlock, std::min((block + 1) * kBlock, last_row)}, blocks.leaf(block));
    for (std::size_t log = 0; log < log_count; ++log) append(parts[(piece * log_count) + log], own.log(log));
  });
  blocks.build(fold_.all_places);
  std::vector<std::vector<Cell>> logs(log_count);
  for (std::size_t part = 0; part < parts.size(); ++part)
    append(logs[part % log_count], std::exchange(parts[part], {}));
  return logs;
}

void Sweep::sweep_large(std::span<Probe> probes) {
  const std::size_t window_count = fold_.windows.size();
  const std::size_t per_piece = probes_per_piece();
  const Probe first = probes.front();
  sweeper(0).start(first);
  const Entity entity = sweeper(0).find_entity();
  // Probes that are close in time have their cuts close together.
  const auto moment = [&](const Probe& probe) {
    double sum = 0;
    for (const Cell input : std::span(probe.inputs, fold_.input_count))
      sum += wam::is_plain_number(input) ? wam::plain_number(input) : 0;
    return sum;
  };
  std::vector<Range> windows(probes.size() * window_count);
  const auto pieces = chunks(probes, per_piece);
  const auto windows_of = [&](std::size_t piece) {
    return std::span(windows).subspan(piece * per_piece * window_count, pieces[piece].size() * window_count);
  };
  std::ranges::stable_sort(probes, {}, moment);
  share(pieces.size(), first, [&](std::size_t piece, Sweeper& own) {
    own.find_windows(entity, pieces[piece], windows_of(piece).data());
  });
  Segments segments;
  segments.cut(windows);
  SharedTotals shared;
  const std::vector<std::vector<Cell>> logs = fold_blocks(entity, first, segments, shared.blocks);
  std::vector<double> distinct(logs.size() * windows.size());
  workers_.for_each(logs.size(), [&](std::size_t log) {
    TupleNumbers tuples;
    segments.count_distinct(logs[log], fold_.entry_widths[log],
                            std::span(distinct).subspan(log * windows.size(), windows.size()), tuples);
  });
  shared.distinct = distinct.data();
  shared.distinct_stride = windows.size();
  share(pieces.size(), first, [&](std::size_t piece, Sweeper& own) {
    own.answer_some(entity, pieces[piece], windows_of(piece), shared, piece * per_piece);
  });
}

}  // namespace hotpack::runtime
