#include "runtime/python/core/subsumption.hpp"

#include <pybind11/stl.h>

#include "runtime/python/core/sources.hpp"

namespace hotpack::python {

// Most calls take less time than giving up the GIL would, so none does.
void bind_subsumption(py::module_& module) {
  constexpr Sources::Role kClause = Sources::Role::Clause;
  module.def(
      "subsumes",
      [](py::handle general, py::handle specific) {
        return subsumes(Sources(general, kClause).only(), Sources(specific, kClause).only());
      },
      py::arg("general"), py::arg("specific"),
      "Whether some values for the variables of `general` make its head that of `specific`, and its goals "
      "some of those.");
  module.def(
      "redundant_goals", [](py::handle clause) { return redundant_goals(Sources(clause, kClause).only()); },
      py::arg("clause"),
      "The places in the body, from 0, of goals that can all go without changing what the clause means.");
  module.def("reduce_clause",
             [](py::handle clause) { return reduce_clause(Sources(clause, kClause).only()); });
  py::class_<ClausePack>(module, "ClausePack", "Clauses that are tried on another all at once.")
      .def(py::init([](const py::iterable& clauses) {
             if (py::isinstance<py::str>(clauses))
               throw py::type_error("expected a collection of clauses, found a str");
             ClausePack pack;
             for (const py::handle clause : clauses) pack.add(Sources(clause, kClause).only());
             return pack;
           }),
           py::arg("clauses") = py::tuple())
      .def(
          "add",
          [](ClausePack& pack, py::handle clause) { return pack.add(Sources(clause, kClause).only()); },
          py::arg("clause"), "Returns the clause's place, counted from 0.")
      .def(
          "subsuming",
          [](const ClausePack& pack, py::handle specific) {
            return pack.subsuming(Sources(specific, kClause).only());
          },
          py::arg("specific"), "The places of those that subsume the clause, ascending.")
      .def("__len__", &ClausePack::size);
}

}  // namespace hotpack::python
