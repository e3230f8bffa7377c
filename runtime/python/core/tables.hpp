// Frames as the engine's tables. hotpack/frames.py takes them apart.
#pragma once

#include "runtime/python/core/shared_engine.hpp"
#include "runtime/python/core/values.hpp"

namespace hotpack::python {

// `table` is a frames.Table.
void add_table(SharedEngine& shared, py::handle table);
void set_examples(SharedEngine& shared, py::handle table, const std::string& label);
// From the text of Schema::fact_text.
void use_schema(SharedEngine& shared, const std::string& fact);

}  // namespace hotpack::python
