#include "runtime/cover/joins/merges.hpp"

namespace hotpack::runtime::joins {
namespace {

// A row of more columns counts as several.
constexpr double kColumnsPerMergedRow = 4;
// With the keys and the grouping that it is likely to get.
constexpr double kBytesPerMergedRow = 96;

ConditionStore::Key key_of(const Merge& merge, const Reduction& reduction) {
  ConditionStore::Key key;
  for (const std::size_t side : {0, 1}) {
    merge.shared[side].add_to_key(key);
    merge.kept[side].add_to_key(key);
  }
  ConditionStore::add_to_key(key, reduction.node(merge.first).rows);
  ConditionStore::add_to_key(key, reduction.node(merge.second).rows);
  return key;
}

double known_share(const Subset& subset) {
  double share = 1;
  for (const Condition* condition : subset.conditions) share *= condition->share;
  return share;
}

}  // namespace

std::optional<Merge> Merges::consider(const Reduction& reduction, std::size_t first, std::size_t second) {
  const Node& one = reduction.node(first);
  const Node& other = reduction.node(second);
  const auto is_dropped = [&](Binding binding) {
    return reduction.uses(binding.variable) == 2 && find_binding(other.bindings, binding.variable) != nullptr;
  };
  if (one.kind != Goal::Kind::Rows || other.kind != Goal::Kind::Rows ||
      std::ranges::none_of(one.bindings, is_dropped))
    return std::nullopt;
  Merge merge{first, second};
  const auto keep = [&](std::size_t side, Binding binding) {
    merge.kept[side].add(binding.column);
    merge.bindings.push_back({static_cast<Column>(merge.bindings.size()), binding.variable});
  };
  for (const Binding binding : one.bindings) {
    const Binding* const shared = find_binding(other.bindings, binding.variable);
    if (reduction.uses(binding.variable) > (shared != nullptr ? 2 : 1)) keep(0, binding);
    if (shared == nullptr) continue;
    merge.shared[0].add(binding.column);
    merge.shared[1].add(shared->column);
  }
  for (const Binding binding : other.bindings) {
    if (reduction.uses(binding.variable) > 1 && find_binding(one.bindings, binding.variable) == nullptr)
      keep(1, binding);
  }
  if (merge.bindings.size() > wam::kMaxPredicateArity) return std::nullopt;
  if (results_.find(key_of(merge, reduction)) != nullptr) return merge;
  const auto rows = static_cast<double>(one.rows.relation->size());
  merge.cost = 1 + rows + (rows * known_share(one.rows) * other.rows.relation->fan_out(merge.shared[1]));
  merge.cost *= std::max(1.0, static_cast<double>(merge.bindings.size()) / kColumnsPerMergedRow);
  return merge;
}

std::optional<Merge> Merges::cheapest(const Reduction& reduction, const Core& core) {
  std::optional<Merge> best;
  for (const auto* first = core.begin(); first != core.end(); ++first) {
    for (const std::size_t second : std::span(first + 1, core.end())) {
      std::optional<Merge> merge = consider(reduction, *first, second);
      if (merge && (!best || merge->cost < best->cost)) best = std::move(merge);
    }
  }
  const Allowance& allowance = catalog_.allowance();
  if (best &&
      best->cost * kBytesPerMergedRow > static_cast<double>(allowance.max_bytes() - allowance.bytes()))
    return std::nullopt;
  return best;
}

void Merges::apply(const Merge& merge, Reduction& reduction) {
  const ConditionStore::Key key = key_of(merge, reduction);
  const std::unique_ptr<Relation>* result = results_.find(key);
  if (result == nullptr)
    result = &results_.add(
        key, compute(merge, reduction.node(merge.first).rows, reduction.node(merge.second).rows));
  reduction.replace(merge.first, merge.second, {Goal::Kind::Rows, {result->get()}, merge.bindings});
}

Bits Merges::bits_of(const Subset& subset) {
  Bits bits(catalog_.allowance(), words_for(subset.relation->size()), 0);
  for (const TaggedRow row : semi_joins_.rows_of(subset)) set_bit(bits.data(), row.row);
  return bits;
}

// The first's rows are taken in groups of what they give the result, so marks suffice to drop duplicates.
std::unique_ptr<Relation> Merges::compute(const Merge& merge, const Subset& first, const Subset& second) {
  Allowance& allowance = catalog_.allowance();
  const Bits first_rows = bits_of(first);
  const Bits second_rows = bits_of(second);
  const Id* const first_keys = first.relation->keys(merge.kept[0]);
  const Id* const second_keys = second.relation->keys(merge.kept[1]);
  const Id* const shared_keys = first.relation->keys(merge.shared[0]);
  const Grouping& matches = second.relation->grouped(merge.shared[1]);
  Array<std::array<Row, 2>> pairs;
  std::size_t count = 0;
  Id group = kNoId;
  Dictionary::Marks seen = catalog_.dictionary().make_marks();
  for (const Row row : std::span(first.relation->grouped(merge.kept[0]).rows).first(first.relation->size())) {
    if (!has_bit(first_rows.data(), row)) continue;
    if (std::exchange(group, first_keys[row]) != first_keys[row]) seen = catalog_.dictionary().make_marks();
    const std::span<const Row> found = matches.rows_of(shared_keys[row]);
    allowance.spend(1 + found.size());
    pairs.grow(allowance, count + found.size(), {});
    for (const Row match : found) {
      if (has_bit(second_rows.data(), match) && seen.add(second_keys[match])) pairs[count++] = {row, match};
    }
  }
  if (count > INT32_MAX) throw JoinAbandoned{"too many rows"};
  std::vector<Array<Id>> columns;
  for (const std::size_t side : {0, 1}) {
    for (const Column column : merge.kept[side]) {
      const Id* const values = (side == 0 ? first : second).relation->values(column);
      std::transform(pairs.begin(), pairs.begin() + count, columns.emplace_back(allowance, count).begin(),
                     [&](const std::array<Row, 2>& pair) { return values[pair[side]]; });
    }
  }
  return std::make_unique<Relation>(catalog_.dictionary(), allowance, count, std::move(columns));
}

}  // namespace hotpack::runtime::joins
