// The part of Loader that loads tables.
#include <absl/cleanup/cleanup.h>

#include "runtime/base/files/files.hpp"
#include "runtime/base/values/stored_terms.hpp"
#include "runtime/read/loader/loader.hpp"
#include "runtime/read/sources/table_sources.hpp"

namespace hotpack::runtime {

void Loader::load_tables(const std::filesystem::path& path, const std::optional<wam::Place>& asked_at) {
  std::vector<Table> tables = read_table_file(path, asked_at, options_, false, reading_);
  files_.start_reading(identity_of(path));
  const absl::Cleanup finish = [this] { files_.finish_reading(); };
  for (Table& table : tables) add_table(std::move(table), identity_of(path));
}

void Loader::add_table(const TableData& data) { add_table(read_table_data(data, reading_), {}); }

void Loader::add_table(Table table, const std::filesystem::path& identity) {
  require_utf8(table.name);
  const Cell functor = Cell::functor(database_.atoms().intern(table.name), table.columns.size());
  examples_settled_ = false;
  tables_.add(std::move(table), identity);
  files_.note_clause(functor);
  carried_.give_way_to(functor);
}

std::vector<Example> Loader::examples_in(const std::filesystem::path& path, bool held_out) {
  if (!is_table_file(path)) return examples_in(open_source(path, options_.encoding));
  std::vector<Table> tables = read_table_file(path, std::nullopt, options_, true, reading_);
  std::vector<Example> examples;
  if (!tables.empty() && tables.front().name != tables.back().name)
    throw wam::SourceError({path, {}}, "a file of examples must hold one table, and this has several");
  for (Table& table : tables)
    std::ranges::copy(tables_.add_examples(std::move(table), identity_of(path), held_out),
                      std::back_inserter(examples));
  return examples;
}

void Loader::set_examples(const TableData& data, const std::string& label) {
  Table table = read_table_data(data, reading_);
  tables_.forget_examples();
  examples_.add(tables_.add_examples(std::move(table), {}, false, label));
}

void Loader::settle_tables(bool has_all_tables) {
  if (tables_.is_settled()) return;
  if (tables_.lacks_facts()) prover_.commit();
  tables_.settle(has_all_tables);
}

}  // namespace hotpack::runtime
