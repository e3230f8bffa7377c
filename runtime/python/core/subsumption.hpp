// Theta-subsumption for Python.
#pragma once

#include "runtime/python/core/values.hpp"

namespace hotpack::python {

void bind_subsumption(py::module_& module);

}  // namespace hotpack::python
