#include "runtime/python/core/coverages.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace hotpack::python {
namespace {

using Bytes = std::span<const std::byte>;

// Keeps a coverage alive for as long as Python looks at some of its bytes.
struct Lender {
  Coverage coverage;
  Bytes bytes;
};

py::buffer_info buffer_of(Bytes bytes) {
  // An empty buffer needs an address too.
  return {bytes.empty() ? reinterpret_cast<const std::uint8_t*>("")
                        : reinterpret_cast<const std::uint8_t*>(bytes.data()),
          std::ssize(bytes)};
}

py::bytes copy_of(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

py::object lend(const Coverage& coverage, Bytes bytes) {
  // So few take less time to copy than to lend.
  constexpr std::size_t kFewBytes = 512;
  if (bytes.size() <= kFewBytes) return copy_of(bytes);
  return py::memoryview(py::cast(Lender{coverage, bytes}));
}

Bytes bytes_of(const Row& row) {
  return std::as_bytes(row.coverage.all_bits()).first((row.coverage.examples().size() + 7) / 8);
}

void add_undecided(const Coverage& coverage, std::size_t query, py::list& answers) {
  for (const auto& [example, cause, reason] : coverage.undecided(query))
    answers.append(
        py::make_tuple(query, example, name_of(cause), py::bytes(reason).attr("decode")("utf-8", "replace")));
}

py::list undecided_of(const Row& row) {
  py::list answers;
  if (row.coverage.undecided(0).empty()) return answers;
  py::list parts;
  add_undecided(row.coverage, 0, parts);
  const py::object make = py::module_::import("hotpack.coverage").attr("Undecided").attr("_make");
  for (const py::handle answer : parts) answers.append(make(answer));
  return answers;
}

// A byte for each of the first `columns` bits of each row.
py::bytearray unpack(const py::buffer& packed, std::size_t rows, std::size_t columns) {
  constexpr std::size_t kWordBits = 64;
  const std::size_t row_bytes = (columns + kWordBits - 1) / kWordBits * sizeof(std::uint64_t);
  Py_buffer view;
  if (PyObject_GetBuffer(packed.ptr(), &view, PyBUF_SIMPLE) != 0) throw py::error_already_set();
  const std::unique_ptr<Py_buffer, decltype(&PyBuffer_Release)> release(&view, PyBuffer_Release);
  if (std::cmp_not_equal(view.len, rows * row_bytes))
    throw py::value_error("these are not the bits of such a matrix");
  py::bytearray flags(nullptr, rows * columns);
  char* out = PyByteArray_AS_STRING(flags.ptr());
  const auto spread = [](std::uint64_t byte) {
    return ((((byte * 0x0101010101010101) & 0x8040201008040201) + 0x7F7F7F7F7F7F7F7F) >> 7) &
           0x0101010101010101;
  };
  for (std::size_t row = 0; row < rows; ++row) {
    const std::uint8_t* in = static_cast<const std::uint8_t*>(view.buf) + (row * row_bytes);
    for (std::size_t whole = columns / 8; whole > 0; --whole, out += 8) {
      const std::uint64_t eight = spread(*in++);
      std::memcpy(out, &eight, sizeof eight);
    }
    for (std::size_t bit = 0; bit < columns % 8; ++bit) *out++ = static_cast<char>((*in >> bit) & 1);
  }
  return flags;
}

void bind_row(py::module_& module) {
  py::class_<Row>(module, "Row",
                  "The answers of one query: bit N, from the low end, is for the Nth example asked about.",
                  py::buffer_protocol())
      .def_buffer([](const Row& row) { return buffer_of(bytes_of(row)); })
      .def("tobytes", [](const Row& row) { return copy_of(bytes_of(row)); })
      .def("__int__",
           [](const Row& row) {
             return py::type::of(py::int_()).attr("from_bytes")(copy_of(bytes_of(row)), "little");
           })
      .def("__len__", [](const Row& row) { return row.coverage.examples().size(); })
      .def("__bool__",
           [](const Row& row) { return std::ranges::any_of(row.coverage.all_bits(), std::identity()); })
      .def("__repr__",
           [](const Row& row) {
             return py::str("<Row: covers {} of {} examples, {} undecided>")
                 .format(row.coverage.covered_count(0), row.coverage.examples().size(),
                         row.coverage.undecided(0).size());
           })
      .def("count", [](const Row& row) { return row.coverage.covered_count(0); })
      .def("covered", [](const Row& row) { return row.coverage.covered(0); })
      .def_property_readonly("undecided", undecided_of)
      .def_property_readonly("stopped_at", [](const Row& row) { return row.coverage.stopped_at(0); });
}

}  // namespace

const char* name_of(Undecided::Cause cause) {
  constexpr std::array kCauses{"error", "inferences", "timeout", "memory"};
  return kCauses.at(std::size_t(cause));
}

py::tuple parts_of(const Coverage& coverage) {
  py::list undecided;
  py::dict stopped_at;
  for (std::size_t query = 0; query < coverage.query_count(); ++query) {
    add_undecided(coverage, query, undecided);
    if (const std::optional<ExampleNumber> last = coverage.stopped_at(query))
      stopped_at[py::int_(query)] = *last;
  }
  return py::make_tuple(coverage.query_count(), lend(coverage, std::as_bytes(coverage.examples())),
                        lend(coverage, std::as_bytes(coverage.all_bits())), undecided, stopped_at);
}

std::optional<ExampleSet> example_set_of(py::handle examples) {
  if (examples.is_none()) return std::nullopt;
  if (py::detail::make_caster<ExampleSet> set; set.load(examples, false))
    return py::detail::cast_op<ExampleSet&>(set);
  const py::object numbers = py::module_::import("hotpack.engine").attr("as_numbers")(examples);
  return ExampleSet(numbers.cast<std::vector<ExampleNumber>>());
}

void bind_answers(py::module_& module) {
  py::class_<Lender>(module, "Lender", py::buffer_protocol()).def_buffer([](const Lender& lender) {
    return buffer_of(lender.bytes);
  });
  py::class_<ExampleSet>(module, "ExampleSet", "The numbers of some examples, sorted once for many calls.")
      .def(py::init([](const py::iterable& examples) { return example_set_of(examples).value(); }))
      .def("__len__", &ExampleSet::size)
      .def(
          "__eq__",
          [](const ExampleSet& one, const ExampleSet& other) {
            return std::ranges::equal(one.numbers(), other.numbers());
          },
          py::is_operator())
      .def("__hash__", [](const ExampleSet& set) { return py::hash(copy_of(std::as_bytes(set.numbers()))); })
      .def(
          "__iter__",
          [](const ExampleSet& set) { return py::make_iterator(set.numbers().begin(), set.numbers().end()); },
          py::keep_alive<0, 1>())
      .def("__repr__", [](const ExampleSet& set) { return py::str("<ExampleSet of {}>").format(set.size()); })
      .def("__reduce__", [](py::handle set) {
        return py::make_tuple(py::type::of(set), py::make_tuple(py::list(py::iter(set))));
      });
  bind_row(module);
  module.def("unpack", unpack);
}

}  // namespace hotpack::python
