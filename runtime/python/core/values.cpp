#include "runtime/python/core/values.hpp"

namespace hotpack::python {
namespace {

std::vector<Term> to_terms(const py::handle values) {
  const Nesting nesting;
  std::vector<Term> terms;
  for (const py::handle value : values) terms.push_back(to_term(value));
  return terms;
}

Term integer_term(const py::int_& value) {
  int overflow = 0;
  const std::int64_t small = PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
  return overflow == 0 ? Term::integer(small) : Term::integer(std::string(py::str(py::handle(value))));
}

Term parse_term(std::string_view text, std::string_view dialect) {
  Options options;
  set_option(options, "dialect", dialect);
  return Term::parse(text, options.dialect);
}

py::str represent(const Term& term) {
  const std::string text = term.text();
  const bool has_strings =
      text.find('"') != std::string::npos && Term::parse(text) != Term::parse(text, Dialect::Swi);
  return py::str(has_strings ? "Term.parse({!r}, 'swi')" : "Term.parse({!r})").format(text);
}

}  // namespace

Term to_term(py::handle value) {
  if (py::isinstance<py::str>(value)) return Term::atom(py::reinterpret_borrow<py::str>(value));
  if (py::isinstance<py::bool_>(value)) return Term::atom(value.cast<bool>() ? "true" : "false");
  if (py::isinstance<py::int_>(value)) return integer_term(py::reinterpret_borrow<py::int_>(value));
  if (py::isinstance<py::float_>(value)) return Term::floating(value.cast<double>());
  if (py::isinstance<Term>(value)) return value.cast<Term>();
  if (py::isinstance<py::list>(value) || py::isinstance<py::tuple>(value)) return Term::list(to_terms(value));
  // NumPy's scalars and arrays.
  if (const Nesting nesting; py::hasattr(value, "tolist")) return to_term(value.attr("tolist")());
  throw py::type_error("expected a str, a number, a list or a Term, found " + std::string(py::repr(value)));
}

py::object from_term(const Term& term) {
  if (const std::optional<std::int64_t> small = term.as_integer()) return py::int_(*small);
  if (term.kind() == Term::Kind::Integer) return py::int_(py::str(term.digits()));
  if (const std::optional<double> number = term.as_double()) return py::float_(*number);
  if (const std::optional<std::vector<Term>> items = term.as_list()) return from_terms(*items);
  return term.kind() == Term::Kind::Atom ? py::str(term.name()) : py::cast(term);
}

py::list from_terms(std::span<const Term> terms) {
  const Nesting nesting;
  py::list values;
  for (const Term& term : terms) values.append(from_term(term));
  return values;
}

void bind_term(py::module_& module) {
  py::class_<Term>(module, "Term", "A Prolog term: Term('bond', 'm1', 1, Term.variable('X')).")
      .def(py::init([](const std::string& name, const py::args& arguments) {
        return Term::compound(name, to_terms(arguments));
      }))
      .def_static("variable", &Term::variable, py::arg("name") = "_")
      .def_static("of", [](py::handle value) { return to_term(value); })
      .def_static("string", &Term::string, py::arg("text"))
      .def_static("parse", parse_term, py::arg("text"), py::arg("dialect") = "iso")
      .def_static(
          "clause",
          [](py::handle head, const py::args& goals) { return Term::clause(to_term(head), to_terms(goals)); })
      .def_property_readonly("name", &Term::name)
      .def_property_readonly("arguments",
                             [](const Term& term) { return py::tuple(from_terms(term.arguments())); })
      .def_property_readonly("is_variable", &Term::is_variable)
      .def_property_readonly("is_string", &Term::is_string)
      .def(
          "__eq__", [](const Term& term, const Term& other) { return term == other; }, py::is_operator())
      .def("__hash__", &Term::hash)
      .def("__str__", &Term::text)
      .def("__repr__", represent)
      .def(py::pickle([](const Term& term) { return term.text(); },
                      [](const std::string& text) { return Term::parse(text, Dialect::Swi); }));
}

}  // namespace hotpack::python
