#include "runtime/read/queries/query_file.hpp"

#include <fmt/core.h>

#include "runtime/base/values/stored_terms.hpp"

namespace hotpack::runtime {

std::string out_of_range_message(std::string_view number, std::size_t examples) {
  const std::string range =
      examples == 0 ? "there are no examples" : fmt::format("the examples are 1 to {}", examples);
  return fmt::format("example {} is out of range: {}", number, range);
}

bool QueryFile::read_batch(QuerySet& batch) {
  reader_.share_starts();
  while (const std::optional<wam::StoredTerm> term = batch.read(reader_)) {
    if (!term->root.has_functor(wam::functors::kDirective)) {
      add_query(*term, batch);
      continue;
    }
    obey(term->root.argument(0));
    if (!batch.queries().empty() && !expects_values_) break;
  }
  return !batch.queries().empty();
}

void QueryFile::add_query(wam::StoredTerm term, QuerySet& batch) {
  const bool has_same_examples =
      batch.selection == selection_ || (batch.selection && selection_ && *batch.selection == *selection_);
  if (!has_same_examples && !batch.queries().empty())
    throw wam::SourceError(
        reader_.place(),
        "this query is on other examples than those before it, so their values make no table");
  batch.selection = selection_;
  has_queries_ = true;
  at_term_of(reader_, [&] { batch.add(term, reader_.variable_names()); });
  if (expects_values_ && !asks_for_value(batch.queries().back()))
    fail("value(Example, Value) :- Body", term.root);
}

void QueryFile::obey(Cell directive) {
  const std::string_view name =
      directive.is_callable() ? database_.atom_table().name(wam::functor_of(directive).name()) : "";
  if (directive.is_atom() ? name == "flush" : name == "encoding") return;
  if (name == "hotpack_schema" && directive.arguments().size() == 1 && !has_queries_) {
    schema_ = Schema::from_fact({to_public(directive, database_.atom_table()), to_public(reader_.place())});
    return;
  }
  if (name != "batch" || directive.arguments().size() != 1)
    fail("the directive batch(Examples) or flush", directive);
  selection_ = select(directive.argument(0));
}

Selection QueryFile::select(Cell items) const {
  if (items.is_atom() && database_.atom_table().name(items) == "all") return nullptr;
  std::vector<std::pair<ExampleNumber, ExampleNumber>> ranges;
  for (; items.is_list(); items = items.argument(1)) {
    const Cell item = items.argument(0);
    const bool is_range = item.has_functor(wam::functors::kPair);
    const ExampleNumber low = example_number(is_range ? item.argument(0) : item);
    const ExampleNumber high = is_range ? example_number(item.argument(1)) : low;
    if (high < low) fail("a range that ascends", item);
    ranges.emplace_back(low, high);
  }
  if (items != wam::atoms::kNil) fail("all, or a list such as [1-40, 52]", items);
  std::ranges::sort(ranges);
  auto numbers = std::make_shared<std::vector<ExampleNumber>>();
  for (const auto& [low, high] : ranges) {
    for (ExampleNumber number = std::max(low, numbers->empty() ? 0 : numbers->back() + 1); number <= high;
         ++number) {
      numbers->push_back(number);
    }
  }
  return numbers;
}

ExampleNumber QueryFile::example_number(Cell term) const {
  if (!term.is_integer()) fail("the number of an example", term);
  const std::size_t count = examples_.all().size();
  if (term.is_int() && Word(term.as_int() - 1) < count) return static_cast<ExampleNumber>(term.as_int());
  throw wam::SourceError(reader_.place(), out_of_range_message(database_.text(term), count));
}

void QueryFile::fail(std::string_view expected, Cell found) const {
  constexpr std::size_t kShownBytes = 80;
  const std::string text = database_.text(found, {.max_bytes = kShownBytes});
  throw wam::SourceError(reader_.place(), fmt::format("expected {}, found {}", expected, text));
}

}  // namespace hotpack::runtime
