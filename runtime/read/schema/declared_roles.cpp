#include "runtime/read/schema/declared_roles.hpp"

#include <fmt/format.h>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/values/schema_toml.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {
namespace {

constexpr const char* kSchemaSays = "as the schema says";

DraftColumn& declared_column(const DraftTable& table, const DeclaredName& column) {
  if (DraftColumn* const found = table.find(column.name)) return *found;
  throw wam::SourceError(column.place, fmt::format("table {} has no column {}; it has {}", table.name(),
                                                   column.name, table.source->column_names()));
}

[[noreturn]] void refuse_declaration(const DraftColumn& column, const wam::Place& place,
                                     std::string_view fault) {
  throw wam::SourceError(place, fmt::format("{} {}", column.table->source->describe(*column.source), fault));
}

void give_declared_role(DraftColumn& column, Schema::Role role, const wam::Place& place) {
  const Profile& profile = column.profile;
  const bool is_key_of_table = role == Schema::Role::Key && !column.table->is_examples();
  if (column.role && column.role != role) refuse_declaration(column, place, "has two roles in this schema");
  if (is_key_of_table && !column.role && column.table->with_role(role) != nullptr)
    refuse_declaration(column, place, "would be a second key, and a table has one");
  if (is_key_of_table && profile.filled() > 0 && !profile.is_unique())
    refuse_declaration(column, place,
                       fmt::format("cannot be its key: {} rows have only {} different values",
                                   profile.filled(), profile.distinct()));
  const bool is_numeric = role == Schema::Role::Time || role == Schema::Role::Quantity;
  if (is_numeric && !profile.has_dates() &&
      profile.words > (role == Schema::Role::Time ? 0 : profile.numbers()))
    refuse_declaration(column, place, "holds text that is neither dates nor numbers");
  column.give(role, fmt::format("{}, {}",
                                std::array{"the key", "", "the time", "a number", "a category",
                                           "ignored"}[std::size_t(role)],
                                kSchemaSays));
}

void give_roles_of_section(DraftTable& table, const TableDeclaration& declared, const std::string& label) {
  for (const auto& [column, role] : declared.roles) {
    if (!table.is_examples() || plain_name(column.name) != plain_name(label))
      give_declared_role(declared_column(table, column), role, column.place);
  }
  for (const auto& [column, target] : declared.links) {
    if (DraftColumn& from = declared_column(table, column); from.role && !from.is_followed())
      refuse_declaration(from, column.place, "has two roles in this schema");
  }
  table.has_declared_time |= declared.time.has_value();
  if (!declared.time || (declared.time->name == "none" && table.find("none") == nullptr)) return;
  DraftColumn& time = declared_column(table, *declared.time);
  // A calendar's key is its time.
  if (time.role == Schema::Role::Key) time.role.reset();
  give_declared_role(time, Schema::Role::Time, declared.time->place);
}

// "table.column" may have points in either part.
DraftColumn* declared_target(Draft& draft, const DraftColumn& from, const DeclaredName& target) {
  const std::string& name = target.name;
  for (std::size_t point = name.find('.'); point != std::string::npos && draft.find(name) == nullptr;
       point = name.find('.', point + 1)) {
    if (const DraftTable* const table = draft.find(name.substr(0, point)))
      return &declared_column(*table, {name.substr(point + 1), target.place});
  }
  const DraftTable* const table = draft.find(name);
  if (table == nullptr) return nullptr;
  DraftColumn* found = table->with_role(Schema::Role::Key);
  if (found == nullptr && table != from.table) found = table->find(from.source->name);
  if (found == nullptr && table->columns.size() == 1) found = table->by_name.front();
  if (found == nullptr)
    refuse_declaration(
        from, target.place,
        fmt::format("links to {0}, which has no key; give it one, or link to \"{0}.COLUMN\"", name));
  return found;
}

// A database may declare keys to tables that it lacks.
void add_links_of_source(Draft& draft, const DraftTable& table) {
  for (const auto& [name, target] : table.source->links) {
    DraftColumn* const column = table.find(name);
    const DraftTable* const other = draft.find(target.table);
    DraftColumn* const key = other != nullptr ? other->find(target.column) : nullptr;
    if (column != nullptr && key != nullptr && (!column->role || column->is_followed()) &&
        (!key->role || key->is_followed()))
      column->link_to(*key, "as the database declares");
  }
}

}  // namespace

void require_tables(std::span<const TableDeclaration> declarations, std::vector<std::string> tables) {
  tables = sorted_distinct(std::move(tables));
  const std::string known = fmt::format("; the tables are {}", fmt::join(tables, ", "));
  // A schema may serve for work with examples and without.
  tables.push_back(examples_section(tables));
  const auto is_there = [&](const std::string& name, bool may_have_column) {
    return std::ranges::any_of(tables, [&](const std::string& table) {
      return plain_name(table) == plain_name(name) ||
             (may_have_column && folded(name).starts_with(folded(table) + '.'));
    });
  };
  for (const auto& [table, roles, time, links] : declarations) {
    if (!is_there(table.name, false))
      throw wam::SourceError(table.place, "there is no table " + table.name + known);
    for (const auto& [column, target] : links) {
      if (!is_there(target, true))
        throw wam::SourceError(column.place,
                               fmt::format("column {} of table {} links to {}, and there is no such table{}",
                                           column.name, table.name, target, known));
    }
  }
}

void give_declared_roles(Draft& draft, const Declarations& declarations) {
  for (const TableDeclaration& declared : declarations.tables) {
    DraftTable* const table = draft.find(declared.table.name);
    if (table == nullptr) continue;
    // The section of a file of examples as a table says only that it gives no test.
    const bool is_alias = table->is_examples() && declared.table.name != draft.examples_section;
    if (is_alias && declared.roles.size() > table->columns.size()) continue;
    give_roles_of_section(*table, declared, declarations.label);
  }
  for (const DraftTable& table : draft.tables) {
    DraftColumn* const key = table.source->key.empty() ? nullptr : table.find(table.source->key);
    if (key != nullptr && !key->role && !key->profile.has_dates() &&
        table.with_role(Schema::Role::Key) == nullptr)
      key->give(Schema::Role::Key, "the key, as the database declares");
  }
}

void add_declared_links(Draft& draft, const Declarations& declarations) {
  for (const TableDeclaration& declared : declarations.tables) {
    const DraftTable* const table = draft.find(declared.table.name);
    for (const auto& [column, target] : table != nullptr ? declared.links : decltype(declared.links)()) {
      DraftColumn& from = declared_column(*table, column);
      if (DraftColumn* const key = declared_target(draft, from, {target, column.place}))
        from.link_to(*key, kSchemaSays);
    }
  }
  for (const DraftTable& table : draft.tables) add_links_of_source(draft, table);
}

}  // namespace hotpack::runtime
