#include "runtime/subsume/matcher.hpp"

#include <numeric>

namespace hotpack::runtime::subsume {
namespace {

constexpr std::uint64_t kMaxSteps = 500'000'000;
// So the limit on steps also bounds the memory.
constexpr std::size_t kStepsPerCell = 16;

}  // namespace

std::size_t Matcher::SubtermTraits::operator()(Subterm term) const {
  gc::Word hash = 0;
  for (const Node node : term) hash = wam::mix(hash, std::bit_cast<gc::Word>(node));
  return hash ^ (hash >> 32);
}

Matcher::Matcher(const FlatClause& general, const FlatClause& specific)
    : specific_(specific),
      uses_(general.variables()),
      value_stamps_(specific.nodes().size()),
      variable_stamps_(general.variables()) {
  literals_.reserve(general.size());
  for (std::size_t place = 0; place < general.size() && is_consistent_; ++place)
    add_literal(general.literal(place));
  is_consistent_ = is_consistent_ && propagate();
  trail_.clear();
}

void Matcher::add_literal(Subterm pattern) {
  const auto number = static_cast<std::uint32_t>(literals_.size());
  Literal& literal = literals_.emplace_back();
  absl::InlinedVector<Node, 8> alone(pattern.begin(), pattern.end());
  wam::CellNumbers own;
  for (Node& node : alone) {
    if (!node.is_variable()) continue;
    const std::uint32_t variable = std::exchange(node.number, own.of(gc::Cell::integer(node.number)));
    if (node.number < literal.variables.size()) continue;
    literal.variables.push_back(variable);
    uses_[variable].push_back({number, node.number + 1});
  }
  absl::InlinedVector<Subterm, 4> values(literal.variables.size());
  spend(specific_.size());
  for (std::uint32_t image = 0; image < specific_.size(); ++image) {
    const Subterm target = specific_.literal(image);
    if (target.front().number != pattern.front().number) continue;
    spend(target.size());
    if (!match(alone, target, 0, values)) continue;
    spend(kStepsPerCell * (1 + values.size()));
    literal.candidates.push_back(static_cast<std::uint32_t>(cells_.size()));
    cells_.push_back(image);
    for (const Subterm value : values) cells_.push_back(id_of(value));
  }
  literal.live = static_cast<std::uint32_t>(literal.candidates.size());
  literal.is_queued = true;
  queue_.push_back(number);
  is_consistent_ = literal.live > 0;
}

std::uint32_t Matcher::id_of(Subterm value) {
  const auto place = static_cast<std::uint32_t>(value.data() - specific_.nodes().data());
  return ids_.try_emplace(value, place).first->second;
}

void Matcher::spend(std::size_t steps) {
  steps_ += steps;
  if (steps_ > kMaxSteps)
    throw Error("these clauses are too hard: subsumption takes at most " + std::to_string(kMaxSteps) +
                " steps");
}

template <typename Passes>
bool Matcher::keep_if(std::uint32_t literal, Passes passes) {
  auto& [variables, candidates, live, is_queued, seen] = literals_[literal];
  spend(1 + live);
  const auto* const end = std::partition(candidates.begin(), candidates.begin() + live, passes);
  const auto left = static_cast<std::uint32_t>(end - candidates.begin());
  if (left == live) return true;
  trail_.emplace_back(literal, std::exchange(live, left));
  if (!std::exchange(is_queued, true)) queue_.push_back(literal);
  return left > 0;
}

// It leaves the queue empty.
bool Matcher::propagate() {
  bool is_consistent = true;
  // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    Literal& literal = literals_[queue_[next]];
    literal.is_queued = false;
    is_consistent = is_consistent && literal.live > 0;
    for (std::uint32_t variable = 0; variable < literal.variables.size() && is_consistent; ++variable)
      is_consistent = spread(literal, variable);
  }
  queue_.clear();
  return is_consistent;
}

// Makes the others that have one of the literal's variables keep to its values.
bool Matcher::spread(const Literal& literal, std::uint32_t variable) {
  const auto& uses = uses_[literal.variables[variable]];
  if (uses.size() == 1) return true;
  const std::uint64_t stamp = ++stamp_;
  spend(literal.live);
  for (const std::uint32_t start : std::span(literal.candidates).first(literal.live))
    value_stamps_[cells_[start + 1 + variable]] = stamp;
  return std::ranges::all_of(uses, [&](Use use) {
    return &literals_[use.literal] == &literal || keep_if(use.literal, [&](std::uint32_t start) {
      return value_stamps_[cells_[start + use.cell]] == stamp;
    });
  });
}

void Matcher::undo(std::size_t trail_size) {
  for (; trail_.size() > trail_size; trail_.pop_back())
    literals_[trail_.back().first].live = trail_.back().second;
}

// The literals with a choice that hang together with `first`, by variables that have a choice too.
Matcher::Places Matcher::group_of(std::uint32_t first, std::uint64_t stamp) {
  Places group{first};
  literals_[first].seen = stamp;
  for (std::size_t next = 0; next < group.size(); ++next) {
    const Literal& literal = literals_[group[next]];
    const auto live = std::span(literal.candidates).first(literal.live);
    for (std::uint32_t cell = 1; const std::uint32_t variable : literal.variables) {
      const auto value_of = [this, at = cell++](std::uint32_t start) { return cells_[start + at]; };
      if (std::exchange(variable_stamps_[variable], stamp) == stamp) continue;
      spend(live.size() + uses_[variable].size());
      if (std::ranges::adjacent_find(live, std::not_equal_to(), value_of) == live.end()) continue;
      for (const Use use : uses_[variable]) {
        if (std::exchange(literals_[use.literal].seen, stamp) != stamp) group.push_back(use.literal);
      }
    }
  }
  return group;
}

bool Matcher::solve(const Places& literals) {
  const std::uint64_t stamp = ++stamp_;
  std::vector<Places> groups;
  spend(kStepsPerCell + literals.size());
  for (const std::uint32_t literal : literals) {
    if (has_choice(literal) && literals_[literal].seen != stamp) groups.push_back(group_of(literal, stamp));
  }
  return std::ranges::all_of(groups, [this](const Places& group) { return solve_group(group); });
}

bool Matcher::solve_group(const Places& group) {
  // Any candidate will do for a literal on its own.
  if (group.size() == 1) return true;
  const std::uint32_t literal =
      std::ranges::min(group, {}, [this](std::uint32_t place) { return literals_[place].live; });
  const auto& candidates = literals_[literal].candidates;
  const std::size_t trail_size = trail_.size();
  for (const std::uint32_t chosen :
       Places(candidates.begin(), candidates.begin() + literals_[literal].live)) {
    keep_if(literal, [chosen](std::uint32_t start) { return start == chosen; });
    if (propagate() && solve(group)) return true;
    undo(trail_size);
  }
  return false;
}

std::optional<std::vector<std::uint32_t>> Matcher::find(
    const std::function<bool(std::uint32_t)>& is_allowed) {
  if (!is_consistent_) return std::nullopt;
  Places places(literals_.size());
  std::iota(places.begin(), places.end(), 0);
  for (const std::uint32_t literal : places)
    keep_if(literal, [&](std::uint32_t start) { return is_allowed(cells_[start]); });
  const bool is_solved = propagate() && solve(places);
  for (std::uint32_t& place : places) place = cells_[literals_[place].candidates.front()];
  undo(0);
  return is_solved ? std::optional(std::move(places)) : std::nullopt;
}

bool Matcher::is_possible() {
  return find([](std::uint32_t /*image*/) { return true; }).has_value();
}

}  // namespace hotpack::runtime::subsume
