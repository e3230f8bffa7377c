#include "runtime/api/state.hpp"
#include "wam/text/writer.hpp"

namespace hotpack {

namespace {

using Names = std::span<const std::string>;

// Runs what changes the batch's queries. A fault leaves the batch with those it had.
template <typename Change>
void change_queries(Batch::Impl& batch, Change change) {
  batch.engine->call(batch.engine->seconds.read, [&] {
    const std::size_t before = batch.queries.queries().size();
    try {
      change();
    } catch (...) {
      batch.queries.resize(before);
      throw;
    }
  });
}

// Calls `use(term, variable names)` for each term of the text.
template <typename Use>
void take_all(Batch::Impl& batch, std::string_view text, Use use) {
  change_queries(batch, [&] {
    wam::Reader reader(wam::Source::text(std::string(text), "<query>"), batch.engine->database.syntax());
    reader.allow_missing_last_stop();
    while (const std::optional<wam::StoredTerm> term = batch.queries.read(reader))
      runtime::at_term_of(reader, [&] { use(*term, reader.variable_names()); });
  });
}

template <typename Use>
void take_one(Batch::Impl& batch, std::string_view text, Use use) {
  std::size_t terms = 0;
  take_all(batch, text, [&](wam::StoredTerm /*term*/, Names /*names*/) {
    if (++terms > 1) throw wam::ClauseError("expected only one term");
  });
  if (terms == 0) throw InputError({"<query>"}, "expected a term, found none");
  take_all(batch, text, use);
}

template <typename Use>
void take_one(Batch::Impl& batch, const Term& term, Use use) {
  change_queries(batch, [&] {
    std::vector<std::string> names;
    const wam::StoredTerm stored = batch.queries.store(term, names);
    use(stored, names);
  });
}

// Each returns the query's place.
template <typename Source>
std::size_t add_open_query(Batch::Impl& batch, const Source& query) {
  const std::size_t added = batch.queries.queries().size();
  take_one(batch, query, [&](wam::StoredTerm term, Names names) {
    batch.queries.add(term, names);
    batch.queries.open(added);
  });
  return added;
}

template <typename Source>
std::size_t extend_query(Batch::Impl& batch, std::size_t source, std::size_t target, const Source& goals) {
  take_one(batch, goals,
           [&](wam::StoredTerm term, Names names) { batch.queries.extend(source, target, term, names); });
  if (target != source && batch.kept) batch.kept->plan.note_copy(source, target);
  return target;
}

}  // namespace

void Batch::add(std::string_view queries) {
  take_all(*impl_, queries, [&](wam::StoredTerm term, Names names) { impl_->queries.add(term, names); });
}

void Batch::add(const Term& query) {
  take_one(*impl_, query, [&](wam::StoredTerm term, Names names) { impl_->queries.add(term, names); });
}

void Batch::add(TermTokens query) {
  change_queries(*impl_, [&] {
    std::vector<std::string> names;
    const wam::StoredTerm stored = impl_->queries.store(query, &names);
    impl_->queries.add(stored, names);
  });
}

OpenEnd Batch::add_open(std::string_view query) { return {impl_, add_open_query(*impl_, query)}; }

OpenEnd Batch::add_open(const Term& query) { return {impl_, add_open_query(*impl_, query)}; }

void OpenEnd::extend(std::string_view goals) { extend_query(*batch_, query_, query_, goals); }

void OpenEnd::extend(const Term& goals) { extend_query(*batch_, query_, query_, goals); }

OpenEnd OpenEnd::refine(std::string_view goals) const {
  return {batch_, extend_query(*batch_, query_, batch_->queries.queries().size(), goals)};
}

OpenEnd OpenEnd::refine(const Term& goals) const {
  return {batch_, extend_query(*batch_, query_, batch_->queries.queries().size(), goals)};
}

void Batch::select(std::span<const ExampleNumber> examples) { select(ExampleSet(examples)); }

void Batch::select(const ExampleSet& examples) {
  impl_->queries.selection = impl_->engine->checked(examples.numbers_);
}

void Batch::select_all() { impl_->queries.selection = nullptr; }

std::vector<ExampleNumber> Batch::examples() const {
  return *impl_->engine->checked(impl_->queries.selection);
}

std::size_t Batch::size() const { return impl_->queries.queries().size(); }

bool Batch::asks_for_values() const {
  const auto is_value = [](const runtime::Example& example) {
    return example.term.has_functor(gc::Cell::functor(wam::atoms::kValue, 2));
  };
  return size() > 0 && std::ranges::all_of(impl_->queries.queries(), runtime::asks_for_value) &&
         std::ranges::none_of(impl_->engine->settled_examples(), is_value);
}

std::string Batch::text(std::size_t query) const {
  if (query >= size()) throw Error("there is no query " + std::to_string(query) + " in this batch");
  return wam::with_full_stop(impl_->queries.text(query));
}

QueryReader::Impl::Impl(std::shared_ptr<Engine::Impl> owner, wam::Source source)
    : engine(std::move(owner)), file(std::move(source), engine->database, engine->examples), batches([this] {
        auto batch = std::make_shared<Batch::Impl>(engine);
        if (!file.read_batch(batch->queries)) return runtime::ReadAhead::Item{.progress = file.progress()};
        return runtime::ReadAhead::Item{Batch(batch), batch->queries.queries().size(), file.progress()};
      }) {}

std::optional<Batch> QueryReader::Impl::next() {
  runtime::ReadAhead::Item item = batches.take();
  engine->seconds.read += item.seconds;
  if (item.fault) std::rethrow_exception(item.fault);
  progress = item.progress;
  if (const std::optional<Schema> schema = file.take_schema()) {
    engine->loader.tables().fix(*schema, false);
    engine->prepare();
  }
  return std::move(item.batch);
}

std::optional<Batch> QueryReader::next() {
  double uncounted = 0;
  return impl_->engine->call(uncounted, [&] {
    impl_->engine->loader.settle_examples();
    return impl_->next();
  });
}

Batch QueryReader::rest_for_values() {
  impl_->file.expect_values();
  return next().value_or(Batch(std::make_shared<Batch::Impl>(impl_->engine)));
}

std::optional<double> QueryReader::progress() const { return impl_->progress; }

}  // namespace hotpack
