// Between Python's values and terms: str is an atom, a list or tuple is a list, and numbers are numbers.
// All here need the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include "hotpack/hotpack.hpp"

namespace hotpack::python {

namespace py = pybind11;

// Lists within lists are held to Python's recursion limit.
class Nesting {
 public:
  Nesting() {
    if (Py_EnterRecursiveCall(" while converting a term") != 0) throw py::error_already_set();
  }
  ~Nesting() { Py_LeaveRecursiveCall(); }
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
};

// Raises TypeError for anything else but a Term.
Term to_term(py::handle value);
// Variables and other compounds stay Terms.
py::object from_term(const Term& term);
py::list from_terms(std::span<const Term> terms);

void bind_term(py::module_& module);

}  // namespace hotpack::python
