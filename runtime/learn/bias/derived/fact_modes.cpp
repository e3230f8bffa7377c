// Modes for facts without names, from what their columns seem to be in a sample of their values.
#include <unordered_map>
#include <unordered_set>

#include "runtime/learn/bias/readers.hpp"
#include "runtime/learn/dataset/dataset.hpp"

namespace hotpack::learn {
namespace {

struct Column {
  // Keys name the example, and objects link one fact to another. The rest only describe.
  enum class Role : std::uint8_t { Key, Object, Attribute };

  Role role = Role::Attribute;
  Term type = {};
  // Whether it is worth asking for each value, and for thresholds.
  bool has_few_values = false;
  bool is_quantity = false;
  // Of a key: which one.
  std::size_t key = 0;
};

struct Relation {
  std::string name;
  std::vector<Column> columns;
};

struct FactColumns {
  std::vector<Term> key_types;
  std::vector<Relation> relations;
};

using Values = std::unordered_set<Term>;

constexpr std::size_t kRowsSampled = 20'000;
constexpr std::size_t kModelsSampled = 500;
constexpr std::size_t kFewSymbols = 100;
constexpr std::size_t kFewNumbers = 10;

struct Sample {
  // With a variable for each column.
  Term goal;
  std::vector<Term> rows;
  std::vector<Values> values;
};

std::size_t shared_between(const Values& left, const Values& right) {
  if (left.size() > right.size()) return shared_between(right, left);
  return static_cast<std::size_t>(
      std::ranges::count_if(left, [&](const Term& value) { return right.contains(value); }));
}

bool are_few_numbers(const Values& values) {
  return values.size() <= kFewNumbers && std::ranges::all_of(values, &Term::is_number);
}

// Whether two columns name the same things. Small integers meet by chance, so they must agree more.
bool are_alike(const Values& left, const Values& right) {
  if (contains(left, Term::Kind::Float, &Term::kind) || contains(right, Term::Kind::Float, &Term::kind))
    return false;
  const auto [fewer, more] = std::minmax({left.size(), right.size()});
  return 2 * shared_between(left, right) > (std::ranges::all_of(left, &Term::is_number) ? more : fewer);
}

class FactColumnReader {
 public:
  FactColumnReader(Evaluator& engine, const Dataset& data)
      : engine_(engine), data_(data), key_values_(data.keys.size()) {
    // The other columns of a table of examples are features.
    const Schema::Table* const described = data.target.schema.find("");
    const bool are_all_keys = described == nullptr || described->columns.size() != data.keys.size();
    const auto is_key = [&](std::size_t key) {
      return are_all_keys || described->columns[key].is_followed();
    };
    const std::vector<std::size_t> true_keys = filtered(indices(data.keys.size()), is_key);
    for (const ExampleNumber example : data.keys.empty() ? ExampleList() : data.examples) {
      Substitution keys;
      keys.match(data.target.head.value_or(Term()), engine.example(example));
      for (const std::size_t key : true_keys) key_values_[key].insert(keys.apply(data.keys[key].variable));
      if (true_keys.size() == 1 && !data.is_regression())
        class_of_key_[keys.apply(data.keys[true_keys[0]].variable)] = data.label_of(example);
    }
    for (const TypedVariable& key : data.keys)
      found_.key_types.push_back(
          key.type.is_ground() ? key.type : Term::atom("key" + std::to_string(found_.key_types.size() + 1)));
  }

  FactColumns read(const std::set<std::string>& hidden) {
    for (const PredicateSummary& predicate : engine_.predicates()) {
      const Term goal = most_general_goal(predicate.name, predicate.arity);
      const bool is_class = contains(data_.target.classes, Term::atom(predicate.name));
      if (predicate.facts > 0 && predicate.rules == 0 && !is_class && !hidden.contains(indicator_of(goal)))
        add_relation(sample(goal));
    }
    link_objects();
    link_properties_of_numbers();
    return std::move(found_);
  }

 private:
  Sample sample(const Term& goal) {
    Sample sample{goal, {}, std::vector<Values>(goal.arity())};
    const Term query = query_of(goal);
    for (const ExampleNumber example : sample_of(data_.examples, data_.target.head ? 1 : kModelsSampled)) {
      for (const Term& row :
           engine_.find_all(goal, query, example, kRowsSampled - sample.rows.size()).found) {
        sample.rows.push_back(row);
        for (std::size_t at = 0; at < row.arity(); ++at) sample.values[at].insert(row[at]);
      }
    }
    return sample;
  }

  // The first column that holds mostly values of this key, or most of its values.
  std::optional<std::size_t> column_of_key(const Sample& sample, const Relation& relation,
                                           std::size_t key) const {
    for (std::size_t at = 0; at < sample.values.size(); ++at) {
      const Values& values = sample.values[at];
      const bool is_free = relation.columns[at].role != Column::Role::Key;
      // Small integers are everywhere, so a later column of them is a key only if it has most keys.
      const bool needs_most = at > 0 && std::ranges::all_of(values, &Term::is_number);
      const std::size_t possible =
          needs_most ? key_values_[key].size() : std::min(values.size(), key_values_[key].size());
      if (is_free && 2 * shared_between(values, key_values_[key]) > possible) return at;
    }
    return std::nullopt;
  }

  // Whether a column repeats each example's class.
  bool states_class(const Sample& sample, const Relation& relation) const {
    const std::size_t key = index_of(relation.columns, Column::Role::Key, &Column::role);
    if (key == relation.columns.size() || class_of_key_.empty()) return false;
    for (std::size_t at = 0; at < relation.columns.size(); ++at) {
      const auto agrees = [&](const Term& row) {
        const auto known = class_of_key_.find(row[key]);
        return known == class_of_key_.end() || known->second == row[at];
      };
      if (at != key && std::ranges::all_of(sample.rows, agrees)) return true;
    }
    return false;
  }

  void add_relation(Sample sample) {
    Relation relation{sample.goal.name(), std::vector<Column>(sample.goal.arity())};
    for (std::size_t at = 0; at < relation.columns.size(); ++at) {
      const Values& values = sample.values[at];
      const bool numeric = !values.empty() && std::ranges::all_of(values, &Term::is_number);
      const std::size_t few = contains(values, Term::Kind::Float, &Term::kind) ? kFewNumbers : kFewSymbols;
      relation.columns[at] = {.type = Term::atom(fmt::format("{}_{}", relation.name, at + 1)),
                              .has_few_values = values.size() > 1 && values.size() <= few &&
                                                !contains(values, Term::Kind::Compound, &Term::kind),
                              .is_quantity = numeric && values.size() > 2};
    }
    for (std::size_t key = 0; key < data_.keys.size(); ++key) {
      if (const std::optional<std::size_t> at = column_of_key(sample, relation, key))
        relation.columns[*at] = {.role = Column::Role::Key, .type = found_.key_types[key], .key = key};
    }
    if (states_class(sample, relation)) return;
    has_row_per_key_.push_back(std::ranges::any_of(relation.columns, [&](const Column& column) {
      return column.role == Column::Role::Key &&
             sample.values[&column - relation.columns.data()].size() == sample.rows.size();
    }));
    found_.relations.push_back(std::move(relation));
    values_.push_back(std::move(sample.values));
  }

  struct Sampled {
    Column* column;
    const Values* values;
    std::size_t relation;
  };

  // The columns that are not keys.
  std::vector<Sampled> other_columns() {
    std::vector<Sampled> columns;
    for (std::size_t relation = 0; relation < values_.size(); ++relation) {
      for (std::size_t at = 0; at < values_[relation].size(); ++at) {
        Column& column = found_.relations[relation].columns[at];
        if (column.role != Column::Role::Key) columns.push_back({&column, &values_[relation][at], relation});
      }
    }
    return columns;
  }

  void link_objects() {
    const std::vector<Sampled> columns = other_columns();
    for (const Sampled& later : columns) {
      for (const Sampled& earlier : std::span(columns.data(), &later)) {
        // The columns of an example's only row are its features, however many values they share.
        const bool are_features = earlier.relation == later.relation && has_row_per_key_[later.relation];
        if (are_features || !are_alike(*earlier.values, *later.values)) continue;
        const Term merged = later.column->type;
        const Term kept = earlier.column->type;
        for (const Sampled& other : columns)
          other.column->type = other.column->type == merged ? kept : other.column->type;
        earlier.column->role = later.column->role = Column::Role::Object;
      }
    }
    std::unordered_map<Term, Term> names;
    for (const auto& [column, values, relation] : columns) {
      if (column->role != Column::Role::Object) continue;
      column->type = names.try_emplace(column->type, Term::atom(fmt::format("object{}", names.size() + 1)))
                         .first->second;
      // An object's name says nothing about it; but a few numbers that two columns share may be no names.
      column->has_few_values &= are_few_numbers(*values);
      column->is_quantity = false;
    }
  }

  // As in small(1). small(2).
  // These may be keys by chance, and are more likely about a column that has them all.
  void link_properties_of_numbers() {
    const std::vector<Sampled> columns = other_columns();
    for (std::size_t relation = 0; relation < values_.size(); ++relation) {
      if (values_[relation].size() != 1 || !are_few_numbers(values_[relation][0]) || !data_.target.head)
        continue;
      const Values& numbers = values_[relation][0];
      Column& property = found_.relations[relation].columns[0];
      const auto owner = std::ranges::find_if(columns, [&](const Sampled& other) {
        return other.column != &property && other.column->role == Column::Role::Object &&
               shared_between(numbers, *other.values) == numbers.size();
      });
      if (owner != columns.end() &&
          (property.role != Column::Role::Key || 2 * numbers.size() <= key_values_[property.key].size()))
        property = {.role = Column::Role::Object, .type = owner->column->type};
    }
  }

  Evaluator& engine_;
  const Dataset& data_;
  std::vector<Values> key_values_;
  std::unordered_map<Term, Term> class_of_key_;
  FactColumns found_;
  // By relation and column.
  std::vector<std::vector<Values>> values_;
  // By relation.
  std::vector<bool> has_row_per_key_;
};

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

}  // namespace

std::string modes_of_facts(const Problem& problem, std::set<std::string> hidden) {
  const Dataset& data = problem.data;
  for (const Schema::Table& table : data.target.schema.tables) {
    if (table.is_file_of_examples) hidden.insert(indicator_of(table.name, table.columns.size()));
  }
  const FactColumns facts = FactColumnReader(problem.engine, data).read(hidden);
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

}  // namespace hotpack::learn
