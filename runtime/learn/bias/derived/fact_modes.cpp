// Modes for facts without names, from what their columns seem to be in a sample of their values.
#include <unordered_map>
#include <unordered_set>

#include "runtime/learn/bias/readers.hpp"

namespace hotpack::learn {
namespace {

using Values = std::unordered_set<Term>;

struct Column {
  // Keys name the example, and objects link one fact to another. The rest only describe.
  enum class Role : std::uint8_t { Key, Object, Attribute };
  static constexpr std::size_t kFewSymbols = 100;
  static constexpr std::size_t kFewNumbers = 10;

  // The place of its relation.
  std::size_t relation;
  Term type;
  Values values = {};
  Role role = Role::Attribute;
  // Whether it is worth asking for each value.
  bool has_few_values = false;
  // Of a key: which one.
  std::size_t key = 0;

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

std::size_t shared_between(const Values& left, const Values& right) {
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
      if (column.role != Column::Role::Key) not_keys.push_back(&column);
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
  Column* column_of_key(Relation& relation, const Values& keys) const {
    for (Column& column : relation.columns) {
      // Small integers are everywhere, so a later column of them is a key only if it has most keys.
      const bool needs_most = &column != relation.columns.data() && column.is_numeric();
      const std::size_t possible = needs_most ? keys.size() : std::min(column.values.size(), keys.size());
      if (column.role != Column::Role::Key && 2 * shared_between(column.values, keys) > possible)
        return &column;
    }
    return nullptr;
  }

  // Whether a column repeats each example's class.
  bool states_class(const Relation& relation, std::span<const Term> rows) const {
    const std::size_t key = index_of(relation.columns, Column::Role::Key, &Column::role);
    if (key == relation.columns.size() || class_of_key_.empty()) return false;
    return std::ranges::any_of(indices(relation.columns.size()), [&](std::size_t at) {
      return at != key && std::ranges::all_of(rows, [&](const Term& row) {
               const auto known = class_of_key_.find(row[key]);
               return known == class_of_key_.end() || known->second == row[at];
             });
    });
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
        const bool are_features =
            earlier->relation == later->relation && relations_[later->relation].has_row_per_key;
        if (are_features || !are_alike(*earlier, *later)) continue;
        const Term merged = later->type;
        for (Column* const other : columns) other->type = other->type == merged ? earlier->type : other->type;
        earlier->role = later->role = Column::Role::Object;
      }
    }
    std::vector<Term> types;
    for (Column* const column : columns) {
      if (column->role != Column::Role::Object) continue;
      column->type = Term::atom(fmt::format("object{}", index_adding(types, column->type) + 1));
      // An object's name says nothing about it; but a few numbers that two columns share may be no names.
      column->has_few_values &= column->has_few_numbers();
    }
  }

  // Numbers as in small(1). small(2). may be keys by chance. They are more likely about a column with them
  // all.
  void link_property(Column& property, std::span<Column* const> columns) const {
    const std::size_t count = property.values.size();
    const bool has_most_keys =
        property.role == Column::Role::Key && 2 * count > key_values_[property.key].size();
    if (has_most_keys || !property.has_few_numbers()) return;
    const auto owner = std::ranges::find_if(columns, [&](const Column* other) {
      return other != &property && other->role == Column::Role::Object &&
             shared_between(property.values, other->values) == count;
    });
    if (owner == columns.end()) return;
    property.role = Column::Role::Object;
    property.type = (*owner)->type;
    property.has_few_values = false;
  }

  Evaluator& engine_;
  const Dataset& data_;
  std::vector<Values> key_values_ = std::vector<Values>(data_.keys.size());
  std::unordered_map<Term, Term> class_of_key_;
  std::vector<Relation> relations_;
};

using Arguments = std::vector<std::string>;

// Written out here, since a term's own text would spell the marks without their operators.
std::string literal_text(const std::string& name, const Arguments& arguments) {
  const std::string functor = Term::atom(name).text();
  return arguments.empty() ? functor : fmt::format("{}({})", functor, fmt::join(arguments, ", "));
}

class RelationWriter {
 public:
  RelationWriter(const Relation& relation, bool in_models)
      : relation_(relation),
        stands_alone_(in_models || contains(relation.columns, Column::Role::Key, &Column::role)) {}

  // Empty if nothing links the relation to an example.
  std::string write(std::span<const Relation> all) const {
    if (!stands_alone_ && objects_.empty()) return "";
    const auto type_text = [](const Column& column) { return column.type.argument_text(); };
    std::string text = fmt::format("\ntype({}).\n", literal(transformed(relation_.columns, type_text)));
    // Without a key, one of the objects must be known already.
    for (const std::size_t input : stands_alone_ ? std::vector{SIZE_MAX} : objects_) text += modes(input);
    for (const std::size_t at : places_) {
      if (relation_.columns[at].is_quantity())
        text += fmt::format("to_be_discretized({}, [Value]).\n", value_pattern(at));
    }
    return text + lookahead(all);
  }

 private:
  std::string literal(const Arguments& arguments) const { return literal_text(relation_.name, arguments); }

  std::string with_argument(Arguments arguments, std::size_t at, const char* argument) const {
    arguments[at] = argument;
    return literal(arguments);
  }

  std::string value_pattern(std::size_t at) const {
    return with_argument(Arguments(relation_.columns.size(), "_"), at, "Value");
  }

  std::string modes(std::size_t input) const {
    const auto is_input = [&](std::size_t at) {
      return at == input || relation_.columns[at].role == Column::Role::Key;
    };
    const Arguments base = transformed(places_, [&](std::size_t at) {
      const bool is_attribute = relation_.columns[at].role == Column::Role::Attribute;
      return is_attribute ? "_" : (is_input(at) ? "+" : "+-") + variable_at(at).name();
    });
    std::string text = fmt::format("rmode({}).\n", literal(base));
    for (const std::size_t at : places_) {
      if (relation_.columns[at].has_few_values && !is_input(at))
        text += fmt::format("rmode({}).\n", with_argument(base, at, "#"));
      if (!relation_.columns[at].is_quantity()) continue;
      for (const char* comparison : {"=<", ">"}) {
        text += fmt::format("rmode(#(Bound: threshold({}, [Value], Bound), ({}, Number {} Bound))).\n",
                            value_pattern(at), with_argument(base, at, "-Number"), comparison);
      }
    }
    return text;
  }

  // A relation that leads to an object, and says nothing else, shows its worth in what is asked next.
  std::string lookahead(std::span<const Relation> all) const {
    const auto is_linked = [&](std::size_t at) {
      return std::ranges::any_of(all, [&](const Relation& other) {
        return &other != &relation_ && contains(other.columns, relation_.columns[at].type, &Column::type);
      });
    };
    const bool describes = contains(relation_.columns, Column::Role::Attribute, &Column::role);
    const bool leads_on = !describes && objects_.size() >= (stands_alone_ ? 1 : 2);
    if (!leads_on || std::ranges::none_of(objects_, is_linked)) return "";
    Arguments arguments(relation_.columns.size(), "_");
    Arguments outputs;
    for (const std::size_t at : objects_) outputs.push_back(arguments[at] = variable_at(at).name());
    return fmt::format("auto_lookahead({}, [{}]).\n", literal(arguments), fmt::join(outputs, ", "));
  }

  const Relation& relation_;
  // Whether the example alone leads to its facts.
  bool stands_alone_;
  std::vector<std::size_t> places_ = indices(relation_.columns.size());
  std::vector<std::size_t> objects_ = filtered(
      places_, [this](std::size_t at) { return relation_.columns[at].role == Column::Role::Object; });
};

}  // namespace

std::string modes_of_facts(const Problem& problem, std::set<std::string> hidden) {
  const Dataset& data = problem.data;
  for (const Schema::Table& table : data.target.schema.tables) {
    if (table.is_file_of_examples) hidden.insert(indicator_of(table.name, table.columns.size()));
  }
  const std::vector<Relation> relations = FactColumnReader(problem.engine, data).read(hidden);
  std::string text = "typed_language(yes).\n";
  const std::optional<Term>& head = data.target.head;
  if (head && !std::ranges::all_of(data.keys, &Term::is_ground, &TypedVariable::type)) {
    const auto as_input = [&](std::size_t key) { return '+' + type_of_key(data, key).argument_text(); };
    const Arguments inputs = transformed(indices(data.keys.size()), as_input);
    text +=
        fmt::format("modeh(1, {}).\n", head->is_variable() ? inputs[0] : literal_text(head->name(), inputs));
  }
  for (const Relation& relation : relations) text += RelationWriter(relation, !head).write(relations);
  return text;
}

}  // namespace hotpack::learn
