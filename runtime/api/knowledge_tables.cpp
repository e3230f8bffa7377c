// The part of EngineAsKnowledgeBase that is about what a model holds: the schema, and the background rules.
#include "runtime/api/knowledge.hpp"
#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::runtime {
namespace {

PredicateSummary summary_of(const wam::Database& database, const wam::Predicate& predicate) {
  PredicateSummary summary{std::string(database.atom_table().name(predicate.functor.name())),
                           predicate.functor.arity(), predicate.definition->fact_count()};
  predicate.definition->for_each_rule([&](const wam::ClauseSource& /*rule*/) { ++summary.rules; });
  return summary;
}

Term tabling_of(const Tree::Definition& definition, const wam::AnswerModes& modes) {
  if (std::ranges::count(modes, wam::AnswerMode::Index) == std::ssize(modes))
    return Term::compound("/", {Term::atom(definition.name), Term::integer(std::ssize(modes))});
  std::vector<Term> arguments;
  for (const wam::AnswerMode mode : modes)
    arguments.push_back(mode == wam::AnswerMode::Index
                            ? Term::variable()
                            : Term::atom(std::string(wam::kAnswerModeNames[std::size_t(mode)])));
  return Term::compound(definition.name, arguments);
}

}  // namespace

std::vector<PredicateSummary> summaries_of(const wam::Database& database) {
  std::vector<PredicateSummary> summaries;
  for (const wam::Predicate* const predicate : database.predicates(wam::Module::User)) {
    if (predicate->definition) summaries.push_back(summary_of(database, *predicate));
  }
  return summaries;
}

void EngineAsKnowledgeBase::derive_schema(bool is_learning) {
  state_->call(state_->seconds.load, [&] { state_->loader.tables().derive(is_learning); });
}

void EngineAsKnowledgeBase::fix_schema(const Schema& schema, bool is_learning) {
  state_->call(state_->seconds.load, [&] { state_->loader.tables().fix(schema, is_learning); });
}

Schema EngineAsKnowledgeBase::schema() {
  return state_->call(state_->seconds.load, [&] { return state_->loader.tables().schema(); });
}

Schema EngineAsKnowledgeBase::schema_for_language(std::span<const std::optional<Term>> labels,
                                                  bool are_numbers, const std::set<std::string>& hidden) {
  return state_->call(state_->seconds.load, [&] {
    wam::Database& database = state_->database;
    std::vector<Cell> facts;
    for (const auto& [name, arity, fact_count, rules] : summaries_of(database)) {
      if (fact_count > 0 && rules == 0 && arity > 0 && !hidden.contains(learn::indicator_of(name, arity)))
        facts.push_back(Cell::functor(database.atoms().intern(name), arity));
    }
    return state_->loader.tables().schema_for_language(labels, are_numbers, facts);
  });
}

std::optional<Term> EngineAsKnowledgeBase::label_value(ExampleNumber example) const {
  return with_public_errors([&] { return state_->loader.tables().label_value(state_->example(example)); });
}

std::vector<PredicateSummary> EngineAsKnowledgeBase::predicates_with_rules() const {
  std::vector<PredicateSummary> found;
  for (const wam::Predicate* const predicate : state_->database.predicates(wam::Module::User)) {
    if (!predicate->definition || predicate->definition->has_model_clauses()) continue;
    if (PredicateSummary summary = summary_of(state_->database, *predicate); summary.rules > 0)
      found.push_back(std::move(summary));
  }
  return found;
}

Tree::Definition EngineAsKnowledgeBase::definition(const PredicateSummary& predicate) const {
  wam::Database& database = state_->database;
  const Cell name = database.atoms().intern(predicate.name);
  const wam::Definition& stored =
      *database.find_defined_by_user(Cell::functor(name, predicate.arity))->definition;
  Tree::Definition definition{predicate.name, predicate.arity};
  if (stored.modes) definition.tabling = tabling_of(definition, *stored.modes);
  wam::Arena arena;
  stored.for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
    std::vector<std::string> names;
    while (names.size() < clause.variables) names.push_back(tree::variable_at(names.size()).name());
    const Cell head = wam::make_term(arena, name, clause.head);
    definition.clauses.push_back(to_public(
        clause.body == wam::atoms::kTrue ? head
                                         : wam::make_term(arena, wam::atoms::kNeck, {head, clause.body}),
        database.atom_table(), names));
  });
  return definition;
}

std::vector<std::string> EngineAsKnowledgeBase::libraries() const {
  std::vector<std::string> names = state_->database.imported_libraries();
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::count(state_->database.missing_libraries(), name) > 0;
  });
  return names;
}

}  // namespace hotpack::runtime
