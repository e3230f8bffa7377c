#include "runtime/learn/dataset/folds.hpp"

#include <random>

#include "runtime/base/values/dates.hpp"

namespace hotpack::learn {
namespace {

// The examples' values in one column.
struct ExampleColumn {
  std::vector<double> values;
  // Then they are the numbers of its distinct terms.
  bool is_category;
};

ExampleColumn example_column(std::span<const Term> examples, std::size_t place, bool is_quantity) {
  const bool is_category =
      !is_quantity || !std::ranges::all_of(examples, [&](const Term& one) { return one[place].is_number(); });
  std::unordered_map<Term, double> numbers;
  const auto value_in = [&](const Term& one) {
    return is_category ? numbers.try_emplace(one[place], numbers.size()).first->second
                       : one[place].as_double().value_or(0);
  };
  return {transformed(examples, value_in), is_category};
}

// Pairs of examples that follow each other when they are sorted by one column.
struct Neighbours {
  using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

  Pairs with_same_number;
  Pairs with_next_number;
};

// Empty unless the column has many whole numbers, most of which repeat, and none of which is common.
std::optional<Neighbours> neighbours_by(std::span<const Term> examples, std::size_t place) {
  constexpr std::size_t kFewValues = 10;
  // Examples with one number are taken in no order of the file's, which may be sorted by another column.
  std::mt19937 random(examples.size());
  std::vector<std::tuple<double, std::uint64_t, std::size_t>> sorted;
  sorted.reserve(examples.size());
  for (std::size_t at = 0; at < examples.size(); ++at) {
    const std::optional<double> number = examples[at][place].as_double();
    if (number && *number != std::floor(*number)) return std::nullopt;
    if (number) sorted.emplace_back(*number, random(), at);
  }
  std::ranges::sort(sorted);
  Neighbours pairs;
  for (std::size_t at = 1, run = 1; at < sorted.size(); ++at) {
    const bool is_same = std::get<0>(sorted[at - 1]) == std::get<0>(sorted[at]);
    run = is_same ? run + 1 : 1;
    if (4 * run > examples.size()) return std::nullopt;
    (is_same ? pairs.with_same_number : pairs.with_next_number)
        .emplace_back(std::get<2>(sorted[at - 1]), std::get<2>(sorted[at]));
  }
  const bool are_many = pairs.with_next_number.size() >= kFewValues - 1;
  const bool do_repeat = pairs.with_same_number.size() >= std::max(kFewValues, examples.size() / kFewValues);
  return are_many && do_repeat ? std::optional(std::move(pairs)) : std::nullopt;
}

// Of a sample of the pairs, since each column is tried against all others.
std::vector<double> distances_in(const ExampleColumn& column, const Neighbours::Pairs& pairs) {
  constexpr std::size_t kEnough = 256;
  const std::size_t step = 1 + (pairs.size() / kEnough);
  std::vector<double> distances;
  distances.reserve(kEnough);
  for (std::size_t at = 0; at < pairs.size(); at += step) {
    const double apart = std::abs(column.values[pairs[at].first] - column.values[pairs[at].second]);
    distances.push_back(column.is_category ? std::min(apart, 1.0) : apart);
  }
  return distances;
}

// Whether a column changes far less within a number than from one to the next, and not by chance.
bool goes_with_numbers(const ExampleColumn& column, const Neighbours& pairs) {
  // Fewer are the thresholds of a measure.
  constexpr std::ptrdiff_t kFewChanges = 4;
  constexpr double kStandardErrors = 4;
  const std::vector<double> same = distances_in(column, pairs.with_same_number);
  const std::vector<double> next = distances_in(column, pairs.with_next_number);
  const double within = ratio(std::accumulate(same.begin(), same.end(), 0.0), same.size());
  const double between = ratio(std::accumulate(next.begin(), next.end(), 0.0), next.size());
  const double square = ratio(std::inner_product(same.begin(), same.end(), same.begin(), 0.0), same.size());
  const double variance = std::max(0.0, square - (within * within));
  const double error = std::sqrt(ratio(variance, std::min(same.size(), next.size())));
  return std::ranges::count_if(next, [](double distance) { return distance > 0; }) >= kFewChanges &&
         between > within + std::max(within, kStandardErrors * error);
}

std::vector<std::size_t> columns_with(const Schema::Table& table, std::initializer_list<Schema::Role> roles) {
  return filtered(indices(table.columns.size()),
                  [&](std::size_t at) { return contains(roles, table.columns[at].role); });
}

// A column of whole numbers that stands for entities, such as patients, although nothing calls it a key. Such
// numbers only name them. So examples with the same number are much more alike than those with neighbouring
// numbers, which is not so for a measure such as an age.
std::optional<std::size_t> unnamed_key(const KnowledgeBase& knowledge, const Dataset& data,
                                       const Schema::Table& table) {
  const std::vector<std::size_t> places =
      columns_with(table, {Schema::Role::Quantity, Schema::Role::Category});
  if (places.empty()) return std::nullopt;
  const ExampleList ranked = data.ranked();
  const auto examples =
      transformed(ranked, [&](ExampleNumber one) { return identity_of(knowledge, data, one); });
  const ExampleColumn targets{transformed(ranked, [&](ExampleNumber one) { return data.target_of[one]; }),
                              !data.is_regression()};
  std::map<std::size_t, ExampleColumn> features;
  for (const std::size_t place : places)
    features[place] = example_column(examples, place, table.columns[place].role == Schema::Role::Quantity);
  // What an entity keeps, such as its age, may pass too, but with less evidence and fewer values.
  std::optional<std::size_t> best;
  std::pair<std::size_t, std::size_t> best_score;
  for (const std::size_t place : places) {
    const std::optional<Neighbours> pairs = neighbours_by(examples, place);
    if (!pairs) continue;
    std::size_t evidence = goes_with_numbers(targets, *pairs) ? 2 : 0;
    for (const auto& [other, values] : features)
      evidence += other != place && goes_with_numbers(values, *pairs) ? 1 : 0;
    const std::size_t numbers = pairs->with_next_number.size() + 1;
    // A few numbers that go with just one column are the codes of a category.
    const std::size_t needed = numbers * numbers >= examples.size() ? 1 : 2;
    const std::pair score(evidence, numbers);
    if (evidence < needed || score <= best_score) continue;
    best = place;
    best_score = score;
  }
  return best;
}

// std::shuffle differs between libraries.
void shuffle_portably(std::span<ExampleList> groups, std::mt19937& random) {
  for (std::size_t left = groups.size(); left > 1; --left)
    std::swap(groups[left - 1], groups[random() % left]);
}

// From the earliest. Empty unless all have one. Under the user's own modes, dates may still be atoms.
std::vector<ExampleList> by_moment(const KnowledgeBase& knowledge, const Dataset& data,
                                   const Schema::Table& table) {
  const std::optional<std::size_t> column = table.place_of(Schema::Role::Time);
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

bool has_linked_key(const Schema& schema, const Schema::Table& examples) {
  const auto links_to_examples = [](const auto& column) { return column.link && column.link->table.empty(); };
  for (const Schema::Table& table : schema.tables) {
    if (std::ranges::any_of(table.columns, links_to_examples)) return true;
  }
  return std::ranges::any_of(examples.columns, [](const auto& column) { return column.link.has_value(); });
}

std::vector<ExampleList> by_entity(const KnowledgeBase& knowledge, const Dataset& data,
                                   const Schema::Table& table) {
  // Fewer groups are the combinations of a few categories, and no copies.
  constexpr std::size_t kMostCopies = 10;
  using Role = Schema::Role;
  const std::vector<std::size_t> keys = columns_with(table, {Role::Key});
  std::vector<ExampleList> entities =
      keys.empty() ? std::vector<ExampleList>() : grouped_by(knowledge, data, keys);
  if (!keys.empty() && entities.size() < data.examples.size()) return entities;
  if (const std::optional<std::size_t> key = unnamed_key(knowledge, data, table))
    return grouped_by(knowledge, data, {*key});
  if (!keys.empty() && has_linked_key(data.target.schema, table)) return entities;
  std::vector<ExampleList> groups = grouped_by(
      knowledge, data, columns_with(table, {Role::Link, Role::Time, Role::Quantity, Role::Category}));
  if (keys.empty()) return groups;
  // Keys that only number the examples hide their copies.
  return groups.size() > kMostCopies && kMostCopies * groups.size() >= entities.size() ? groups : entities;
}

// It has no columns unless it describes these examples.
Schema::Table table_of_examples(const Dataset& data) {
  Schema::Table table = data.target.schema.examples.value_or(Schema::Table());
  if (!data.target.head || table.columns.size() != data.target.head->arity()) table.columns.clear();
  return table;
}

}  // namespace

std::vector<Fold> stratified_folds(std::vector<ExampleList> groups, const Dataset& data, std::size_t count,
                                   std::uint32_t seed) {
  std::mt19937 random(seed);
  shuffle_portably(groups, random);
  std::ranges::stable_sort(groups, {}, [&](const ExampleList& group) { return data.target_of[group[0]]; });
  // Distinct values would otherwise leave the seed nothing to decide.
  if (data.is_regression())
    for (const std::span<ExampleList> run : chunks(groups, count)) shuffle_portably(run, random);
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
  const Schema::Table table = table_of_examples(data);
  const std::vector<ExampleList> moments = by_moment(knowledge, data, table);
  if (count > 1 && moments.size() > count) return {forward_folds(moments, data.examples.size(), count), true};
  std::vector<ExampleList> groups = by_entity(knowledge, data, table);
  if (count < 2 || count > groups.size())
    throw_error("the number of folds must be from 2 to that of the examples{}, {}",
                groups.size() < data.examples.size() ? " with different keys" : "", groups.size());
  return {stratified_folds(std::move(groups), data, count, seed), false};
}

std::vector<double> weights_by_recency(const KnowledgeBase& knowledge, const Dataset& data) {
  constexpr double kHalvings = 3;
  const std::vector<ExampleList> moments = by_moment(knowledge, data, table_of_examples(data));
  if (moments.size() < 2) return {};
  std::vector<double> weights(data.target_of.size());
  double total = 0;
  for (std::size_t so_far = 0; const ExampleList& alike : moments) {
    const double factor = std::exp2(kHalvings * ratio(so_far += alike.size(), data.examples.size()));
    for (const ExampleNumber example : alike) total += weights[example] = factor * data.weight(example);
  }
  const double mean = rounded(ratio(total, data.examples.size()));
  return transformed(weights, [&](double weight) { return weight / mean; });
}

ExampleList examples_to_hold_out(const KnowledgeBase& knowledge, const Dataset& data, std::uint32_t seed) {
  constexpr std::size_t kParts = 5;
  constexpr std::size_t kFewest = 100;
  const Schema::Table table = table_of_examples(data);
  const std::vector<ExampleList> moments = by_moment(knowledge, data, table);
  ExampleList held;
  if (moments.size() > 1) {
    for (auto last = moments.rbegin(); held.size() * kParts < data.examples.size(); ++last)
      append(held, *last);
    std::ranges::sort(held);
  } else if (std::vector<ExampleList> groups = by_entity(knowledge, data, table); groups.size() >= kFewest) {
    held = stratified_folds(std::move(groups), data, kParts, seed).front().test;
  }
  return held.size() >= kFewest && 2 * held.size() <= data.examples.size() ? held : ExampleList();
}

}  // namespace hotpack::learn
