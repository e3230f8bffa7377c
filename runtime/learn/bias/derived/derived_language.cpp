// A language for data that has none.
#include "runtime/learn/bias/derived/fact_columns.hpp"
#include "runtime/learn/bias/derived/join_tree.hpp"
#include "runtime/learn/bias/readers.hpp"
#include "runtime/learn/evaluate/call_graph.hpp"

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
      : relation_(relation),
        facts_(facts),
        stands_alone_(in_models || contains(relation.columns, Column::Role::Key, &Column::role)) {}

  // Empty if nothing links the relation to an example.
  std::string write() const {
    if (!stands_alone_ && objects_.empty()) return "";
    Arguments types;
    for (const Column& column : relation_.columns) types.push_back(column.type.argument_text());
    std::string text = fmt::format("\ntype({}).\n", literal_text(relation_.name, types));
    // Without a key, one of the objects must be known already.
    const std::vector<std::size_t> inputs = stands_alone_ ? std::vector{SIZE_MAX} : objects_;
    for (const std::size_t input : inputs) text += modes(marked(input));
    return text + discretisations() + lookahead();
  }

 private:
  static std::string name_at(std::size_t column) { return variable_at(column).name(); }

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
        return &other != &relation_ && contains(other.columns, relation_.columns[at].type, &Column::type);
      });
    };
    const bool describes = contains(relation_.columns, Column::Role::Attribute, &Column::role);
    const bool leads_on = !describes && objects_.size() >= (stands_alone_ ? 1 : 2);
    if (!leads_on || std::ranges::none_of(objects_, is_linked)) return "";
    Arguments arguments(relation_.columns.size(), "_");
    Arguments outputs;
    for (const std::size_t at : objects_) outputs.push_back(arguments[at] = name_at(at));
    return fmt::format("auto_lookahead({}, [{}]).\n", literal_text(relation_.name, arguments),
                       fmt::join(outputs, ", "));
  }

  const Relation& relation_;
  const FactColumns& facts_;
  // Whether the example alone leads to its facts.
  bool stands_alone_;
  std::vector<std::size_t> objects_ = filtered(indices(relation_.columns.size()), [this](std::size_t at) {
    return relation_.columns[at].role == Column::Role::Object;
  });
};

// The settings, the target, and whatever gives the class away: class facts, and what the target's rules call.
std::set<std::string> hidden_predicates(const Problem& problem) {
  std::set<std::string> hidden = problem.settings.predicates;
  for (const auto& [name, arity] : CallGraph(problem.engine).reachable_from(problem.data.sources))
    hidden.insert(indicator_of(name, arity));
  return hidden;
}

std::string modes_of_facts(const Problem& problem) {
  const Dataset& data = problem.data;
  std::set<std::string> hidden = hidden_predicates(problem);
  for (const Schema::Table& table : data.target.schema.tables) {
    if (table.is_file_of_examples) hidden.insert(indicator_of(table.name, table.columns.size()));
  }
  const FactColumns facts = read_fact_columns(problem, hidden);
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

std::string joins_of_tables(const Problem& problem) {
  const JoinTree tree = choose_joins(problem, hidden_predicates(problem));
  const Schema::Table& examples = tree.table(0);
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
  for (std::size_t join = 1; join < tree.size(); ++join) text += tree.text(join) + '\n';
  return text;
}

}  // namespace

Schema schema_for_language(const Problem& problem) {
  const Dataset& data = problem.data;
  // One class is what stands for labels that are not known, and agrees with anything.
  std::vector<std::optional<Term>> labels(data.target.classes.size() == 1 ? 0
                                                                          : problem.engine.example_count());
  for (const ExampleNumber example : labels.empty() ? ExampleList() : data.examples)
    labels[example - 1] = data.label_of(example);
  return problem.engine.schema_for_language(labels, !data.examples.empty() && data.is_regression(),
                                            hidden_predicates(problem));
}

std::string derive_language(const Problem& problem) {
  const Schema& schema = problem.data.target.schema;
  const Schema::Table* const examples = schema.find("");
  const auto has_names = [](const Schema::Table& table) {
    return table.has_names && !table.is_file_of_examples;
  };
  const bool follows_links = examples != nullptr && (examples->place_of(Schema::Role::Time) ||
                                                     std::ranges::any_of(schema.tables, has_names));
  std::string text = follows_links ? joins_of_tables(problem) : modes_of_facts(problem);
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
