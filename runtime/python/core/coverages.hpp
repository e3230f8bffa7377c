// Coverages for Python, which reads their bits where they are. All here need the GIL.
#pragma once

#include "runtime/python/core/values.hpp"

namespace hotpack::python {

// The answers of a coverage of one query.
struct Row {
  Coverage coverage;
};

// The arguments of Python's Coverage.
py::tuple parts_of(const Coverage& coverage);
const char* name_of(Undecided::Cause cause);

// For None, an ExampleSet, or any numbers.
std::optional<ExampleSet> example_set_of(py::handle examples);

void bind_answers(py::module_& module);

}  // namespace hotpack::python
