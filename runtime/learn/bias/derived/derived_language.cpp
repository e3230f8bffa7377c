// A language for data that has none.
#include "runtime/learn/bias/bias.hpp"
#include "runtime/learn/bias/derived/join_tree.hpp"
#include "runtime/learn/evaluate/call_graph.hpp"

namespace hotpack::learn {
namespace {

// The settings, the target, and whatever gives the class away: class facts, and what the target's rules call.
std::set<std::string> hidden_predicates(const Problem& problem) {
  std::set<std::string> hidden = problem.settings.predicates;
  for (const auto& [name, arity] : CallGraph(problem.engine).reachable_from(problem.data.sources))
    hidden.insert(indicator_of(name, arity));
  return hidden;
}

std::string joins_text(const JoinTree& tree) {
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
  const bool follows_links =
      examples != nullptr && (examples->place_of(Schema::Role::Time) || problem.settings.table_tests ||
                              std::ranges::any_of(schema.tables, has_names));
  std::set<std::string> hidden = hidden_predicates(problem);
  for (const Schema::Table& table : schema.tables) {
    if (table.is_file_of_examples) hidden.insert(indicator_of(table.name, table.columns.size()));
  }
  std::string text = follows_links
                         ? joins_text(choose_joins(problem, hidden)) + rules_for_tables(problem, hidden)
                         : modes_of_facts(problem, hidden);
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
