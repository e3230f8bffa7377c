// A schema as a value, and as the Prolog fact that docs/tables.md describes.
#include "hotpack/schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace hotpack {
namespace {

// In the order of the values.
constexpr std::array<std::string_view, 7> kColumnTypeNames{"term", "integer", "float", "number",
                                                           "date", "boolean", "atom"};
constexpr std::array<std::string_view, 6> kColumnRoleNames{"key",      "link",     "time",
                                                           "quantity", "category", "ignored"};

std::string name_text(const std::string& name) { return Term::atom(name).argument_text(); }

std::string columns_text(const Schema::Table& table) {
  std::vector<std::string> columns;
  for (const Schema::Column& column : table.columns) {
    std::string link;
    if (column.link)
      link = column.link->table.empty()
                 ? fmt::format(", to({})", name_text(column.link->column))
                 : fmt::format(", to({}, {})", name_text(column.link->table), name_text(column.link->column));
    const std::string truth = column.truth ? fmt::format(", truth({}, {})", name_text(column.truth->of_true),
                                                         name_text(column.truth->of_false))
                                           : "";
    columns.push_back(
        fmt::format("{}({}, {}{}{}{}{})", table.has_names ? Term::atom(column.name).text() : "''",
                    kColumnTypeNames[std::size_t(column.type)], kColumnRoleNames[std::size_t(column.role)],
                    link, truth, column.has_gaps ? ", gaps" : "", column.is_needed ? ", needed" : ""));
  }
  return fmt::format("[{}]", fmt::join(columns, ", "));
}

class SchemaFactReader {
 public:
  explicit SchemaFactReader(const Place& place) : place_(place) {}

  Schema read(const Term& list) {
    Schema schema{.is_applied = true};
    for (const Term& item : items(list)) {
      if (item.is("table", 2)) {
        schema.tables.push_back(table(item[0], item[1]));
      } else if (item.is("examples", 3)) {
        schema.examples = table(item[0], item[2]);
        schema.label = name(item[1]);
      } else {
        require(item.is("as_written", 0),
                "table(Name, Columns), examples(Name, Label, Columns) or as_written", item);
        schema.is_applied = false;
      }
    }
    return schema;
  }

 private:
  void require(bool holds, std::string_view what, const Term& found) const {
    if (!holds)
      throw InputError(place_, fmt::format("in this schema, expected {}, found {}", what, found.text()));
  }

  std::vector<Term> items(const Term& term) const {
    const std::optional<std::vector<Term>> list = term.as_list();
    require(list.has_value(), "a list", term);
    return list.value_or(std::vector<Term>());
  }

  std::string name(const Term& term) const {
    require(term.kind() == Term::Kind::Atom, "a name", term);
    return term.name();
  }

  std::size_t choice(const Term& term, std::span<const std::string_view> names) const {
    const auto found = std::ranges::find(names, name(term));
    require(found != names.end(), fmt::format("one of {}", fmt::join(names, ", ")), term);
    return static_cast<std::size_t>(found - names.begin());
  }

  Schema::Table table(const Term& named, const Term& columns) const {
    Schema::Table table{name(named)};
    for (const Term& item : items(columns)) {
      require(item.arity() >= 2, "a column such as kg(float, quantity)", item);
      table.has_names = !item.name().empty();
      Schema::Column& column = table.columns.emplace_back(Schema::Column{
          table.has_names ? item.name() : std::to_string(table.columns.size() + 1),
          Schema::Type(choice(item[0], kColumnTypeNames)), Schema::Role(choice(item[1], kColumnRoleNames))});
      for (const Term& property : item.arguments().subspan(2)) add_property(column, property);
    }
    return table;
  }

  void add_property(Schema::Column& column, const Term& property) const {
    if (property.is("to", 1) || property.is("to", 2)) {
      column.link = {property.arity() == 2 ? name(property[0]) : "", name(property.arguments().back())};
    } else if (property.is("truth", 2)) {
      column.truth = {name(property[0]), name(property[1])};
    } else {
      require(property.is("gaps", 0) || property.is("needed", 0),
              "to(Table, Column), truth(Yes, No), gaps or needed", property);
      (property.is("gaps", 0) ? column.has_gaps : column.is_needed) = true;
    }
  }

  const Place& place_;
};

template <typename Value, typename Member>
std::optional<std::size_t> place_among(const std::vector<Schema::Column>& columns, Value value,
                                       Member member) {
  const auto found = std::ranges::find(columns, value, member);
  return found != columns.end() ? std::optional<std::size_t>(found - columns.begin()) : std::nullopt;
}

}  // namespace

std::optional<std::size_t> Schema::Table::place_of(Role role) const {
  return place_among(columns, role, &Column::role);
}

std::optional<std::size_t> Schema::Table::place_of(std::string_view column) const {
  return place_among(columns, column, &Column::name);
}

const Schema::Table* Schema::find(std::string_view table) const {
  if (table.empty()) return examples ? &*examples : nullptr;
  const auto found = std::ranges::find(tables, table, &Table::name);
  return found != tables.end() ? &*found : nullptr;
}

Schema::Reference Schema::home_of(Reference column) const {
  // Links that go round in a circle, as an edited schema's may, end where they would come back.
  for (std::vector<Reference> passed; std::ranges::count(passed, column) == 0;) {
    passed.push_back(column);
    const Table* const table = find(column.table);
    const std::optional<std::size_t> place = table != nullptr ? table->place_of(column.column) : std::nullopt;
    if (place) column = table->columns[*place].link.value_or(column);
  }
  return column;
}

Schema Schema::with_all_needed() const {
  Schema schema = *this;
  const auto need = [](Table& table) {
    for (Column& column : table.columns) column.is_needed = column.role != Role::Ignored;
  };
  std::ranges::for_each(schema.tables, need);
  if (schema.examples) need(*schema.examples);
  return schema;
}

std::string Schema::fact_text() const {
  std::vector<std::string> items;
  if (!is_applied) items.emplace_back("as_written");
  if (examples)
    items.push_back(fmt::format("examples({}, {}, {})", name_text(examples->name), name_text(label),
                                columns_text(*examples)));
  for (const Table& table : tables)
    items.push_back(fmt::format("table({}, {})", name_text(table.name), columns_text(table)));
  return fmt::format("hotpack_schema([\n    {}]).\n", fmt::join(items, ",\n    "));
}

Schema Schema::from_fact(const SourceTerm& fact) { return SchemaFactReader(fact.place).read(fact.term[0]); }

}  // namespace hotpack
