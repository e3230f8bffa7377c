#include "runtime/api/state.hpp"

namespace hotpack {

namespace {

// Calls `use(term, reader)` for each term of the text. A fault leaves the batch with the queries it had.
template <typename Use>
void read_terms(Batch::Impl& batch, std::string_view text, Use use) {
  const std::size_t before = batch.queries.queries().size();
  try {
    at_boundary(batch.engine->seconds.read, [&] {
      wam::Reader reader(wam::Source::text(std::string(text), "<query>"), batch.engine->database.syntax());
      reader.allow_missing_last_stop();
      while (const std::optional<wam::StoredTerm> term = batch.queries.read(reader)) use(*term, reader);
    });
  } catch (...) {
    batch.queries.resize(before);
    throw;
  }
}

template <typename Use>
void read_one_term(Batch::Impl& batch, std::string_view text, Use use) {
  std::size_t terms = 0;
  read_terms(batch, text, [&](wam::StoredTerm /*term*/, const wam::Reader& reader) {
    if (++terms > 1) throw wam::SourceError(reader.place(), "expected only one term");
  });
  if (terms == 0) throw InputError("<query>", 1, 1, "expected a term, found none");
  read_terms(batch, text, use);
}

void extend_query(Batch::Impl& batch, std::size_t source, std::size_t target, std::string_view goals) {
  read_one_term(batch, goals, [&](wam::StoredTerm term, const wam::Reader& reader) {
    batch.queries.extend(source, target, term, reader);
  });
}

}  // namespace

void Batch::add(std::string_view queries) {
  read_terms(*impl_, queries,
             [&](wam::StoredTerm term, const wam::Reader& reader) { impl_->queries.add(term, reader); });
}

OpenEnd Batch::add_open(std::string_view query) {
  read_one_term(*impl_, query, [&](wam::StoredTerm term, const wam::Reader& reader) {
    impl_->queries.add(term, reader);
    impl_->queries.open(size() - 1, reader);
  });
  return {impl_, size() - 1};
}

void OpenEnd::extend(std::string_view goals) { extend_query(*batch_, query_, query_, goals); }

OpenEnd OpenEnd::refine(std::string_view goals) const {
  const std::size_t added = batch_->queries.queries().size();
  extend_query(*batch_, query_, added, goals);
  if (batch_->kept) batch_->kept->plan.note_copy(query_, added);
  return {batch_, added};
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
    impl_->engine->loader.settle_examples();
    auto batch = std::make_shared<Batch::Impl>(impl_->engine);
    return impl_->file.read_batch(batch->queries) ? std::optional(Batch(batch)) : std::nullopt;
  });
}

}  // namespace hotpack
