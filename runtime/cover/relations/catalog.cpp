#include "runtime/cover/relations/catalog.hpp"

namespace hotpack::runtime::joins {
namespace {

// What an example of another predicate has in every column.
constexpr Cell kFiller = Cell::integer(0);

Cell functor_or_filler(Cell term) { return term.is_callable() ? wam::functor_of(term) : kFiller; }

}  // namespace

Relation& Catalog::make(std::size_t size, Relation::CellReader cell) {
  return *relations_.emplace_back(std::make_unique<Relation>(dictionary_, allowance_, size, std::move(cell)));
}

Relation& Catalog::of_table(const wam::Table& table) {
  Relation*& known = of_tables_[&table];
  if (known != nullptr) return *known;
  known = &make(table.size(), [cells = table.row(0).data(), width = table.width()](
                                  std::size_t row, Column column) { return cells[(row * width) + column]; });
  source_cells_ += table.size() * table.width();
  return *known;
}

Catalog::Examples Catalog::of_examples(Cell functor) {
  if (const auto known = of_heads_.find(functor); known != of_heads_.end()) return known->second;
  const auto arity = static_cast<Column>(functor.is_none() ? 0 : functor.arity());
  Relation& relation =
      make(examples_.size(), [examples = examples_, functor, arity](std::size_t row, Column column) {
        const Example& example = examples[row];
        if (column == arity) return Cell::integer(example.model);
        if (column > arity) return functor_or_filler(example.term);
        return functor_or_filler(example.term) == functor ? example.term.argument(column) : kFiller;
      });
  const bool all_have_functor =
      functor.is_none() || std::ranges::all_of(examples_, [&](const Example& example) {
        return functor_or_filler(example.term) == functor;
      });
  // Heads are as many as queries, so only one that every example has adds to the source.
  if (all_have_functor) source_cells_ += examples_.size() * (arity + 1U);
  return of_heads_[functor] = {&relation, arity, static_cast<Column>(arity + 1), all_have_functor};
}

Catalog::Examples Catalog::of_no_example() {
  if (no_example_ == nullptr)
    no_example_ =
        &make(1, [](std::size_t /*row*/, Column /*column*/) { return Cell::integer(wam::kNoModel); });
  return {no_example_, 0, 1, true};
}

Relation& Catalog::empty() {
  if (empty_ == nullptr) empty_ = &make(0, [](std::size_t /*row*/, Column /*column*/) { return kFiller; });
  return *empty_;
}

}  // namespace hotpack::runtime::joins
