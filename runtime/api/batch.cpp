#include "runtime/api/state.hpp"

namespace hotpack {

void Batch::add(std::string_view queries) {
  const std::size_t before = size();
  try {
    at_boundary(impl_->engine->seconds.read, [&] {
      wam::Reader reader(wam::Source::text(std::string(queries), "<query>"), impl_->engine->database.syntax());
      while (const std::optional<wam::StoredTerm> term = impl_->queries.read(reader)) impl_->queries.add(*term, reader);
    });
  } catch (...) {
    impl_->queries.truncate(before);
    throw;
  }
}

void Batch::select(std::span<const ExampleNumber> examples) {
  for (const ExampleNumber number : examples) impl_->engine->example(number);
  auto numbers = std::make_shared<std::vector<ExampleNumber>>(examples.begin(), examples.end());
  std::ranges::sort(*numbers);
  numbers->erase(std::ranges::unique(*numbers).begin(), numbers->end());
  impl_->queries.selection = std::move(numbers);
}

std::size_t Batch::size() const { return impl_->queries.queries().size(); }

std::string Batch::text(std::size_t query) const {
  if (query >= size()) throw Error("there is no query " + std::to_string(query) + " in this batch");
  return impl_->queries.text(query);
}

std::optional<Batch> QueryReader::next() {
  return at_boundary(impl_->engine->seconds.read, [&] {
    auto batch = std::make_shared<Batch::Impl>(impl_->engine);
    return impl_->file.read_batch(batch->queries) ? std::optional(Batch(batch)) : std::nullopt;
  });
}

}  // namespace hotpack
