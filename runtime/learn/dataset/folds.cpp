#include "runtime/learn/dataset/folds.hpp"

#include <random>
#include <unordered_map>

#include "runtime/base/values/dates.hpp"
#include "runtime/learn/dataset/entities.hpp"

namespace hotpack::learn {
namespace {

// std::shuffle differs between libraries.
void shuffle_portably(std::span<ExampleList> groups, std::mt19937& random) {
  for (std::size_t left = groups.size(); left > 1; --left)
    std::swap(groups[left - 1], groups[random() % left]);
}

// Null unless the schema describes these examples.
const Schema::Table* described_examples(const Dataset& data) {
  const Schema::Table* const table = data.target.schema.find("");
  return table != nullptr && data.target.head && table->columns.size() == data.target.head->arity() ? table
                                                                                                    : nullptr;
}

// From the earliest. Empty unless all have one. Under the user's own modes, dates may still be atoms.
std::vector<ExampleList> by_moment(const KnowledgeBase& knowledge, const Dataset& data) {
  const Schema::Table* const table = described_examples(data);
  const std::optional<std::size_t> column =
      table != nullptr ? table->place_of(Schema::Role::Time) : std::nullopt;
  if (!column) return {};
  std::map<double, ExampleList> moments;
  for (const ExampleNumber example : data.examples) {
    const Term moment = knowledge.example(example)[*column];
    const std::optional<double> seconds =
        moment.is_number() ? moment.as_double() : runtime::read_date(moment.name()).only();
    if (!seconds) return {};
    moments[*seconds].push_back(example);
  }
  return transformed(moments, [](const auto& entry) { return entry.second; });
}

std::vector<Fold> forward_folds(const std::vector<ExampleList>& moments, std::size_t examples,
                                std::size_t count) {
  std::vector<Fold> folds;
  ExampleList earlier;
  for (std::size_t span = 0, next = 0; span <= count; ++span) {
    ExampleList test;
    // Each span still to come needs a moment.
    do {
      append(test, moments[next++]);
    } while (next + count - span < moments.size() &&
             (earlier.size() + test.size()) * (count + 1) < examples * (span + 1));
    std::ranges::sort(test);
    if (span > 0) folds.push_back({earlier, test});
    earlier = united(earlier, test);
  }
  return folds;
}

// Examples that are the same in these columns, or in all if there are none.
std::vector<ExampleList> grouped_by(const KnowledgeBase& knowledge, const Dataset& data,
                                    const std::vector<std::size_t>& columns) {
  std::vector<ExampleList> groups;
  std::unordered_map<Term, std::size_t> places;
  for (const ExampleNumber example : data.ranked()) {
    Term entity = identity_of(knowledge, data, example);
    const std::vector<Term> keys = transformed(columns, [&](std::size_t column) { return entity[column]; });
    const auto [place, is_new] = places.try_emplace(keys.empty() ? entity : Term::list(keys), groups.size());
    (is_new ? groups.emplace_back() : groups[place->second]).push_back(example);
  }
  return groups;
}

std::vector<std::size_t> columns_with(const Schema::Table& table, std::initializer_list<Schema::Role> roles) {
  return filtered(indices(table.columns.size()),
                  [&](std::size_t at) { return contains(roles, table.columns[at].role); });
}

std::optional<std::size_t> unnamed_key(const KnowledgeBase& knowledge, const Dataset& data,
                                       const Schema::Table& table) {
  if (columns_with(table, {Schema::Role::Quantity, Schema::Role::Category}).empty()) return std::nullopt;
  const ExampleList ranked = data.ranked();
  return entity_column(
      table, transformed(ranked, [&](ExampleNumber one) { return identity_of(knowledge, data, one); }),
      transformed(ranked, [&](ExampleNumber one) { return data.target_of[one]; }), !data.is_regression());
}

bool has_linked_key(const Schema& schema) {
  const auto links_to_examples = [](const Schema::Column& column) {
    return column.link && column.link->table.empty();
  };
  return std::ranges::any_of(schema.find("")->columns,
                             [](const Schema::Column& column) { return column.link.has_value(); }) ||
         std::ranges::any_of(schema.tables, [&](const Schema::Table& table) {
           return std::ranges::any_of(table.columns, links_to_examples);
         });
}

std::vector<ExampleList> by_entity(const KnowledgeBase& knowledge, const Dataset& data) {
  // Fewer groups are the combinations of a few categories, and no copies.
  constexpr std::size_t kMostCopies = 10;
  using Role = Schema::Role;
  const Schema::Table* const table = described_examples(data);
  if (table == nullptr) return grouped_by(knowledge, data, {});
  const std::vector<std::size_t> keys = columns_with(*table, {Role::Key});
  std::vector<ExampleList> entities =
      keys.empty() ? std::vector<ExampleList>() : grouped_by(knowledge, data, keys);
  if (!keys.empty() && entities.size() < data.examples.size()) return entities;
  if (const std::optional<std::size_t> key = unnamed_key(knowledge, data, *table))
    return grouped_by(knowledge, data, {*key});
  if (!keys.empty() && has_linked_key(data.target.schema)) return entities;
  std::vector<ExampleList> groups = grouped_by(
      knowledge, data, columns_with(*table, {Role::Link, Role::Time, Role::Quantity, Role::Category}));
  if (keys.empty()) return groups;
  // Keys that only number the examples hide their copies.
  return groups.size() > kMostCopies && kMostCopies * groups.size() >= entities.size() ? groups : entities;
}

}  // namespace

std::vector<Fold> stratified_folds(std::vector<ExampleList> groups, const Dataset& data, std::size_t count,
                                   std::uint32_t seed) {
  std::mt19937 random(seed);
  shuffle_portably(groups, random);
  std::ranges::stable_sort(groups, {},
                           [&](const ExampleList& group) { return data.target_of[group.front()]; });
  // Distinct values would otherwise leave the seed nothing to decide.
  for (std::size_t first = 0; data.is_regression() && first < groups.size(); first += count)
    shuffle_portably(std::span(groups).subspan(first, std::min(count, groups.size() - first)), random);
  std::vector<Fold> folds(count);
  const auto size_of = [](const Fold& fold) { return fold.test.size(); };
  for (const ExampleList& group : groups) append(std::ranges::min_element(folds, {}, size_of)->test, group);
  for (Fold& fold : folds) {
    std::ranges::sort(fold.test);
    fold.training = without(data.examples, fold.test);
  }
  return folds;
}

Folds make_folds(const KnowledgeBase& knowledge, const Dataset& data, std::size_t count, std::uint32_t seed) {
  if (const std::vector<ExampleList> moments = by_moment(knowledge, data);
      count > 1 && moments.size() > count)
    return {forward_folds(moments, data.examples.size(), count), true};
  std::vector<ExampleList> groups = by_entity(knowledge, data);
  if (count < 2 || count > groups.size())
    throw Error(fmt::format("the number of folds must be from 2 to that of the examples{}, {}",
                            groups.size() < data.examples.size() ? " with different keys" : "",
                            groups.size()));
  return {stratified_folds(std::move(groups), data, count, seed), false};
}

}  // namespace hotpack::learn
