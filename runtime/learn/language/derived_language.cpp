#include "runtime/learn/language/derived_language.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/learn/language/schema.hpp"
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
  RelationWriter(const Relation& relation, const Schema& schema, bool in_models)
      : relation_(relation), schema_(schema), in_models_(in_models) {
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
      return std::ranges::any_of(schema_.relations, [&](const Relation& other) {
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
  const Schema& schema_;
  bool in_models_;
  bool has_key_ = false;
  std::vector<std::size_t> objects_;
};

}  // namespace

std::string derive_language(KnowledgeBase& knowledge, const Settings& settings, const Dataset& data) {
  const Schema schema = infer_schema(knowledge, settings, data);
  std::string text =
      "% A language derived from the facts. To change it, save it in a file named *.s, and name that file "
      "too.\ntyped_language(yes).\n";
  const auto is_typed = [](const TypedVariable& key) { return key.type.is_ground(); };
  if (data.target.head && !std::ranges::all_of(data.keys, is_typed)) {
    Arguments inputs;
    for (const Term& type : schema.key_types) inputs.push_back('+' + type.argument_text());
    text += fmt::format("modeh(1, {}).\n", data.target.head->is_variable()
                                               ? inputs.front()
                                               : literal_text(data.target.head->name(), inputs));
  }
  for (const Relation& relation : schema.relations)
    text += RelationWriter(relation, schema, !data.target.head).write();
  return text;
}

}  // namespace hotpack::learn
