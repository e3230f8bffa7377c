#include "runtime/read/facts/merged_tables.hpp"

#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/tables/column_types.hpp"

namespace hotpack::runtime {

Table merged_table(std::span<const TablePart> parts) {
  Table merged = *parts.front().table;
  if (const std::optional<std::size_t> label = parts.front().label)
    merged.columns.erase(merged.columns.begin() + static_cast<std::ptrdiff_t>(*label));
  if (!merged.has_names()) merged.settle_names();
  for (const auto& [table, label] : parts.subspan(1)) {
    std::vector<const Column*> by_place;
    std::vector<const Column*> by_name;
    for (std::size_t place = 0; place < table->columns.size(); ++place) {
      if (place != label) by_place.push_back(&table->columns[place]);
    }
    by_name.reserve(merged.columns.size());
    for (const Column& column : merged.columns)
      by_name.push_back(table->has_names() ? table->find(column.name) : nullptr);
    if (std::ranges::count(by_name, nullptr) == 0) {
      merged.append(by_name);
    } else if (by_place.size() == merged.columns.size()) {
      merged.append(by_place);
    }
  }
  return merged;
}

TableOfTerms::TableOfTerms(const wam::Database& database, std::string name, std::size_t arity)
    : database_(database),
      table_{.name = std::move(name), .file = '<' + table_.name + '>', .header = Table::Header::Absent} {
  while (columns_.size() < arity) columns_.emplace_back(table_, "");
}

void TableOfTerms::add(std::span<const gc::Cell> arguments) {
  for (std::size_t at = 0; at < columns_.size(); ++at) {
    const gc::Cell value = arguments[at];
    if (value.is_int()) {
      columns_[at].add_integer(value.as_int());
    } else if (value.is_atom() && value != wam::atoms::kNil) {
      columns_[at].add_text(database_.atom_table().name(value).substr(0, kMaxCellBytes));
    } else {
      columns_[at].add_term(to_public(value, database_.atom_table()));
    }
  }
}

Table TableOfTerms::finish() {
  for (ColumnBuilder& column : columns_) table_.columns.push_back(std::move(column.column()));
  read_spellings(table_, 0, [](const std::string& /*warning*/) {});
  return std::move(table_);
}

}  // namespace hotpack::runtime
