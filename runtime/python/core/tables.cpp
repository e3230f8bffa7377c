#include "runtime/python/core/tables.hpp"

#include <pybind11/stl.h>

namespace hotpack::python {
namespace {

template <typename Number>
std::vector<Number> numbers_in(py::handle array) {
  const py::buffer_info buffer = py::reinterpret_borrow<py::buffer>(array).request();
  const auto* const first = static_cast<const Number*>(buffer.ptr);
  return {first, first + buffer.size};
}

TableColumn column_of(py::handle given) {
  TableColumn column{given.attr("name").cast<std::string>(), {}, {}, given.attr("holds_dates").cast<bool>()};
  const py::object values = given.attr("values");
  if (py::isinstance<py::list>(values)) {
    std::vector<Term>& terms = column.values.emplace<std::vector<Term>>();
    for (const py::handle value : values) terms.push_back(to_term(value));
  } else if (values.attr("dtype").attr("kind").cast<std::string>() == "f") {
    column.values = numbers_in<double>(values);
  } else {
    column.values = numbers_in<std::int64_t>(values);
  }
  if (const py::object rows = given.attr("rows"); !rows.is_none())
    column.rows = numbers_in<std::int32_t>(rows);
  return column;
}

// A stream lives in its capsule, which `table` keeps.
TableData table_of(py::handle table) {
  TableData data{table.attr("name").cast<std::string>(), {}, table.attr("key").cast<std::string>()};
  const py::object columns = table.attr("columns");
  if (py::isinstance<py::list>(columns)) {
    for (const py::handle column : columns)
      std::get<std::vector<TableColumn>>(data.columns).push_back(column_of(column));
  } else if (void* const stream = PyCapsule_GetPointer(columns.ptr(), "arrow_array_stream")) {
    data.columns = static_cast<ArrowArrayStream*>(stream);
  } else {
    throw py::error_already_set();
  }
  for (const auto& [column, other, key] : table.attr("links").cast<std::vector<std::array<std::string, 3>>>())
    data.links.push_back({column, {other, key}});
  if (const py::object missing = table.attr("missing"); !missing.is_none()) data.missing = to_term(missing);
  return data;
}

}  // namespace

void add_table(SharedEngine& shared, py::handle table) {
  shared.use([data = table_of(table)](Engine& engine) { engine.add_table(data); });
}

void set_examples(SharedEngine& shared, py::handle table, const std::string& label) {
  shared.use([&, data = table_of(table)](Engine& engine) { engine.set_examples(data, label); });
}

void use_schema(SharedEngine& shared, const std::string& fact) {
  shared.use(
      [&](Engine& engine) { engine.use_schema(Schema::from_fact({Term::parse(fact), {"<schema>"}})); });
}

}  // namespace hotpack::python
