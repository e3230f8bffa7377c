#include "runtime/cover/joins/conditions.hpp"

namespace hotpack::runtime::joins {

void Subset::add(Condition& condition) {
  auto* const place = std::ranges::lower_bound(conditions, condition.number, {}, &Condition::number);
  if (place == conditions.end() || *place != &condition) conditions.insert(place, &condition);
}

void ConditionStore::add_to_key(Key& key, const Subset& subset) {
  key.push_back(std::bit_cast<Word>(subset.relation));
  key.push_back(subset.conditions.size());
  for (const Condition* condition : subset.conditions) key.push_back(condition->number);
}

Condition& ConditionStore::test(Relation& relation, const Test& test) {
  const Key key{Word(Condition::Kind::Test), std::bit_cast<Word>(&relation),
                (Word(test.kind) << 32) | (Word{test.left} << 16) | test.right, test.constant};
  if (Condition* const known = conditions_.find(key)) return *known;
  return conditions_.add(
      key,
      {.kind = Condition::Kind::Test, .relation = &relation, .test = test, .number = conditions_.size()});
}

Condition& ConditionStore::match(Condition::Kind kind, Relation& relation, const Columns& columns,
                                 const Subset& other, const Columns& other_columns) {
  Key key{Word(kind), std::bit_cast<Word>(&relation)};
  columns.add_to_key(key);
  other_columns.add_to_key(key);
  add_to_key(key, other);
  if (Condition* const known = conditions_.find(key)) return *known;
  // Trying a condition recurses into those inside it, and the stack has room for only so many.
  constexpr std::size_t kMostDepth = 256;
  std::size_t depth = 0;
  for (const Condition* inner : other.conditions) depth = std::max(depth, inner->depth);
  return conditions_.add(
      key,
      {kind, &relation, {}, columns, other, other_columns, conditions_.size(), (depth + 1) % kMostDepth});
}

}  // namespace hotpack::runtime::joins
