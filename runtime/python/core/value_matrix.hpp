// Gathers the blocks of Engine::values_each for Python.
#pragma once

#include "runtime/python/core/values.hpp"

namespace hotpack::python {

class ValueMatrix {
 public:
  // These two need no GIL.
  ValueMatrix(const Batch& batch, bool as_objects);
  // Throws Error for a value that is no number, unless objects are wanted.
  void add(const Values& block);

  // The numbers of rows and of columns; a buffer of doubles, or a list of values; and the undecided answers.
  py::tuple take_parts();

 private:
  std::size_t rows_;
  std::size_t columns_;
  bool as_objects_;
  std::vector<double> numbers_;
  std::vector<std::optional<Term>> terms_;
  std::vector<std::tuple<std::size_t, ExampleNumber, const char*, std::string>> undecided_;
};

void bind_doubles(py::module_& module);

}  // namespace hotpack::python
