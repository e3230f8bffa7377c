#include "runtime/read/schema/derivation.hpp"

#include "runtime/base/values/schema_toml.hpp"
#include "runtime/read/schema/example_keys.hpp"
#include "runtime/read/schema/link_advice.hpp"
#include "runtime/read/schema/links.hpp"
#include "runtime/read/schema/times.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {
namespace {

void fill_draft(Draft& draft, const SchemaSources& sources) {
  std::vector<std::pair<const Table*, DraftTable::Kind>> tables;
  std::vector<std::string> names;
  for (const Table* const table : sources.tables) {
    names.push_back(table->name);
    if (std::ranges::count(sources.files_of_examples, table) > 0 && sources.examples != nullptr) {
      draft.aliases_of_examples.push_back(table->name);
    } else {
      tables.emplace_back(table, DraftTable::Kind::Data);
    }
  }
  for (const Table* const table : sources.facts)
    names.push_back(table->name), tables.emplace_back(table, DraftTable::Kind::Facts);
  std::ranges::stable_sort(tables, {}, [](const auto& entry) { return plain_name(entry.first->name); });
  for (const auto& [table, kind] : tables) draft.add(*table, kind);
  if (sources.examples != nullptr) draft.add(*sources.examples, DraftTable::Kind::Examples);
  draft.examples_section = examples_section(names);
}

Schema::Table finished(const DraftTable& table) {
  Schema::Table made{table.name(), {}, table.source->has_names()};
  for (const DraftColumn& column : table.columns) {
    Schema::Column& added =
        made.columns.emplace_back(Schema::Column{.name = column.source->name,
                                                 .type = column.type,
                                                 .role = column.role.value_or(Schema::Role::Ignored),
                                                 .has_gaps = column.profile.filled() < column.profile.rows,
                                                 .reason = column.reason,
                                                 .truth = column.truth,
                                                 .repeats_labels = column.repeats_labels});
    if (column.link != nullptr)
      added.link = {column.link->table->is_examples() ? "" : column.link->table->name(),
                    column.link->source->name};
  }
  return made;
}

// Its keys still join those of the examples.
Schema::Table as_file_of_examples(const Table& table, const Schema& schema) {
  Schema::Table made{table.name, {}, table.has_names(), "a file of examples, so it gives no test", true};
  for (const Column& column : table.columns) {
    const std::optional<std::size_t> own =
        schema.examples ? schema.examples->place_of(column.name) : std::nullopt;
    made.columns.push_back({column.name, own ? schema.examples->columns[*own].type
                                             : type_as_read(column, Profile(column), schema.is_applied)});
  }
  return made;
}

}  // namespace

Schema derive_schema(const SchemaSources& sources, const Warn& warn) {
  const bool is_for_language = sources.application == Application::Learning;
  Draft draft;
  fill_draft(draft, sources);
  give_declared_roles(draft, sources.declarations);
  ignore_unnamed_indexes(draft);
  find_moment(draft, sources.moment, is_for_language);
  find_named_keys(draft);
  add_declared_links(draft, sources.declarations);
  // Facts without names are left as they are, unless they lie beside some that have.
  if (is_for_language || std::ranges::any_of(sources.tables, &Table::has_names)) find_links(draft);
  if (draft.examples != nullptr) find_unlinked_keys(*draft.examples);
  find_times(draft, is_for_language);
  find_attributes(draft);
  find_types(draft, sources.application);
  if (sources.labels != nullptr && draft.examples != nullptr)
    ignore_label_copies(draft, *sources.labels, warn);

  Schema schema{.label = sources.declarations.label, .is_applied = sources.application != Application::None};
  const std::vector<const DraftTable*> reached = draft.reached();
  for (const DraftTable& table : draft.tables) {
    Schema::Table& made = table.is_examples() ? schema.examples.emplace(finished(table))
                                              : schema.tables.emplace_back(finished(table));
    if (is_for_language && !reached.empty() && std::ranges::count(reached, &table) == 0)
      made.remark = advice_on_linking(draft, table);
  }
  for (const Table* const table :
       sources.examples != nullptr ? sources.files_of_examples : std::vector<const Table*>())
    schema.tables.push_back(as_file_of_examples(*table, schema));
  return schema;
}

}  // namespace hotpack::runtime
