#include "runtime/learn/ensembles/binned_pool.hpp"

#include "runtime/learn/models/model_parts.hpp"

namespace hotpack::learn {
namespace {

using CutKind = Ensemble::Cut::Kind;

// With the names that a person would give its variables.
void take_goals(Ensemble::Test& into, const Ensemble::Test& from, const std::optional<Term>& head) {
  into.goals = from.goals;
  into.description = from.description;
  if (from.value) into.goals.push_back(*from.value);
  into.goals = Tidier(head).tidy(into.goals);
  if (!from.value) return;
  into.value = into.goals.back();
  into.goals.pop_back();
}

// The examples without a value are one group. The others are parted by it into groups of about equal size, or
// smaller ones where most have the same value.
std::vector<Ensemble::Effect> effects_of(const BinnedColumn& column, const Votes& predicted) {
  constexpr std::size_t kGroups = 10;
  const std::size_t examples = predicted.sums.size() / predicted.outputs;
  std::vector<std::vector<std::size_t>> by_bin(column.bin_count());
  for (std::size_t place = 0; place < examples; ++place) by_bin[column.bins[place]].push_back(place);
  std::vector<Ensemble::Effect> effects;
  std::vector<std::size_t> group;
  for (std::size_t bin = 0, left = examples; bin < by_bin.size(); ++bin) {
    append(group, by_bin[bin]);
    const bool is_missing = bin == BinnedColumn::kMissing || column.typical.empty();
    if (group.empty() || (!is_missing && group.size() * (kGroups - effects.size()) < left)) continue;
    Ensemble::Effect& effect = effects.emplace_back();
    if (!is_missing) effect.value = rounded(column.typical[column.bins[group[group.size() / 2]] - 1]);
    for (std::size_t output = 0; output < predicted.outputs; ++output) {
      double sum = 0;
      for (const std::size_t place : group) sum += predicted.of(place)[output];
      effect.prediction.push_back(rounded(ratio(sum, group.size())));
    }
    left -= std::exchange(group, {}).size();
  }
  return effects;
}

}  // namespace

std::vector<BinnedTest> binned(Evaluator& engine, const Dataset& data, std::span<const Ensemble::Test> tests,
                               std::size_t most_bins, std::size_t sampled) {
  // More would share more passes over the rows, and take 16 bytes each.
  constexpr std::size_t kCellsAtOnce = std::size_t{1} << 23;
  const std::vector<std::uint32_t> sample = data.first_places(sampled);
  std::vector<BinnedTest> made;
  for (const auto some : chunks(tests, (kCellsAtOnce / data.examples.size()) + 1)) {
    const std::vector<std::vector<double>> values = engine.columns(data.target.head, some, data.examples);
    std::vector<BinnedColumn> columns(some.size());
    engine.for_each(some.size(),
                    [&](std::size_t at) { columns[at] = BinnedColumn(values[at], sample, most_bins); });
    for (std::size_t at = 0; at < some.size(); ++at) made.push_back({some[at], std::move(columns[at])});
  }
  return made;
}

void BinOutcomes::send_down(const Ensemble::Member& tree, std::size_t block, Visit visit) const {
  send_down_by(tree, block, visit, [&](std::uint32_t node, std::size_t word, std::uint64_t /*asked*/) {
    return BinRange(tree.cuts[node]).in_word(bins[tree.nodes[node].test] + (word * kWordBits));
  });
}

BinnedPool::BinnedPool(const Dataset& examples, std::vector<const BinnedTest*> tests, Method method)
    : TestPool(examples),
      tests_(std::move(tests)),
      outcomes_(transformed(tests_, [](const BinnedTest* one) { return one->column.bins.data(); }),
                data.examples.size()) {
  if (method == Method::Forest) make_rows();
}

TreeLimits BinnedPool::boosting_limits(const Settings& settings) const {
  constexpr std::size_t kUsualDepth = 8;
  const std::size_t count = data.examples.size();
  const auto leaves = static_cast<std::size_t>(std::clamp(std::sqrt(count) / 6, 6.0, 63.0));
  return {settings.max_leaves.value_or(leaves), settings.max_depth.value_or(kUsualDepth),
          settings.minimal_cases.value_or(cases_for_features(count))};
}

GrownTree BinnedPool::grow_boosted(const Round& round, const Gradients& gradients, BitRow examples,
                                   Random& random) const {
  // A tree sees a quarter of the tests. It sees up to half of them if the examples are many, and most of a
  // few.
  constexpr double kExamplesForAll = 250'000;
  constexpr double kMostShare = 0.8;
  constexpr double kFewTests = 20;
  const double share = std::clamp(ratio(data.examples.size(), kExamplesForAll), 0.25, 0.5);
  const double chance = std::clamp(ratio(kFewTests, size()), share, kMostShare);
  std::vector<TestColumn> drawn;
  while (drawn.empty() && size() > 0) {
    for (std::uint32_t test = 0; test < size(); ++test) {
      if (random.happens(chance)) drawn.push_back({test, &tests_[test]->column});
    }
  }
  return grow_by_histograms(gradients, boosting_limits(round.settings), examples, drawn);
}

BinnedPool::CutRow BinnedPool::row_of(std::uint32_t test, Ensemble::Cut cut) const {
  CutRow row{test, cut, Bits(words_for(data.examples.size()))};
  for (std::size_t word = 0; word < row.bits.size(); ++word)
    row.bits[word] = BinRange(cut).in_word(outcomes_.bins[test] + (word * kWordBits));
  return row;
}

void BinnedPool::make_rows() {
  constexpr std::size_t kMostBits = std::size_t{1} << 30;
  const std::size_t most_cuts = (kMostBits / data.examples.size() / (size() + 1) / 2) + 1;
  std::vector<double> preferences;
  for (std::uint32_t test = 0; test < size(); ++test) {
    const std::size_t first = cut_rows_.size();
    const bool has_gaps = count_bits(cut_rows_.emplace_back(row_of(test, {})).bits) < data.examples.size();
    for (const double bin :
         sample_of(indices<double>(tests_[test]->column.thresholds.size(), 1), most_cuts)) {
      cut_rows_.push_back(row_of(test, {CutKind::Above, bin}));
      if (has_gaps) cut_rows_.push_back(row_of(test, {CutKind::AtMost, bin}));
    }
    // A feature with many cuts is drawn more often than a plain test, but not in proportion.
    preferences.resize(cut_rows_.size(), 1 / std::sqrt(cut_rows_.size() - first));
  }
  rows_.emplace(transformed(cut_rows_, [](const CutRow& row) { return BitRow(row.bits); }),
                std::move(preferences), data.examples.size());
}

GrownTree BinnedPool::grow_for_forest(const Round& round, Criterion& criterion, BitRow examples,
                                      Random& random) const {
  // Smaller leaves would make the model huge, and no better.
  constexpr std::size_t kExamplesPerCase = 1000;
  const std::vector<TestRow> drawn = rows_ ? rows_->draw(random) : std::vector<TestRow>();
  const auto tries = static_cast<std::size_t>(std::ceil(std::sqrt(cut_rows_.size())));
  GrownTree grown = grow_tree(
      {criterion, round.settings.minimal_cases.value_or(1 + (data.examples.size() / kExamplesPerCase)),
       round.settings.max_depth.value_or(SIZE_MAX), nullptr, &random, tries},
      examples, drawn);
  for (Ensemble::Node& node : grown.tree.nodes) {
    grown.tree.cuts.push_back(node.is_leaf() ? Ensemble::Cut() : cut_rows_[node.test].cut);
    if (!node.is_leaf()) node.test = cut_rows_[node.test].test;
  }
  return grown;
}

Ensemble BinnedPool::assembled(const Round& round, const Votes& predicted) const {
  const std::vector<double> gains = round.gains();
  const std::vector<std::uint32_t> used =
      sorted_by(filtered(indices<std::uint32_t>(size()), [&](std::uint32_t test) { return gains[test] > 0; }),
                [&](std::uint32_t test) { return -rounded(gains[test]); });
  Ensemble::Parts parts = round.parts_with(used);
  for (std::size_t at = 0; Ensemble::Test & test : parts.tests) {
    take_goals(test, tests_[used[at]]->test, data.target.head);
    test.covered = summary_of(data, selected(data.examples, row_of(used[at], {}).bits));
    if (at < kTestsShown) test.effects = effects_of(tests_[used[at]]->column, predicted);
    ++at;
  }
  for (Ensemble::Member& tree : parts.trees) {
    for (std::size_t node = 0; auto& [kind, threshold] : tree.cuts) {
      if (const std::uint32_t test = tree.nodes[node++].test; kind != CutKind::Holds)
        threshold = tests_[used[test]]->column.thresholds[static_cast<std::size_t>(threshold) - 1];
    }
  }
  return Ensemble(std::move(parts));
}

}  // namespace hotpack::learn
