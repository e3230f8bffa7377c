#include "runtime/learn/language/derived_language.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/learn/data/substitution.hpp"
#include "runtime/learn/language/call_graph.hpp"
#include "runtime/learn/language/fact_columns.hpp"
#include "runtime/learn/language/join_choice.hpp"
#include "runtime/learn/models/path.hpp"

namespace hotpack::learn {
namespace {

using Arguments = std::vector<std::string>;

// Written out here, since a term's own text would spell the marks without their operators.
std::string literal_text(const std::string& name, const Arguments& arguments) {
  const std::string functor = Term::atom(name).text();
  return arguments.empty() ? functor : fmt::format("{}({})", functor, fmt::join(arguments, ", "));
}

class RelationWriter {
 public:
  RelationWriter(const Relation& relation, const FactColumns& facts, bool in_models)
      : relation_(relation), facts_(facts), in_models_(in_models) {
    for (std::size_t at = 0; at < relation.columns.size(); ++at) {
      if (relation.columns[at].role == Column::Role::Object) objects_.push_back(at);
      has_key_ |= relation.columns[at].role == Column::Role::Key;
    }
  }

  // Empty if nothing links the relation to an example.
  std::string write() const {
    const bool stands_alone = has_key_ || in_models_;
    if (!stands_alone && objects_.empty()) return "";
    Arguments types;
    for (const Column& column : relation_.columns) types.push_back(column.type.argument_text());
    std::string text = fmt::format("\ntype({}).\n", literal_text(relation_.name, types));
    // Without a key, one of the objects must be known already.
    const std::vector<std::size_t> inputs = stands_alone ? std::vector{SIZE_MAX} : objects_;
    for (const std::size_t input : inputs) text += modes(marked(input));
    return text + discretisations() + lookahead();
  }

 private:
  static std::string name_at(std::size_t column) { return tree::variable_at(column).name(); }

  Arguments marked(std::size_t input) const {
    Arguments arguments;
    for (const Column& column : relation_.columns) {
      const std::size_t at = arguments.size();
      const char* const mark = column.role == Column::Role::Key || at == input ? "+" : "+-";
      arguments.push_back(column.role == Column::Role::Attribute ? "_" : mark + name_at(at));
    }
    return arguments;
  }

  std::string with_argument(Arguments arguments, std::size_t at, const char* argument) const {
    arguments[at] = argument;
    return literal_text(relation_.name, arguments);
  }

  std::string value_pattern(std::size_t at) const {
    return with_argument(Arguments(relation_.columns.size(), "_"), at, "Value");
  }

  std::string modes(const Arguments& base) const {
    std::string text = fmt::format("rmode({}).\n", literal_text(relation_.name, base));
    for (std::size_t at = 0; at < base.size(); ++at) {
      const Column& column = relation_.columns[at];
      const bool is_input = base[at].starts_with('+') && !base[at].starts_with("+-");
      if (column.has_few_values && !is_input)
        text += fmt::format("rmode({}).\n", with_argument(base, at, "#"));
      if (!column.is_quantity) continue;
      for (const char* comparison : {"=<", ">"}) {
        text += fmt::format("rmode(#(Bound: threshold({}, [Value], Bound), ({}, Number {} Bound))).\n",
                            value_pattern(at), with_argument(base, at, "-Number"), comparison);
      }
    }
    return text;
  }

  std::string discretisations() const {
    std::string text;
    for (std::size_t at = 0; at < relation_.columns.size(); ++at) {
      if (relation_.columns[at].is_quantity)
        text += fmt::format("to_be_discretized({}, [Value]).\n", value_pattern(at));
    }
    return text;
  }

  // A relation that leads to an object, and says nothing else, shows its worth in what is asked next.
  std::string lookahead() const {
    const auto is_linked = [&](std::size_t at) {
      return std::ranges::any_of(facts_.relations, [&](const Relation& other) {
        return &other != &relation_ &&
               std::ranges::count(other.columns, relation_.columns[at].type, &Column::type) > 0;
      });
    };
    const bool describes = std::ranges::count(relation_.columns, Column::Role::Attribute, &Column::role) > 0;
    const bool leads_on = !describes && objects_.size() >= (has_key_ || in_models_ ? 1 : 2);
    if (!leads_on || std::ranges::none_of(objects_, is_linked)) return "";
    Arguments arguments(relation_.columns.size(), "_");
    Arguments outputs;
    for (const std::size_t at : objects_) outputs.push_back(arguments[at] = name_at(at));
    return fmt::format("auto_lookahead({}, [{}]).\n", literal_text(relation_.name, arguments),
                       fmt::join(outputs, ", "));
  }

  const Relation& relation_;
  const FactColumns& facts_;
  bool in_models_;
  bool has_key_ = false;
  std::vector<std::size_t> objects_;
};

// The settings, the target, and whatever gives the class away: class facts, and what the target's rules call.
std::set<std::string> hidden_predicates(const KnowledgeBase& knowledge, const Settings& settings,
                                        const Dataset* data) {
  std::set<std::string> hidden =
      data != nullptr ? reachable_from(knowledge, data->sources) : std::set<std::string>();
  hidden.insert(settings.predicates.begin(), settings.predicates.end());
  return hidden;
}

std::string modes_of_facts(KnowledgeBase& knowledge, const Dataset& data, std::set<std::string> hidden) {
  for (const Schema::Table& table : data.target.schema.tables) {
    if (table.is_file_of_examples) hidden.insert(indicator_of(table.name, table.columns.size()));
  }
  const FactColumns facts = read_fact_columns(knowledge, data, hidden);
  std::string text = "typed_language(yes).\n";
  const auto is_typed = [](const TypedVariable& key) { return key.type.is_ground(); };
  if (data.target.head && !std::ranges::all_of(data.keys, is_typed)) {
    Arguments inputs;
    for (const Term& type : facts.key_types) inputs.push_back('+' + type.argument_text());
    text += fmt::format("modeh(1, {}).\n", data.target.head->is_variable()
                                               ? inputs.front()
                                               : literal_text(data.target.head->name(), inputs));
  }
  for (const Relation& relation : facts.relations)
    text += RelationWriter(relation, facts, !data.target.head).write();
  return text;
}

std::string joins_of_tables(KnowledgeBase& knowledge, const Dataset& data,
                            const std::set<std::string>& hidden, const Warn& warn) {
  const JoinTree tree = choose_joins(knowledge, data, hidden, warn);
  const Schema::Table& examples = *tree.joins().front().table;
  const std::optional<std::size_t> moment = examples.place_of(Schema::Role::Time);
  const bool has_times = std::ranges::any_of(tree.schema().tables, [](const Schema::Table& table) {
    return !table.is_file_of_examples && table.place_of(Schema::Role::Time);
  });
  std::string text = moment ? fmt::format("% The moment is the examples' column {}, {}.\n",
                                          Term::atom(examples.columns[*moment].name).text(),
                                          has_times ? "and no test sees a later row"
                                                    : "but no table has a time, so tests see all rows")
                            : "% The examples have no moment, so tests see all rows.\n";
  text += "table_tests(yes).\n";
  for (std::size_t join = 1; join < tree.joins().size(); ++join) text += tree.text(join) + '\n';
  return text;
}

}  // namespace

Schema schema_for_language(KnowledgeBase& knowledge, const Settings& settings, const Dataset* data) {
  std::vector<std::optional<Term>> labels(knowledge.example_count());
  for (const ExampleNumber example : data != nullptr ? data->examples : ExampleList())
    labels[example - 1] = data->is_regression() ? Term::floating(data->value_of[example])
                                                : data->target.classes[data->class_of[example]];
  // One class is what stands for labels that are not known, and agrees with anything.
  if (data != nullptr && data->target.classes.size() == 1) labels.clear();
  return knowledge.schema_for_language(labels, data != nullptr && data->is_regression(),
                                       hidden_predicates(knowledge, settings, data));
}

std::string derive_language(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data,
                            const Warn& warn) {
  const Schema& schema = data.target.schema;
  const std::set<std::string> hidden = hidden_predicates(knowledge, settings, &data);
  const Schema::Table* const examples = schema.find("");
  const auto has_names = [](const Schema::Table& table) {
    return table.has_names && !table.is_file_of_examples;
  };
  const bool follows_links = examples != nullptr && (examples->place_of(Schema::Role::Time) ||
                                                     std::ranges::any_of(schema.tables, has_names));
  std::string text = follows_links ? joins_of_tables(knowledge, data, hidden, warn)
                                   : modes_of_facts(knowledge, data, hidden);
  if (!follows_links && examples != nullptr &&
      (examples->place_of(Schema::Role::Quantity) || examples->place_of(Schema::Role::Category)) &&
      examples->has_names)
    text += "\ntable_tests(yes).\n";
  if (!schema.is_empty()) text += '\n' + schema.fact_text();
  const bool is_ascii = std::ranges::all_of(text, [](char letter) { return (letter & 0x80) == 0; });
  return fmt::format(
      "% A language derived from the {}. To change it, save it in a file named *.s, and name that file "
      "too.\n{}{}",
      follows_links ? "tables" : "facts", is_ascii ? "" : ":- encoding(utf8).\n", text);
}

}  // namespace hotpack::learn
