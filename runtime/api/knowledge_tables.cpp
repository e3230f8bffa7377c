// The part of EngineForLearners that is about what a model holds: the schema, the background rules, and
// the dialect.
#include "runtime/api/knowledge.hpp"

namespace hotpack::runtime {
namespace {

PredicateSummary summary_of(const wam::Database& database, const wam::Predicate& predicate) {
  PredicateSummary summary{std::string(database.atom_table().name(predicate.functor.name())),
                           predicate.functor.arity()};
  if (!predicate.definition) return summary;
  summary.facts = predicate.definition->fact_count();
  predicate.definition->for_each_rule([&](const wam::ClauseSource& /*rule*/) { ++summary.rules; });
  return summary;
}

// Whether a file has rules, and only a few facts beside them, which name hardly any of the examples.
bool is_file_of_rules(const wam::Database& database, const HashSet<Cell>& predicates,
                      std::span<const Example> examples) {
  constexpr std::size_t kMostFacts = 1000;
  std::size_t facts = 0;
  bool has_rules = false;
  HashSet<Cell> named;
  for (const Cell functor : predicates) {
    const wam::Predicate* const predicate = database.find_defined_by_user(functor);
    if (predicate == nullptr) continue;
    const PredicateSummary summary = summary_of(database, *predicate);
    has_rules |= summary.rules > 0;
    facts += summary.facts;
    if (facts > kMostFacts || predicate->definition->has_model_clauses()) return false;
    predicate->definition->for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
      for (const Cell argument : clause.body == wam::atoms::kTrue ? clause.head : std::span<const Cell>())
        named.insert(argument);
    });
  }
  const auto is_named = [&](const Example& example) {
    return named.contains(example.term.is_compound() ? example.term.argument(0) : example.term);
  };
  return has_rules && 4 * std::ranges::count_if(examples, is_named) <= std::ssize(examples);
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

void EngineForLearners::derive_schema(bool is_learning) {
  state_->call(state_->seconds.load, [&] { state_->loader.tables().derive(is_learning); });
}

void EngineForLearners::fix_schema(const Schema& schema, bool is_learning) {
  state_->call(state_->seconds.load, [&] { state_->loader.tables().fix(schema, is_learning); });
}

Schema EngineForLearners::schema() {
  return state_->call(state_->seconds.load, [&] { return state_->loader.tables().schema(); });
}

Schema EngineForLearners::schema_for_language(std::span<const std::optional<Term>> labels, bool are_numbers,
                                              const std::set<std::string>& hidden) {
  return state_->call(state_->seconds.load, [&] {
    wam::Database& database = state_->database;
    std::vector<Cell> facts;
    for (const auto& [name, arity, fact_count, rules] : summaries_of(database)) {
      if (fact_count > 0 && rules == 0 && arity > 0 && !hidden.contains(learn::indicator_of(name, arity)))
        facts.push_back(Cell::functor(database.atoms().intern(name), arity));
    }
    Schema schema = state_->loader.tables().schema_for_language(labels, are_numbers, facts);
    if (!schema.tables.empty() &&
        !database.modules()
             .find_private(wam::atoms::kUser, Cell::functor(wam::atoms::kIsNumber, 1))
             .is_none())
      throw Error(
          "tests that are derived from tables need the built-in number/1; rename the facts of that name, or "
          "give modes");
    return schema;
  });
}

std::optional<Term> EngineForLearners::label_value(ExampleNumber example) const {
  return with_public_errors([&] { return state_->loader.tables().label_value(state_->example(example)); });
}

std::vector<PredicateSummary> EngineForLearners::background_predicates() const {
  wam::Database& database = state_->database;
  HashSet<Cell> constants;
  for (const HashSet<Cell>* const file : state_->loader.files().predicates_by_file()) {
    if (!is_file_of_rules(database, *file, state_->examples.all())) continue;
    for (const Cell functor : *file) constants.insert(functor);
  }
  std::vector<PredicateSummary> found;
  for (const wam::Predicate* const predicate : database.predicates(wam::Module::User)) {
    if (predicate->definition ? predicate->definition->has_model_clauses() : !predicate->dynamic) continue;
    PredicateSummary summary = summary_of(database, *predicate);
    if (summary.rules > 0 || constants.contains(predicate->functor) ||
        (predicate->dynamic && summary.facts == 0))
      found.push_back(std::move(summary));
  }
  return found;
}

Tree::Definition EngineForLearners::definition(const PredicateSummary& predicate) const {
  wam::Database& database = state_->database;
  const Cell name = database.atoms().intern(predicate.name);
  Tree::Definition definition{predicate.name, predicate.arity};
  const wam::Predicate* const found =
      predicate.arity <= wam::kMaxPredicateArity
          ? database.find_defined_by_user(Cell::functor(name, predicate.arity))
          : nullptr;
  if (found == nullptr) return definition;
  const wam::Definition& stored = *found->definition;
  if (stored.modes) definition.tabling = tabling_of(definition, *stored.modes);
  wam::Arena arena;
  stored.for_each_clause(wam::kNoModel, [&](const wam::ClauseSource& clause) {
    const Cell head = wam::make_term(arena, name, clause.head);
    std::vector<std::size_t> uses(clause.variables);
    for (const Cell part : {head, clause.body})
      wam::for_each_slot(part, [&](std::uint32_t variable) { ++uses[variable]; });
    // A column that a rule passes over is not needed in new data.
    std::vector<std::string> names;
    names.reserve(uses.size());
    for (std::size_t named = 0; const std::size_t count : uses)
      names.push_back(count > 1 ? learn::variable_at(named++).name() : "_");
    definition.clauses.push_back(to_public(
        clause.body == wam::atoms::kTrue ? head
                                         : wam::make_term(arena, wam::atoms::kNeck, {head, clause.body}),
        database.atom_table(), names));
  });
  return definition;
}

std::optional<Dialect> EngineForLearners::dialect_of_texts() const {
  if (!state_->loader.quoted_texts().empty()) return Dialect::Iso;
  return state_->database.syntax().is_swi() ? std::optional(Dialect::Swi) : std::nullopt;
}

std::vector<std::string> EngineForLearners::libraries() const {
  std::vector<std::string> names = state_->database.imported_libraries();
  std::erase_if(names, [&](const std::string& name) {
    return std::ranges::count(state_->database.missing_libraries(), name) > 0;
  });
  return names;
}

}  // namespace hotpack::runtime
