// Whether the data is such that a model's answers on it mean anything.
#include "runtime/learn/models/model_parts.hpp"
#include "runtime/learn/predict/predict.hpp"

namespace hotpack::learn {
namespace {

void warn_of_unknown_keys(Evaluator& engine, const Schema& schema, std::size_t key,
                          const ExampleList& examples, const Warn& warn) {
  const Schema::Table& described = *schema.find("");
  const Schema::Reference home = schema.home_of({"", described.columns[key].name});
  const Term variable = Term::variable("Key");
  const Term head = goal_with(described.name, described.columns.size(), key, variable);
  std::vector<std::string_view> asked;
  ExampleList unknown = examples;
  for (const Schema::Table& table : schema.tables) {
    for (std::size_t column = 0; column < table.columns.size() && !unknown.empty(); ++column) {
      if (schema.home_of({table.name, table.columns[column].name}) != home ||
          !engine.is_defined(table.name, table.columns.size()))
        continue;
      const std::array goals{Term::compound("\\==", {variable, Term::atom("")}),
                             goal_with(table.name, table.columns.size(), column, variable)};
      unknown = without(unknown, engine.covered(Term::clause(head, goals), unknown));
      index_adding(asked, std::string_view(table.name));
    }
  }
  if (asked.empty() || unknown.empty()) return;
  warn(fmt::format(
      "warning: {} of the {} examples {} a key that is in no table: the first is {} in column {}, which is "
      "not in {}",
      unknown.size(), examples.size(), unknown.size() == 1 ? "has" : "have",
      engine.example(unknown.front())[key].text(), described.columns[key].name, fmt::join(asked, " or ")));
}

}  // namespace

std::vector<Term> missing_goals(const KnowledgeBase& knowledge, const Model& model) {
  std::vector<Term> bodies = goals_of_tests(model);
  for (const Tree::Definition& definition : model.target().background) {
    // The data may have a definition of its own, which is then the one in use.
    for (const Term& clause : knowledge.definition({definition.name, definition.arity}).clauses) {
      if (clause.is(":-", 2)) bodies.push_back(clause[1]);
    }
  }
  std::vector<Term> missing;
  const std::optional<Term>& head = model.target().head;
  std::set<std::string> met{head ? indicator_of(*head) : ""};
  for (const Term& body : bodies) {
    for (const Term& goal : goals_called_by(body)) {
      if (!met.insert(indicator_of(goal)).second || knowledge.is_defined(goal.name(), goal.arity())) continue;
      const Schema::Table* const table = model.target().schema.find(goal.name());
      if (table != nullptr && table->has_names && table->columns.size() == goal.arity())
        throw_error("the model needs the table {}, and the data has none of that name", table->name);
      missing.push_back(goal);
    }
  }
  return missing;
}

void require_same_quotes(const KnowledgeBase& knowledge, const Model& model) {
  const std::optional<Dialect> dialect = knowledge.dialect_of_texts();
  if (dialect == Dialect::Swi && !model.target().quoted_texts.empty())
    throw Error(
        "this model was learnt where double quotes are codes, but the data's were read as strings; load it "
        "in the dialect iso");
  if (dialect != Dialect::Iso) return;
  const auto is_codes = [&](const std::string& text) { return knowledge.has_quoted_codes(text); };
  if (model.target().dialect == Dialect::Swi ||
      std::ranges::any_of(strings_in(Term::list(goals_of_tests(model))), is_codes))
    throw Error(
        "this model was learnt where double quotes are strings, but the data's were read as codes; load it "
        "in the dialect swi");
}

void check_examples(Evaluator& engine, const Schema& schema, ExampleList examples, const Warn& warn) {
  const Schema::Table* const described = schema.find("");
  if (described == nullptr) return;
  examples = sorted_distinct(std::move(examples));
  const std::optional<std::size_t> moment = described->place_of(Schema::Role::Time);
  for (const ExampleNumber number : examples) {
    const Term example = engine.example(number);
    if (!example.is(described->name, described->columns.size())) return;
    if (moment && schema.is_applied && !example[*moment].is_number())
      throw_error("example {}, {}, has no moment in column {}", number, example.text(),
                  described->columns[*moment].name);
  }
  for (std::size_t key = 0; key < described->columns.size(); ++key) {
    if (described->columns[key].is_followed()) warn_of_unknown_keys(engine, schema, key, examples, warn);
  }
}

}  // namespace hotpack::learn
