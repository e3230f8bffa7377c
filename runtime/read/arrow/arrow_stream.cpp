#include "runtime/read/arrow/arrow_stream.hpp"

#include <absl/cleanup/cleanup.h>
#include <dlfcn.h>
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cfjit/backend/backend_loader.hpp"
#include "runtime/base/files/files.hpp"
#include "runtime/read/arrow/arrow_cells.hpp"
#include "runtime/read/parquet/entry_point.hpp"
#include "runtime/read/tables/column_types.hpp"

namespace hotpack::runtime::arrow {
namespace {

template <typename Held>
auto release_at_end(Held& held) {
  return absl::Cleanup([&held] {
    if (held.release != nullptr) held.release(&held);
  });
}

[[noreturn]] void refuse_table(const Table& table, std::string_view why) {
  throw wam::SourceError({table.file, {}}, fmt::format("cannot read table {}: {}", table.name, why));
}

// pandas writes its index last, or if that is a range only says so. One that has a name comes first here, as
// in a frame.
void restore_pandas_index(std::string_view metadata, Table& table) {
  const nlohmann::json about = nlohmann::json::parse(metadata, nullptr, false);
  if (!about.is_object() || !about.contains("index_columns")) return;
  std::ptrdiff_t place = 0;
  for (const nlohmann::json& index : about["index_columns"]) {
    if (index.is_string()) {
      const auto column = std::ranges::find(table.columns.begin() + place, table.columns.end(),
                                            index.get<std::string>(), &Column::name);
      if (column == table.columns.end()) continue;
      const bool is_unnamed = column->name.starts_with("__index_level_");
      // Dates say when a row is known, with a name or without.
      if (is_unnamed) column->name = "index";
      is_unnamed && !column->holds_dates ? table.columns.erase(column)
                                         : std::rotate(table.columns.begin() + place++, column, column + 1);
      continue;
    }
    const auto is_whole = [&](const char* key) {
      return index.contains(key) && index[key].is_number_integer();
    };
    if (!index.contains("name") || !index["name"].is_string() || !is_whole("start") || !is_whole("step"))
      continue;
    ColumnBuilder range(table, index["name"]);
    for (std::uint64_t row = 0; row < table.row_count(); ++row)
      range.add_integer(static_cast<std::int64_t>(index["start"].get<std::uint64_t>() +
                                                  (row * index["step"].get<std::uint64_t>())));
    table.columns.insert(table.columns.begin() + place++, std::move(range.column()));
  }
}

}  // namespace

void read_stream(ArrowArrayStream& stream, Table& table, const Reading& reading) {
  const auto release_stream = release_at_end(stream);
  const auto check = [&](int failure) {
    if (failure == 0) return;
    const char* const why = stream.get_last_error(&stream);
    refuse_table(table, why != nullptr ? why : std::generic_category().message(failure));
  };
  ArrowSchema schema{};
  check(stream.get_schema(&stream, &schema));
  const auto release_schema = release_at_end(schema);
  // A series is a table of one column.
  const bool is_series = std::string_view(schema.format) != "+s";
  const std::int64_t width = is_series ? 1 : schema.n_children;
  check_width(table, static_cast<std::size_t>(width));
  struct Field {
    std::int64_t place;
    CellReader read;
    ColumnBuilder column;
  };
  std::vector<Field> fields;
  for (std::int64_t place = 0; place < width; ++place) {
    const ArrowSchema& type = is_series ? schema : *schema.children[place];
    Field field{place, cell_reader_for(type), {table, type.name != nullptr ? type.name : ""}};
    field.column.column().holds_dates = is_date_type(type);
    field.read ? fields.push_back(std::move(field))
               : warn_of_left_out(table, field.column.column(), reading.warn);
  }
  for (;;) {
    reading.check_cancelled();
    ArrowArray batch{};
    check(stream.get_next(&stream, &batch));
    if (batch.release == nullptr) break;
    const auto release_batch = release_at_end(batch);
    for (auto& [place, read, column] : fields)
      read(is_series ? batch : *batch.children[place], is_series ? 0 : batch.offset, batch.length, column);
  }
  for (Field& field : fields) table.columns.push_back(std::move(field.column.column()));
  restore_pandas_index(metadata_of(schema, "pandas"), table);
}

Table read_parquet(const std::filesystem::path& file, const Reading& reading) {
  Table table{stem_of(file), file};
  void* const module = dlopen((cfjit::library_folder() / parquet::kModuleName).c_str(),
                              RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
  void* const entry = module != nullptr ? dlsym(module, parquet::kEntryPoint) : nullptr;
  if (entry == nullptr) {
    const char* const why = dlerror();  // NOLINT(concurrency-mt-unsafe): per thread in glibc
    refuse_table(table,
                 fmt::format("Parquet needs {} and Arrow's libraries ({})", parquet::kModuleName, why));
  }
  ArrowArrayStream stream{};
  if (std::string failure; !reinterpret_cast<parquet::Open>(entry)(file.c_str(), &stream, &failure))
    refuse_table(table, failure);
  read_stream(stream, table, reading);
  read_spellings(table, 0, reading.warn);
  return table;
}

}  // namespace hotpack::runtime::arrow
