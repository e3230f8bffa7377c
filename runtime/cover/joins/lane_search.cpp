#include "runtime/cover/joins/lane_search.hpp"

#include <cmath>
#include <numeric>

#include "runtime/cover/joins/comparison.hpp"

namespace hotpack::runtime::joins {
namespace {

constexpr std::size_t kWidth = cfjit::LaneLoop::kWidth;
// So many candidates are written for a lane at a time, whether or not it has that many.
constexpr std::uint32_t kRun = 4;

}  // namespace

bool LaneSearch::run(Relation& examples, RowList& rows, double most_rows) {
  // Examples that agree in all that the core reads are searched once, if there are many such.
  constexpr double kWorthSharing = 1.5;
  const Id* const keys = examples.fan_out(plan_.key) >= kWorthSharing ? examples.keys(plan_.key) : nullptr;
  Array<Row> origins(allowance_, rows.size());
  std::size_t count = 0;
  const Dictionary::Marks seen = catalog_.dictionary().make_marks();
  for (const TaggedRow row : rows) {
    origins[count] = row.row;
    count += keys == nullptr || seen.add(keys[row.row]) ? 1 : 0;
  }
  origins.shrink(count);
  if (!search(origins, most_rows)) return false;

  const Dictionary::Marks solved = catalog_.dictionary().make_marks();
  for (std::size_t origin = 0; keys != nullptr && origin < count; ++origin) {
    if (is_solved_[origin] != 0) solved.add(keys[origins[origin]]);
  }
  std::size_t kept = 0;
  for (std::size_t place = 0; place < rows.size(); ++place) {
    rows[kept] = rows[place];
    kept += (keys != nullptr ? solved.has(keys[rows[place].row]) : is_solved_[place] != 0) ? 1 : 0;
  }
  rows.shrink(kept);
  return true;
}

bool LaneSearch::search(std::span<const Row> examples, double most_rows) {
  is_solved_ = Array<std::uint8_t>(allowance_, examples.size(), 0);
  const std::uint64_t last_row = allowance_.spent() + static_cast<std::uint64_t>(std::min(most_rows, 1e18));
  Stage& stage = plan_.stages.front();
  std::size_t at_once = kLanes;
  for (std::size_t first = 0; first < examples.size();) {
    const std::span<const Row> rows = examples.subspan(first, std::min(at_once, examples.size() - first));
    limit_ = allowance_.limit_of_search(rows.size());
    limit_.rows = std::min(limit_.rows, last_row);
    std::iota(stage.origins, stage.origins + rows.size(), static_cast<Id>(first));
    for (const auto [from, to] : plan_.start) {
      std::ranges::transform(rows, to, [from = from](Row row) { return from[row]; });
      std::fill_n(to + rows.size(), kWidth, 0);
    }
    run_stage(stage, rows.size());
    if (!std::exchange(has_given_up_, false)) {
      first += rows.size();
      continue;
    }
    if (rows.size() == 1 || std::isfinite(most_rows)) return false;
    // No merge can take over, and each example may be within its budget although together they are not.
    constexpr std::size_t kNarrowing = 8;
    at_once = std::max<std::size_t>(rows.size() / kNarrowing, 1);
  }
  return true;
}

void LaneSearch::run_stage(Stage& stage, std::size_t lanes) {
  const auto pass_on_if = [&](auto passes) {
    std::size_t count = 0;
    for (std::uint32_t lane = 0; lane < lanes; ++lane) {
      stage.candidates[count] = lane;
      count += passes(lane) ? 1 : 0;
    }
    return count;
  };
  allowance_.spend(lanes);
  if (stage.node->kind == Goal::Kind::Test) {
    const Test& test = stage.node->test;
    const Id* const right = test.right != Test::kConstant ? stage.locating.values[test.right] : nullptr;
    return pass_on(stage,
                   with_comparison(test, catalog_.dictionary(), stage.locating.values[0], right, pass_on_if));
  }
  if (!stage.only_decides) return find_rows(stage, lanes);
  std::fill_n(stage.matched, lanes, 0);
  find_rows(stage, lanes);
  const std::uint32_t wanted = stage.node->kind == Goal::Kind::Rows ? 1 : 0;
  pass_on(stage, pass_on_if([&](std::uint32_t lane) { return stage.matched[lane] == wanted; }));
}

// One solution settles an example, so every lane gets a few rows before any gets more.
void LaneSearch::find_rows(Stage& stage, std::size_t lanes) {
  loops_.run(stage.locate, stage.locating, lanes);
  std::size_t active = 0;
  for (std::uint32_t lane = 0; lane < lanes; ++lane) {
    stage.active[active] = lane;
    active += stage.locating.begins[lane] != stage.locating.ends[lane] ? 1 : 0;
  }
  for (std::size_t quota = kRun; active > 0 && !has_given_up_; quota = std::min(4 * quota, kLanes))
    active = take_rows(stage, active, static_cast<std::uint32_t>(quota));
}

std::size_t LaneSearch::take_rows(Stage& stage, std::size_t active, std::uint32_t quota) {
  std::uint32_t* const begins = stage.locating.begins;
  const std::uint32_t* const ends = stage.locating.ends;
  std::uint32_t* const candidates = stage.candidates;
  std::uint32_t* const places = stage.sifting.rows;
  std::size_t count = 0;
  std::size_t still_active = 0;
  for (const std::uint32_t lane : std::span(stage.active, active)) {
    if (count + std::min(ends[lane] - begins[lane], quota) > kLanes) {
      sift(stage, std::exchange(count, 0));
      if (has_given_up_) return 0;
    }
    const std::uint32_t begin = begins[lane];
    const std::uint32_t left = (ends[lane] - begin) * (1U - is_solved_[stage.origins[lane]]);
    const std::uint32_t taken = std::min(left, quota);
    std::uint32_t written = 0;
    do {
      for (std::uint32_t step = 0; step < kRun; ++step) candidates[count + written + step] = lane;
      for (std::uint32_t step = 0; step < kRun; ++step)
        places[count + written + step] = begin + written + step;
      written += kRun;
    } while (written < taken);
    count += taken;
    begins[lane] = begin + taken;
    stage.active[still_active] = lane;
    still_active += left > taken ? 1 : 0;
  }
  sift(stage, count);
  return still_active;
}

void LaneSearch::sift(Stage& stage, std::size_t candidates) {
  if (candidates == 0) return;
  allowance_.spend(candidates);
  has_given_up_ = has_given_up_ || allowance_.has_passed(limit_);
  const std::size_t kept = keep_candidates(stage, candidates);
  if (!stage.only_decides) return pass_on(stage, kept);
  for (const std::uint32_t lane : std::span(stage.candidates, kept)) {
    stage.matched[lane] = 1;
    stage.locating.ends[lane] = stage.locating.begins[lane];
  }
}

std::size_t LaneSearch::keep_candidates(Stage& stage, std::size_t candidates) {
  std::uint32_t* const lanes = stage.candidates;
  std::uint32_t* const rows = stage.sifting.rows;
  std::fill_n(lanes + candidates, kWidth, 0);
  std::fill_n(rows + candidates, kWidth, 0);
  loops_.run(stage.sift, stage.sifting, candidates);
  std::size_t kept = candidates;
  if (stage.sift.kind == cfjit::LaneLoop::Kind::SiftFiltered || stage.sift.values > 0) {
    for (const Stage::Check check : stage.further_checks) {
      for (std::size_t first = 0; first < candidates; first += kWordBits)
        stage.passed[first / kWordBits] &= word_where(first, candidates, [&](std::size_t at) {
          return check.column[rows[at]] == check.values[lanes[at]];
        });
    }
    clear_beyond(candidates, stage.passed.data());
    kept = 0;
    for_each_set_bit(stage.passed.data(), candidates, [&](std::size_t at) {
      lanes[kept] = lanes[at];
      rows[kept++] = rows[at];
    });
  }
  if (stage.rows.rest.empty()) return kept;
  const RowList tagged(allowance_, kept);
  for (std::size_t at = 0; at < kept; ++at) tagged[at] = {rows[at], lanes[at]};
  kept = semi_joins_.keep(stage.rows.rest, tagged);
  for (std::size_t at = 0; at < kept; ++at)
    std::tie(rows[at], lanes[at]) = std::pair(tagged[at].row, tagged[at].tag);
  return kept;
}

void LaneSearch::pass_on(Stage& stage, std::size_t candidates) {
  if (candidates == 0 || has_given_up_) return;
  if (&stage == &plan_.stages.back()) {
    for (const std::uint32_t lane : std::span(stage.candidates, candidates))
      is_solved_[stage.origins[lane]] = 1;
    return;
  }
  Stage& next = *(&stage + 1);
  const auto gather = [&](const Stage::Copy copy, const std::uint32_t* places) {
    for (std::size_t at = 0; at < candidates; ++at) copy.to[at] = copy.from[places[at]];
    std::fill_n(copy.to + candidates, kWidth, 0);
  };
  gather({stage.origins, next.origins}, stage.candidates);
  for (const Stage::Copy copy : stage.carried) gather(copy, stage.candidates);
  for (const Stage::Copy copy : stage.bound) gather(copy, stage.sifting.rows);
  run_stage(next, candidates);
}

}  // namespace hotpack::runtime::joins
