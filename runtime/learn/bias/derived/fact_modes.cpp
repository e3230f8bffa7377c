// Modes for facts without names, from what their columns seem to be in a sample of their values.
#include <unordered_map>
#include <unordered_set>

#include "runtime/learn/bias/bias.hpp"

namespace hotpack::learn {
namespace {

using DistinctValues = std::unordered_set<Term>;

struct Column {
  // Keys name the example, and objects link one fact to another. The rest only describe.
  enum class Role : std::uint8_t { Key, Object, Attribute };
  static constexpr std::size_t kFewSymbols = 100;
  static constexpr std::size_t kFewNumbers = 10;

  // The place of its relation.
  std::size_t relation;
  Term type;
  DistinctValues values = {};
  Role role = Role::Attribute;
  // Whether it is worth asking for each value.
  bool has_few_values = false;
  // Of a key: which one.
  std::size_t key = 0;

  bool is_key() const { return role == Role::Key; }
  bool is_object() const { return role == Role::Object; }
  bool has(Term::Kind kind) const { return contains(values, kind, &Term::kind); }
  bool is_numeric() const { return std::ranges::all_of(values, &Term::is_number); }
  bool has_few_numbers() const { return values.size() <= kFewNumbers && is_numeric(); }
  bool is_quantity() const { return role == Role::Attribute && values.size() > 2 && is_numeric(); }
};

struct Relation {
  std::string name;
  std::vector<Column> columns = {};
  bool has_row_per_key = false;
};

Term type_of_key(const Dataset& data, std::size_t key) {
  return data.keys[key].type.is_ground() ? data.keys[key].type : Term::atom(fmt::format("key{}", key + 1));
}

std::size_t shared_between(const DistinctValues& left, const DistinctValues& right) {
  if (left.size() > right.size()) return shared_between(right, left);
  return std::ranges::count_if(left, [&](const Term& value) { return right.contains(value); });
}

// Whether two columns name the same things. Small integers meet by chance, so they must agree more.
bool are_alike(const Column& left, const Column& right) {
  if (left.has(Term::Kind::Float) || right.has(Term::Kind::Float)) return false;
  const auto [fewer, more] = std::minmax({left.values.size(), right.values.size()});
  return 2 * shared_between(left.values, right.values) > (left.is_numeric() ? more : fewer);
}

class FactColumnReader {
 public:
  FactColumnReader(Evaluator& engine, const Dataset& data) : engine_(engine), data_(data) {
    // The other columns of a table of examples are features.
    const Schema::Table* const described = data.target.schema.find("");
    const bool are_all_keys = described == nullptr || described->columns.size() != data.keys.size();
    const auto is_key = [&](std::size_t at) { return are_all_keys || described->columns[at].is_followed(); };
    const std::vector<std::size_t> true_keys = filtered(indices(data.keys.size()), is_key);
    for (const ExampleNumber example : data.keys.empty() ? ExampleList() : data.examples) {
      Substitution keys;
      keys.match(data.target.head.value_or(Term()), engine.example(example));
      for (const std::size_t key : true_keys) key_values_[key].insert(keys.apply(data.keys[key].variable));
      if (true_keys.size() == 1 && !data.is_regression())
        class_of_key_[keys.apply(data.keys[true_keys[0]].variable)] = data.label_of(example);
    }
  }

  std::vector<Relation> read(const std::set<std::string>& hidden) {
    for (const auto& [name, arity, facts, rules] : engine_.predicates()) {
      const bool is_class = contains(data_.target.classes, Term::atom(name));
      if (facts > 0 && rules == 0 && !is_class && !hidden.contains(indicator_of(name, arity)))
        add_relation(most_general_goal(name, arity));
    }
    std::vector<Column*> not_keys;
    for (Column& column : relations_ | std::views::transform(&Relation::columns) | std::views::join) {
      if (!column.is_key()) not_keys.push_back(&column);
    }
    link_objects(not_keys);
    for (Relation& relation : relations_) {
      if (relation.columns.size() == 1 && data_.target.head) link_property(relation.columns[0], not_keys);
    }
    return std::move(relations_);
  }

 private:
  std::vector<Term> sample_rows(const Term& goal) {
    constexpr std::size_t kRowsSampled = 20'000;
    constexpr std::size_t kModelsSampled = 500;
    std::vector<Term> rows;
    for (const ExampleNumber example : sample_of(data_.examples, data_.target.head ? 1 : kModelsSampled))
      append(rows, engine_.find_all(goal, query_of(goal), example, kRowsSampled - rows.size()).found);
    return rows;
  }

  // The first column that holds mostly values of this key, or most of its values. Null if there is none.
  Column* column_of_key(Relation& relation, const DistinctValues& keys) const {
    for (Column& column : relation.columns) {
      // Small integers are everywhere, so a later column of them is a key only if it has most keys.
      const bool needs_most = &column != relation.columns.data() && column.is_numeric();
      const std::size_t possible = needs_most ? keys.size() : std::min(column.values.size(), keys.size());
      if (!column.is_key() && 2 * shared_between(column.values, keys) > possible) return &column;
    }
    return nullptr;
  }

  // Whether a column repeats each example's class.
  bool states_class(const Relation& relation, std::span<const Term> rows) const {
    const std::size_t key = index_of(relation.columns, Column::Role::Key, &Column::role);
    if (key == relation.columns.size() || class_of_key_.empty()) return false;
    const auto repeats_class = [&](std::size_t at) {
      return std::ranges::all_of(rows, [&](const Term& row) {
        const auto known = class_of_key_.find(row[key]);
        return known == class_of_key_.end() || known->second == row[at];
      });
    };
    return std::ranges::any_of(without(indices(relation.columns.size()), {key}), repeats_class);
  }

  void add_relation(const Term& goal) {
    const std::vector<Term> rows = sample_rows(goal);
    Relation relation{goal.name()};
    for (std::size_t at = 0; at < goal.arity(); ++at) {
      Column column{relations_.size(), Term::atom(fmt::format("{}_{}", goal.name(), at + 1))};
      for (const Term& row : rows) column.values.insert(row[at]);
      const std::size_t count = column.values.size();
      const std::size_t few = column.has(Term::Kind::Float) ? Column::kFewNumbers : Column::kFewSymbols;
      column.has_few_values = count > 1 && count <= few && !column.has(Term::Kind::Compound);
      relation.columns.push_back(std::move(column));
    }
    for (std::size_t key = 0; key < data_.keys.size(); ++key) {
      Column* const column = column_of_key(relation, key_values_[key]);
      if (column == nullptr) continue;
      column->role = Column::Role::Key;
      column->type = type_of_key(data_, key);
      column->key = key;
      relation.has_row_per_key |= column->values.size() == rows.size();
    }
    if (!states_class(relation, rows)) relations_.push_back(std::move(relation));
  }

  void link_objects(std::span<Column* const> columns) const {
    for (Column* const& later : columns) {
      for (Column* const earlier : std::span(columns.data(), &later)) {
        // The columns of an example's only row are its features, however many values they share.
        if (earlier->relation == later->relation && relations_[later->relation].has_row_per_key) continue;
        if (!are_alike(*earlier, *later)) continue;
        const Term merged = later->type;
        for (Column* const other : columns) other->type = other->type == merged ? earlier->type : other->type;
        earlier->role = later->role = Column::Role::Object;
      }
    }
    std::vector<Term> types;
    for (Column* const column : columns) {
      if (!column->is_object()) continue;
      column->type = Term::atom(fmt::format("object{}", index_adding(types, column->type) + 1));
      // An object's name says nothing about it; but a few numbers that two columns share may be no names.
      column->has_few_values &= column->has_few_numbers();
    }
  }

  // The numbers of small(1) and small(2) may be keys by chance. They belong to a column that has them all.
  void link_property(Column& property, std::span<Column* const> columns) const {
    const std::size_t count = property.values.size();
    const bool has_most_keys = property.is_key() && 2 * count > key_values_[property.key].size();
    if (has_most_keys || !property.has_few_numbers()) return;
    const auto owner = std::ranges::find_if(columns, [&](const Column* other) {
      return other != &property && other->is_object() &&
             shared_between(property.values, other->values) == count;
    });
    if (owner == columns.end()) return;
    property.role = Column::Role::Object;
    property.type = (*owner)->type;
    property.has_few_values = false;
  }

  Evaluator& engine_;
  const Dataset& data_;
  std::vector<DistinctValues> key_values_ = std::vector<DistinctValues>(data_.keys.size());
  std::unordered_map<Term, Term> class_of_key_;
  std::vector<Relation> relations_;
};

using Arguments = std::vector<std::string>;

// Written out here, since a term's own text would spell the marks without their operators.
std::string literal_text(const std::string& name, const Arguments& arguments) {
  const std::string functor = Term::atom(name).text();
  return arguments.empty() ? functor : fmt::format("{}({})", functor, fmt::join(arguments, ", "));
}

std::string text_with(const Relation& relation, Arguments arguments, std::size_t at, const char* argument) {
  arguments[at] = argument;
  return literal_text(relation.name, arguments);
}

std::string value_pattern(const Relation& relation, std::size_t at) {
  return text_with(relation, Arguments(relation.columns.size(), "_"), at, "Value");
}

// Its keys are inputs, and so is the column `input`.
std::string rmodes_of(const Relation& relation, std::size_t input) {
  const auto is_input = [&](std::size_t at) { return at == input || relation.columns[at].is_key(); };
  const Arguments base = transformed(indices(relation.columns.size()), [&](std::size_t at) {
    const std::string name = variable_at(at).name();
    if (is_input(at)) return '+' + name;
    return relation.columns[at].is_object() ? "+-" + name : "_";
  });
  std::string text = fmt::format("rmode({}).\n", literal_text(relation.name, base));
  for (std::size_t at = 0; at < base.size(); ++at) {
    if (relation.columns[at].has_few_values && !is_input(at))
      text += fmt::format("rmode({}).\n", text_with(relation, base, at, "#"));
    if (!relation.columns[at].is_quantity()) continue;
    for (const char* comparison : {"=<", ">"}) {
      text += fmt::format("rmode(#(Bound: threshold({}, [Value], Bound), ({}, Number {} Bound))).\n",
                          value_pattern(relation, at), text_with(relation, base, at, "-Number"), comparison);
    }
  }
  return text;
}

// Empty unless one of the objects leads on to another relation.
std::string auto_lookahead_of(const Relation& relation, std::span<const std::size_t> objects,
                              std::span<const Relation> all) {
  const auto is_linked = [&](std::size_t at) {
    return std::ranges::any_of(all, [&](const Relation& other) {
      return &other != &relation && contains(other.columns, relation.columns[at].type, &Column::type);
    });
  };
  if (std::ranges::none_of(objects, is_linked)) return "";
  const std::string outputs = goals_text(transformed(objects, variable_at));
  Arguments arguments(relation.columns.size(), "_");
  for (const std::size_t at : objects) arguments[at] = variable_at(at).name();
  return fmt::format("auto_lookahead({}, [{}]).\n", literal_text(relation.name, arguments), outputs);
}

// Empty if nothing links the relation to an example.
std::string declarations_of(const Relation& relation, std::span<const Relation> all, bool in_models) {
  const std::vector<Column>& columns = relation.columns;
  const auto is_object = [&](std::size_t at) { return columns[at].is_object(); };
  const std::vector<std::size_t> objects = filtered(indices(columns.size()), is_object);
  // Whether the example alone leads to its facts. If not, one of the objects must be known already.
  const bool stands_alone = in_models || std::ranges::any_of(columns, &Column::is_key);
  if (!stands_alone && objects.empty()) return "";
  const Arguments types = transformed(columns, [](const Column& one) { return one.type.argument_text(); });
  std::string text = fmt::format("\ntype({}).\n", literal_text(relation.name, types));
  for (const std::size_t input : stands_alone ? std::vector{SIZE_MAX} : objects)
    text += rmodes_of(relation, input);
  for (std::size_t at = 0; at < columns.size(); ++at) {
    if (columns[at].is_quantity())
      text += fmt::format("to_be_discretized({}, [Value]).\n", value_pattern(relation, at));
  }
  // A relation that leads to an object, and says nothing else, shows its worth in what is asked next.
  const bool describes = contains(columns, Column::Role::Attribute, &Column::role);
  if (!describes && objects.size() >= (stands_alone ? 1 : 2))
    text += auto_lookahead_of(relation, objects, all);
  return text;
}

}  // namespace

std::string modes_of_facts(const Problem& problem, const std::set<std::string>& hidden) {
  const Dataset& data = problem.data;
  const std::vector<Relation> relations = FactColumnReader(problem.engine, data).read(hidden);
  std::string text = "typed_language(yes).\n";
  const std::optional<Term>& head = data.target.head;
  if (head && !std::ranges::all_of(data.keys, &Term::is_ground, &TypedVariable::type)) {
    const auto as_input = [&](std::size_t key) { return '+' + type_of_key(data, key).argument_text(); };
    const Arguments inputs = transformed(indices(data.keys.size()), as_input);
    const std::string typed = head->is_variable() ? inputs.front() : literal_text(head->name(), inputs);
    text += fmt::format("modeh(1, {}).\n", typed);
  }
  for (const Relation& relation : relations) text += declarations_of(relation, relations, !head);
  return text;
}

}  // namespace hotpack::learn
