#include "runtime/learn/language/key_sources.hpp"

#include <algorithm>
#include <unordered_set>

#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

// For a goal of a mode: its predicate with the key as the first argument where that fits the data.
std::optional<Term> key_source(KnowledgeBase& knowledge, const Dataset& data, const RefinementMode& mode,
                               const Term& goal) {
  constexpr std::size_t kExamplesAsked = 200;
  const TypedVariable& key = data.keys.front();
  for (std::size_t at = 0; at < goal.arity(); ++at) {
    const auto marker = std::ranges::find(mode.markers, goal[at].name(), &PlaceMarker::name);
    if (!goal[at].is_variable() || marker == mode.markers.end() || marker->is_constant() ||
        marker->kind == PlaceMarker::Kind::New)
      continue;
    if (key.type.is_ground() && !marker->types.empty() && marker->types.front() != key.type) continue;
    std::vector<Term> arguments(goal.arity(), Term::variable());
    arguments[at] = key.variable;
    Term source = Term::compound(goal.name(), arguments);
    const Term query = tree::Path(data.target.head).query_for({&source, 1});
    if (knowledge.cover_one(query, sample_of(data.examples, kExamplesAsked)).covered_count(0) > 0)
      return source;
  }
  return std::nullopt;
}

// For any other table: its predicate with the key as the first argument that holds nothing but keys.
// Numbers could be that by chance.
std::optional<Term> source_by_data(KnowledgeBase& knowledge, const PredicateSummary& table, const Term& key,
                                   const std::unordered_set<Term>& keys) {
  constexpr std::size_t kValuesAsked = 200;
  for (std::size_t at = 0; at < table.arity; ++at) {
    std::vector<Term> arguments(table.arity, Term::variable());
    arguments[at] = key;
    Term source = Term::compound(table.name, arguments);
    const std::vector<Term> values =
        knowledge.find_all(key, Term::compound("?-", {source}), std::nullopt, kValuesAsked).found;
    const auto is_key = [&](const Term& value) { return !value.is_number() && keys.contains(value); };
    if (!values.empty() && std::ranges::all_of(values, is_key)) return source;
  }
  return std::nullopt;
}

std::unordered_set<Term> keys_of_examples(const KnowledgeBase& knowledge, const Term& head, const Term& key,
                                          const ExampleList& examples) {
  const auto place =
      static_cast<std::size_t>(std::ranges::find(head.arguments(), key) - head.arguments().begin());
  std::unordered_set<Term> keys;
  for (const ExampleNumber number : examples) {
    const Term example = knowledge.example(number);
    keys.insert(place < example.arity() ? example[place] : example);
  }
  return keys;
}

}  // namespace

std::vector<Term> key_sources(KnowledgeBase& knowledge, const Dataset& data, const Language& language) {
  std::vector<Term> sources;
  if (data.keys.size() != 1 || !data.target.head) return sources;
  const Term& key = data.keys.front().variable;
  const std::unordered_set<Term> keys = keys_of_examples(knowledge, *data.target.head, key, data.examples);
  std::vector<Term> others;
  for (const PredicateSummary& predicate : knowledge.predicates()) {
    std::optional<Term> source;
    for (const RefinementMode& mode : language.modes) {
      if (!source && predicate.rules == 0 && mode.goals.front().is(predicate.name, predicate.arity))
        source = key_source(knowledge, data, mode, mode.goals.front());
    }
    if (source) {
      sources.push_back(*source);
    } else if (predicate.rules == 0 && predicate.facts > 0) {
      if (const std::optional<Term> other = source_by_data(knowledge, predicate, key, keys))
        others.push_back(*other);
    }
  }
  sources.insert(sources.end(), others.begin(), others.end());
  return sources;
}

}  // namespace hotpack::learn
