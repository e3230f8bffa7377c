// Triples, mined rules and models of links, for hotpack._core.
#pragma once

#include "runtime/python/core/shared_engine.hpp"

namespace hotpack::python {

// As functions whose first argument is an engine.
void bind_graphs(py::module_& module);

}  // namespace hotpack::python
