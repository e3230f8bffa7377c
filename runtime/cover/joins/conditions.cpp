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
                (Word(test.kind) << 16) | (Word{test.left} << 8) | test.right, test.constant};
  if (Condition* const known = conditions_.find(key)) return *known;
  return conditions_.add(
      key,
      {.kind = Condition::Kind::Test, .relation = &relation, .test = test, .number = conditions_.size()});
}

Condition& ConditionStore::match(Condition::Kind kind, Relation& relation, Columns columns,
                                 const Subset& other, Columns other_columns) {
  Key key{Word(kind), std::bit_cast<Word>(&relation), columns.bits(), other_columns.bits()};
  add_to_key(key, other);
  if (Condition* const known = conditions_.find(key)) return *known;
  return conditions_.add(key, {kind, &relation, {}, columns, other, other_columns, conditions_.size()});
}

}  // namespace hotpack::runtime::joins
