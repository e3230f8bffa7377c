// Gives a model what it needs on other data: where to look for the examples, the background rules that its
// tests call, the columns that it reads, and what double quotes meant.
#include "runtime/learn/models/model_parts.hpp"
#include "runtime/learn/training/training.hpp"

namespace hotpack::learn {
namespace {

// The table's goal with the key as the first argument that a mode lets it be, and where that fits the data.
std::optional<Term> source_by_modes(const Problem& problem, const Bias& bias, const PredicateSummary& table) {
  constexpr std::size_t kExamplesAsked = 200;
  const auto& [key, type] = problem.data.keys.front();
  for (const Mode& mode : bias.modes) {
    const Term& goal = mode.literals.front();
    if (mode.is_recursive || !goal.is(table.name, table.arity)) continue;
    for (std::size_t at = 0; at < table.arity; ++at) {
      if (mode.slot_of(goal[at]) == mode.arity()) continue;
      const Slot& slot = mode.slots[mode.slot_of(goal[at])];
      if (slot.is_constant() || slot.kind == Slot::Kind::Output) continue;
      if (type.is_ground() && !slot.types.empty() && problem.terms.term(slot.type()) != type) continue;
      Term source = goal_with(table.name, table.arity, at, key);
      const Term query = query_of(problem.data.target.head, {&source, 1});
      if (!problem.engine.covered(query, sample_of(problem.data.examples, kExamplesAsked)).empty())
        return source;
    }
  }
  return std::nullopt;
}

// Or else as the first argument that holds nothing but keys. Numbers could be that by chance.
std::optional<Term> source_by_data(Evaluator& engine, const PredicateSummary& table, const Term& key,
                                   const std::unordered_set<Term>& keys) {
  constexpr std::size_t kValuesAsked = 200;
  for (std::size_t at = 0; at < table.arity && table.facts > 0; ++at) {
    Term source = goal_with(table.name, table.arity, at, key);
    const std::vector<Term> values = engine.solve(key, source, kValuesAsked).found;
    const auto is_key = [&](const Term& value) { return !value.is_number() && keys.contains(value); };
    if (!values.empty() && std::ranges::all_of(values, is_key)) return source;
  }
  return std::nullopt;
}

// Any term may come to be called, and one that stands as an argument may be given more of its own.
std::vector<Tree::Definition> rules_called_by(const KnowledgeBase& knowledge, const Target& target,
                                              std::vector<Term> pending) {
  std::multimap<std::string, PredicateSummary> left;
  for (const PredicateSummary& predicate : knowledge.background_predicates()) {
    if (!target.head || !target.head->is(predicate.name, predicate.arity))
      left.emplace(predicate.name, predicate);
  }
  std::vector<Tree::Definition> called;
  const auto note = [&](const Term& part) {
    for (auto [next, end] = left.equal_range(part.name()); next != end && part.is_callable();) {
      if (next->second.arity < part.arity()) {
        ++next;
        continue;
      }
      for (const Term& clause : called.emplace_back(knowledge.definition(next->second)).clauses)
        pending.push_back(Term::list(clause.is(":-", 2)
                                         ? std::vector{Term::list(clause[0].arguments()), clause[1]}
                                         : std::vector{Term::list(clause.arguments())}));
      next = left.erase(next);
    }
  };
  while (!pending.empty() && !left.empty()) {
    const Term goal = pending.back();
    pending.pop_back();
    // A table's constants are only data.
    const bool is_table = contains(target.schema.tables, goal.name(), &Schema::Table::name);
    if (!is_table || left.contains(goal.name())) for_each_subterm(goal, note);
  }
  return called;
}

void mark_needed(Target& target, std::vector<Term> goals) {
  Schema& schema = target.schema;
  if (schema.examples) {
    const std::vector<Term> used = Term::list(goals).variables();
    for (std::size_t at = 0; Schema::Column & column : schema.examples->columns) {
      const bool is_used = target.head && at < target.head->arity() && contains(used, (*target.head)[at]);
      column.is_needed = is_used || column.role == Schema::Role::Time ||
                         (column.role == Schema::Role::Key && schema.examples->has_names);
      ++at;
    }
  }
  std::multimap<std::string, Schema::Table*> tables;
  for (Schema::Table& table : schema.tables) {
    tables.emplace(table.name, &table);
    for (Schema::Column& column : table.columns) column.is_needed = false;
  }
  for (const Tree::Definition& definition : target.background) append(goals, definition.clauses);
  for_each_subterm(Term::list(goals), [&](const Term& goal) {
    for (auto [next, end] = tables.equal_range(goal.name()); next != end; ++next) {
      std::vector<Schema::Column>& columns = next->second->columns;
      for (std::size_t at = 0; at < columns.size() && goal.arity() == columns.size(); ++at)
        columns[at].is_needed |= !is_anonymous(goal[at]);
    }
  });
}

void keep_bounds_in_use(Target& target, std::span<const Term> goals) {
  Tree::DepthLimit used{target.depth_limit.depth};
  for (const Term& goal : goals) {
    const Term& called = positive_goal(goal);
    if (!calls(called, target.head) && needs_bound(goal, target.depth_limit))
      used.predicates.emplace(called.name(), called.arity());
  }
  target.depth_limit = std::move(used);
}

// `parts` are the terms of the model beside its target.
void note_quotes(const KnowledgeBase& knowledge, Target& target, std::vector<Term> parts) {
  const std::optional<Dialect> dialect = knowledge.dialect_of_texts();
  target.dialect = dialect.value_or(Dialect::Iso);
  if (dialect != Dialect::Iso) return;
  append(parts, target.classes);
  for (const Tree::Definition& definition : target.background) append(parts, definition.clauses);
  const Term whole = Term::list(parts);
  // Double quotes can mean only one thing in its file.
  if (!strings_in(whole).empty()) return;
  const auto is_quoted = [&](const std::string& text) { return knowledge.has_quoted_codes(text); };
  for (std::string& text : strings_in(with_quotes(whole, is_quoted)))
    target.quoted_texts.insert(std::move(text));
}

}  // namespace

std::vector<Term> key_sources(const Problem& problem, const Bias& bias) {
  const Dataset& data = problem.data;
  if (data.keys.size() != 1 || !data.target.head) return {};
  const Term& key = data.keys.front().variable;
  const std::size_t place = index_of(data.target.head->arguments(), key);
  std::unordered_set<Term> keys;
  for (const ExampleNumber number : data.examples) {
    const Term example = problem.engine.example(number);
    keys.insert(place < example.arity() ? example[place] : example);
  }
  std::vector<Term> sources;
  std::vector<Term> others;
  for (const PredicateSummary& table : problem.engine.predicates()) {
    if (table.rules > 0) continue;
    // Popper's modes do not say which argument is the example's.
    const std::optional<Term> by_modes =
        bias.constraints ? std::nullopt : source_by_modes(problem, bias, table);
    const std::optional<Term> source = by_modes ? by_modes : source_by_data(problem.engine, table, key, keys);
    if (source) (by_modes ? sources : others).push_back(*source);
  }
  append(sources, others);
  return sources;
}

Target portable_target(const KnowledgeBase& knowledge, const Model& model) {
  Target target = model.target();
  std::vector<Term> parts = goals_of_tests(model);
  keep_bounds_in_use(target, parts);
  // So far it has only the base cases of the target.
  if (model.rules() == nullptr || !model.rules()->is_recursive()) target.background.clear();
  for (const Tree::Definition& base : target.background) append(parts, base.clauses);
  append(target.background, rules_called_by(knowledge, target, parts));
  if (!target.background.empty()) target.libraries = knowledge.libraries();
  if (!target.schema.is_empty()) mark_needed(target, parts);
  if (model.rules() != nullptr) append(parts, transformed(model.rules()->rules(), &RuleSet::Rule::head));
  note_quotes(knowledge, target, std::move(parts));
  return target;
}

}  // namespace hotpack::learn
