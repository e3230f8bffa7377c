// Between Python's values and terms: str is an atom, a list or tuple is a list, and numbers are numbers.
// All here need the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include "hotpack/hotpack.hpp"

namespace hotpack::python {

namespace py = pybind11;

// Raises TypeError for anything else but a Term.
Term to_term(py::handle value);
// Variables and other compounds stay Terms.
py::object from_term(const Term& term);
py::list from_terms(std::span<const Term> terms);

void bind_term(py::module_& module);

}  // namespace hotpack::python
