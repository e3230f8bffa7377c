#include "runtime/read/schema/draft.hpp"

#include <set>

#include "runtime/base/collections/ranges.hpp"
#include "runtime/base/values/schema_toml.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {

DraftColumn::DraftColumn(DraftTable& owner, const Column& column)
    : table(&owner),
      source(&column),
      profile(column),
      name(owner.source->has_names() ? plain_name(column.name) : "") {}

bool DraftColumn::has_identifier_name() const { return !name.empty() && is_name_of_identifier(source->name); }

std::string DraftColumn::full_name() const {
  return (table->is_examples() ? "the examples' " : table->name() + '.') + source->name;
}

void DraftColumn::give(Schema::Role its_role, std::string why) {
  role = its_role;
  reason = std::move(why);
}

void DraftColumn::link_to(DraftColumn& target, const std::string& why) {
  if (link != nullptr || &target.home() == this) return;
  link = &target;
  reason += (reason.empty() ? "" : "; ") + ("links to " + target.full_name() + ", " + why);
  for (DraftColumn* const end : {this, &target}) {
    if (end->role) continue;
    end->role = end->table->is_examples() ? Schema::Role::Key : Schema::Role::Link;
    if (end == &target) target.reason = "followed, since " + full_name() + " links to it";
  }
}

DraftColumn* DraftTable::find(std::string_view column) const {
  const auto found = std::ranges::find(by_name, source->find(column), &DraftColumn::source);
  return found != by_name.end() ? *found : nullptr;
}

DraftColumn* DraftTable::with_role(Schema::Role role) const {
  const auto found = std::ranges::find(by_name, role, &DraftColumn::role);
  return found != by_name.end() ? *found : nullptr;
}

DraftTable& Draft::add(const Table& source, DraftTable::Kind kind) {
  DraftTable& table = tables.emplace_back(DraftTable{&source, kind});
  for (const Column& column : source.columns)
    table.by_name.push_back(&table.columns.emplace_back(table, column));
  std::ranges::stable_sort(table.by_name, {}, &DraftColumn::name);
  if (table.is_examples()) examples = &table;
  return table;
}

DraftTable* Draft::find(std::string_view table) {
  if (table == examples_section || std::ranges::count(aliases_of_examples, table) > 0) return examples;
  for (const bool is_exact : {true, false}) {
    for (DraftTable& each : tables) {
      if (!each.is_examples() &&
          (is_exact ? each.name() == table : plain_name(each.name()) == plain_name(table)))
        return &each;
    }
  }
  return nullptr;
}

std::string Draft::section_of(const DraftTable& table) const {
  return '[' + toml_key(table.is_examples() ? examples_section : table.name()) + ']';
}

std::vector<DraftColumn*> Draft::data_columns() {
  std::vector<DraftColumn*> columns;
  for (const DraftTable& table : tables) {
    if (!table.is_examples()) append(columns, table.by_name);
  }
  return columns;
}

std::vector<const DraftTable*> Draft::reached() {
  if (examples == nullptr) return {};
  std::vector<const DraftTable*> found{examples};
  const std::vector<DraftColumn*> columns = data_columns();
  std::set<const DraftColumn*> homes;
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (DraftColumn* const column : found[next]->by_name) homes.insert(&column->home());
    for (DraftColumn* const column : columns) {
      if (homes.contains(&column->home()) && std::ranges::count(found, column->table) == 0)
        found.push_back(column->table);
    }
  }
  return found;
}

}  // namespace hotpack::runtime
