#include "runtime/cover/joins/semi_joins.hpp"

#include "runtime/cover/joins/comparison.hpp"

namespace hotpack::runtime::joins {
namespace {

// These two loops have no jump that depends on the data.
template <typename Passes>
std::size_t keep_if(std::span<TaggedRow> rows, Passes passes) {
  std::size_t kept = 0;
  for (const TaggedRow row : rows) {
    rows[kept] = row;
    kept += passes(row.row) ? 1 : 0;
  }
  return kept;
}

template <typename Passes>
Bits bits_where(Allowance& allowance, std::size_t rows, Passes passes) {
  allowance.spend(rows);
  Bits bits(allowance, words_for(rows));
  const std::size_t in_whole_words = rows - (rows % kWordBits);
  for (std::size_t first = 0; first < in_whole_words; first += kWordBits) {
    Word word = 0;
#pragma GCC unroll 8
    for (std::size_t bit = 1; bit <= kWordBits; ++bit)
      word = (2 * word) + (passes(first + kWordBits - bit) ? 1 : 0);
    bits[first / kWordBits] = word;
  }
  if (in_whole_words < rows) bits[rows / kWordBits] = word_where(in_whole_words, rows, passes);
  return bits;
}

}  // namespace

template <typename Loop>
auto SemiJoins::with_test(const Condition& condition, Loop loop) {
  const Test& test = condition.test;
  const Id* const left = condition.relation->values(test.left);
  const Id* const right = test.right != Test::kConstant ? condition.relation->values(test.right) : nullptr;
  return with_comparison(test, dictionary_, left, right, loop);
}

SemiJoins::Narrowed SemiJoins::narrow(const Subset& subset, std::size_t demand) {
  const std::size_t words = words_for(subset.relation->size());
  Narrowed narrowed;
  const auto take = [&](const Condition& condition) {
    narrowed.share *= condition.share;
    const Word* const before = std::exchange(narrowed.bits, condition.bits.data());
    if (before == nullptr) return;
    if (narrowed.memory.data() == nullptr) narrowed.memory = Bits(allowance_, words);
    allowance_.spend(words);
    std::transform(before, before + words, narrowed.bits, narrowed.memory.data(), std::bit_and());
    narrowed.bits = narrowed.memory.data();
  };
  Conditions open;
  for (Condition* condition : subset.conditions)
    condition->is_complete() ? take(*condition) : open.push_back(condition);
  for (Condition* condition : open) {
    complete_if_due(*condition, static_cast<double>(demand) * narrowed.share);
    condition->is_complete() ? take(*condition) : narrowed.rest.push_back(condition);
  }
  return narrowed;
}

RowList SemiJoins::rows_of(const Subset& subset, const Narrowed& narrowed) {
  const std::size_t size = subset.relation->size();
  RowList rows(allowance_, size);
  TaggedRow* out = rows.data();
  const auto add = [&](std::size_t row) { *out++ = {static_cast<Row>(row), static_cast<Row>(row)}; };
  if (narrowed.bits != nullptr) {
    for_each_set_bit(narrowed.bits, size, add);
  } else {
    for (std::size_t row = 0; row < size; ++row) add(row);
  }
  allowance_.spend(static_cast<std::size_t>(out - rows.data()));
  rows.shrink(keep(narrowed.rest, {rows.data(), out}));
  return rows;
}

std::size_t SemiJoins::keep(const Conditions& conditions, std::span<TaggedRow> rows) {
  // The cheap ones go first, and leave fewer rows for the others.
  Conditions costly;
  for (Condition* condition : conditions) {
    if (condition->is_complete() || condition->other.conditions.empty()) {
      rows = rows.first(keep(*condition, rows));
    } else {
      costly.push_back(condition);
    }
  }
  for (Condition* condition : costly) rows = rows.first(keep(*condition, rows));
  return rows.size();
}

std::size_t SemiJoins::keep(Condition& condition, std::span<TaggedRow> rows) {
  if (rows.empty()) return 0;
  complete_if_due(condition, static_cast<double>(rows.size()));
  const std::uint64_t before = allowance_.spent();
  allowance_.spend(rows.size());
  if (condition.is_complete())
    return keep_if(rows, [bits = condition.bits.data()](Row row) { return has_bit(bits, row); });
  const std::size_t kept = condition.kind == Condition::Kind::Test
                               ? with_test(condition, [&](auto passes) { return keep_if(rows, passes); })
                               : keep_matching(condition, rows);
  condition.spent += allowance_.spent() - before;
  return kept;
}

std::size_t SemiJoins::keep_matching(const Condition& condition, std::span<TaggedRow> rows) {
  const bool wanted = condition.kind == Condition::Kind::Match;
  const Id* const keys = condition.relation->keys(condition.columns);
  if (condition.other.conditions.empty()) {
    const Grouping& groups = condition.other.relation->grouped(condition.other_columns);
    return keep_if(rows, [&](Row row) { return groups.rows_of(keys[row]).empty() != wanted; });
  }
  RowList reached = reach(condition, rows);
  reached.shrink(keep(condition.other.conditions, reached));
  const Dictionary::Marks matched = dictionary_.make_marks();
  for (const TaggedRow row : reached) matched.add(row.tag);
  return keep_if(rows, [=](Row row) { return matched.has(keys[row]) == wanted; });
}

RowList SemiJoins::reach(const Condition& condition, std::span<const TaggedRow> rows) {
  const Id* const keys = condition.relation->keys(condition.columns);
  const Grouping& groups = condition.other.relation->grouped(condition.other_columns);
  const Array<Id> distinct(allowance_, rows.size());
  const Dictionary::Marks seen = dictionary_.make_marks();
  std::size_t count = 0;
  std::size_t total = 0;
  for (const TaggedRow row : rows) {
    const Id key = distinct[count] = keys[row.row];
    const std::size_t found = groups.rows_of(key).size() * (seen.add(key) ? 1 : 0);
    count += found > 0 ? 1 : 0;
    total += found;
  }
  allowance_.spend(rows.size() + total);
  RowList reached(allowance_, total);
  TaggedRow* out = reached.data();
  for (const Id key : std::span(distinct).first(count)) {
    for (const Row row : groups.rows_of(key)) *out++ = {row, key};
  }
  return reached;
}

void SemiJoins::complete_if_due(Condition& condition, double demand) {
  if (condition.is_complete()) return;
  const std::size_t size = condition.relation->size();
  // A row that is tried by itself costs about twice as much as one of many.
  if (2 * (static_cast<double>(condition.spent) + demand) < static_cast<double>(size)) return;
  Bits bits = condition.kind == Condition::Kind::Test
                  ? with_test(condition, [&](auto passes) { return bits_where(allowance_, size, passes); })
                  : all_matching(condition);
  if (condition.kind == Condition::Kind::NoMatch) {
    for (Word& word : bits) word = ~word;
    clear_beyond(size, bits.data());
  }
  condition.share =
      static_cast<double>(count_bits(bits)) / static_cast<double>(std::max<std::size_t>(size, 1));
  condition.bits = std::move(bits);
}

Bits SemiJoins::all_matching(const Condition& condition) {
  Relation& relation = *condition.relation;
  Subset other = condition.other;
  const Id* const keys = relation.keys(condition.columns);
  if (2 * relation.size() < other.relation->size()) {
    if (other.conditions.empty()) {
      const Grouping& groups = other.relation->grouped(condition.other_columns);
      return bits_where(allowance_, relation.size(),
                        [&](std::size_t row) { return !groups.rows_of(keys[row]).empty(); });
    }
    // Only the rows that this relation reaches matter, and all its conditions on the other share those.
    Condition& reached = store_.match(Condition::Kind::Match, *other.relation, condition.other_columns,
                                      {&relation}, condition.columns);
    complete_if_due(reached, static_cast<double>(other.relation->size()));
    other.add(reached);
  }
  const Id* const other_keys = other.relation->keys(condition.other_columns);
  const RowList rows = rows_of(other);
  const Dictionary::Marks seen = dictionary_.make_marks();
  if (4 * rows.size() > relation.size()) {
    for (const TaggedRow row : rows) seen.add(other_keys[row.row]);
    return bits_where(allowance_, relation.size(), [=](std::size_t row) { return seen.has(keys[row]); });
  }
  const Grouping& groups = relation.grouped(condition.columns);
  Bits bits(allowance_, words_for(relation.size()), 0);
  std::size_t matches = bits.size();
  for (const TaggedRow row : rows) {
    if (!seen.add(other_keys[row.row])) continue;
    const std::span<const Row> group = groups.rows_of(other_keys[row.row]);
    matches += group.size();
    for (const Row match : group) set_bit(bits.data(), match);
  }
  allowance_.spend(matches);
  return bits;
}

}  // namespace hotpack::runtime::joins
