#include "runtime/learn/methods/portable_model.hpp"

#include <map>

#include "runtime/learn/models/code_lists.hpp"
#include "runtime/learn/models/depth_limit.hpp"
#include "runtime/learn/models/model_tests.hpp"

namespace hotpack::learn {
namespace {

template <typename Visit>
void for_each_callable(const Term& term, Visit visit) {
  term.replace([&](const Term& part) {
    if (part.is_callable()) visit(part);
    return std::optional<Term>();
  });
}

// Any term may come to be called, and one that stands as an argument may be given more of its own.
std::vector<Tree::Definition> rules_called_by(const KnowledgeBase& knowledge, const Tree::Target& target,
                                              std::vector<Term> pending) {
  std::multimap<std::string, PredicateSummary> left;
  for (const PredicateSummary& predicate : knowledge.background_predicates()) {
    if (!target.head || !target.head->is(predicate.name, predicate.arity))
      left.emplace(predicate.name, predicate);
  }
  std::vector<Tree::Definition> called;
  const auto note = [&](const Term& part) {
    for (auto [next, end] = left.equal_range(part.name()); next != end;) {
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
    if (!target.schema.tables.empty() && !goal.name().empty() && target.schema.find(goal.name()) != nullptr &&
        !left.contains(goal.name()))
      continue;
    for_each_callable(goal, note);
  }
  return called;
}

void mark_needed(Tree::Target& target, std::vector<Term> goals) {
  Schema& schema = target.schema;
  if (schema.examples) {
    const std::vector<Term> used = Term::list(goals).variables();
    for (std::size_t at = 0; Schema::Column & column : schema.examples->columns) {
      const bool is_used =
          target.head && at < target.head->arity() && std::ranges::count(used, (*target.head)[at]) > 0;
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
  for (const Tree::Definition& definition : target.background)
    goals.insert(goals.end(), definition.clauses.begin(), definition.clauses.end());
  for_each_callable(Term::list(goals), [&](const Term& goal) {
    for (auto [next, end] = tables.equal_range(goal.name()); next != end; ++next) {
      std::vector<Schema::Column>& columns = next->second->columns;
      for (std::size_t at = 0; at < columns.size() && goal.arity() == columns.size(); ++at)
        columns[at].is_needed |= goal[at] != Term::variable();
    }
  });
}

void keep_bounds_in_use(Tree::Target& target, std::span<const Term> goals) {
  Tree::DepthLimit used{target.depth_limit.depth};
  for (const Term& goal : goals) {
    const Term& called = tree::positive_goal(goal);
    const bool is_recursive = target.head && called.is(target.head->name(), target.head->arity());
    if (!is_recursive && tree::needs_bound(goal, target.depth_limit))
      used.predicates.emplace(called.name(), called.arity());
  }
  target.depth_limit = std::move(used);
}

// `parts` are the terms of the model beside its target.
void note_quotes(const KnowledgeBase& knowledge, Tree::Target& target, std::vector<Term> parts) {
  const std::optional<Dialect> dialect = knowledge.dialect_of_texts();
  target.dialect = dialect.value_or(Dialect::Iso);
  if (dialect != Dialect::Iso) return;
  parts.insert(parts.end(), target.classes.begin(), target.classes.end());
  for (const Tree::Definition& definition : target.background)
    parts.insert(parts.end(), definition.clauses.begin(), definition.clauses.end());
  const Term whole = Term::list(parts);
  // Double quotes can mean only one thing in its file.
  if (!tree::strings_in(whole).empty()) return;
  const auto is_quoted = [&](const std::string& text) { return knowledge.has_quoted_codes(text); };
  for (std::string& text : tree::strings_in(tree::with_quotes(whole, is_quoted)))
    target.quoted_texts.insert(std::move(text));
}

}  // namespace

Model portable_model(const KnowledgeBase& knowledge, const Settings& settings, const Model& model) {
  const Model tidy = settings.table_tests ? tree::with_target(model, model.target(), true) : model;
  Tree::Target target = model.target();
  std::vector<Term> parts = tree::goals_of_tests(tidy);
  keep_bounds_in_use(target, parts);
  // So far it has only the base cases of the target.
  if (model.rules() == nullptr || !model.rules()->is_recursive()) target.background.clear();
  for (const Tree::Definition& base : target.background)
    parts.insert(parts.end(), base.clauses.begin(), base.clauses.end());
  std::ranges::move(rules_called_by(knowledge, target, parts), std::back_inserter(target.background));
  if (!target.background.empty()) target.libraries = knowledge.libraries();
  if (!target.schema.is_empty()) mark_needed(target, parts);
  for (const RuleSet::Rule& rule :
       model.rules() != nullptr ? model.rules()->rules() : std::vector<RuleSet::Rule>())
    parts.push_back(rule.head);
  note_quotes(knowledge, target, std::move(parts));
  return tree::with_target(tidy, std::move(target), false);
}

}  // namespace hotpack::learn
