#include "runtime/python/core/value_matrix.hpp"

#include "runtime/python/core/coverages.hpp"

namespace hotpack::python {
namespace {

// Owns the memory of a NumPy array.
struct Doubles {
  std::vector<double> all;
};

}  // namespace

ValueMatrix::ValueMatrix(const Batch& batch, bool as_objects)
    : rows_(batch.examples().size()), columns_(batch.size()), as_objects_(as_objects) {
  // An empty buffer needs an address too.
  if (!as_objects) numbers_.reserve((rows_ * columns_) + 1);
}

void ValueMatrix::add(const Values& block) {
  const std::size_t cells = block.examples().size() * columns_;
  for (std::size_t query = 0; query < columns_; ++query) {
    for (const auto& [example, cause, reason] : block.undecided(query))
      undecided_.emplace_back(query, example, name_of(cause), reason);
  }
  if (as_objects_) {
    for (std::size_t cell = 0; cell < cells; ++cell)
      terms_.push_back(block.at(cell / columns_, cell % columns_));
    return;
  }
  numbers_.resize(numbers_.size() + cells);
  try {
    block.copy_numbers(std::span(numbers_).last(cells));
  } catch (const Error& error) {
    throw Error(error.what() + std::string("; give dtype=object for any values"));
  }
}

py::tuple ValueMatrix::take_parts() {
  py::list undecided;
  for (const auto& [query, example, cause, reason] : undecided_)
    undecided.append(
        py::make_tuple(query, example, cause, py::bytes(reason).attr("decode")("utf-8", "replace")));
  py::list objects;
  for (const std::optional<Term>& term : terms_) objects.append(term ? from_term(*term) : py::none());
  return py::make_tuple(
      rows_, columns_, as_objects_ ? py::object(objects) : py::cast(Doubles{std::move(numbers_)}), undecided);
}

void bind_doubles(py::module_& module) {
  py::class_<Doubles>(module, "Doubles", py::buffer_protocol()).def_buffer([](Doubles& numbers) {
    return py::buffer_info(numbers.all.data(), std::ssize(numbers.all));
  });
}

}  // namespace hotpack::python
