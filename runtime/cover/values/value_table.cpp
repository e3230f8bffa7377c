#include "runtime/cover/values/value_table.hpp"

#include <fmt/core.h>

#include "wam/term/number.hpp"

namespace hotpack {
namespace {

using gc::Cell;

Cell cell_at(const Values::Impl& table, std::size_t row, std::size_t query) {
  if (row >= table.rows()) throw Error(fmt::format("there is no row {} in these values", row));
  if (query >= table.answers.queries) throw Error(fmt::format("there is no query {} in this batch", query));
  return table.row(row)[query];
}

bool is_empty(Cell cell) { return cell.is_none() || cell == Values::Impl::kUndecided; }

const Term& term_in(const Values::Impl& table, Cell cell) {
  return table.terms[cell.slot_number() - Values::Impl::kFirstTerm];
}

}  // namespace

void Values::Impl::copy_as_bits(std::span<const std::size_t> queries, std::size_t first_chunk,
                                runtime::Answers& into) const {
  constexpr std::size_t kChunk = runtime::Answers::kChunk;
  for (std::size_t number = 0; number < rows(); ++number) {
    for (std::size_t column = 0; column < queries.size(); ++column)
      into.word(queries[column], first_chunk + (number / kChunk)) |= gc::Word{row(number)[column].is_int()}
                                                                     << (number % kChunk);
  }
  for (const auto& [column, all] : answers.undecided) {
    for (const auto& [example, cause, reason] : all)
      into.add_undecided(queries[column], example, cause, std::string(reason));
  }
}

std::size_t Values::query_count() const { return impl_->answers.queries; }

std::span<const ExampleNumber> Values::examples() const { return *impl_->answers.examples; }

std::optional<Term> Values::at(std::size_t row, std::size_t query) const {
  const Cell cell = cell_at(*impl_, row, query);
  if (is_empty(cell)) return std::nullopt;
  if (cell.is_slot()) return term_in(*impl_, cell);
  return cell.is_int() ? Term::integer(cell.as_int()) : Term::floating(cell.as_small_float());
}

std::string Values::text(std::size_t row, std::size_t query) const {
  const Cell cell = cell_at(*impl_, row, query);
  if (is_empty(cell)) return {};
  if (cell.is_slot()) return runtime::compact_text(term_in(*impl_, cell));
  return cell.is_int() ? std::to_string(cell.as_int()) : wam::to_text(cell.as_small_float());
}

bool Values::is_undecided(std::size_t row, std::size_t query) const {
  return cell_at(*impl_, row, query) == Impl::kUndecided;
}

std::span<const Undecided> Values::undecided(std::size_t query) const {
  return Coverage({impl_, &impl_->answers}).undecided(query);
}

void Values::copy_numbers(std::span<double> numbers, std::size_t first_row) const {
  if (numbers.empty()) return;
  const std::size_t queries = std::max<std::size_t>(query_count(), 1);
  if (numbers.size() % queries != 0) throw Error("the numbers must be whole rows");
  cell_at(*impl_, first_row, 0);
  cell_at(*impl_, first_row + (numbers.size() / queries) - 1, 0);
  const Cell* const cells = impl_->row(first_row);
  for (std::size_t at = 0; at < numbers.size(); ++at) {
    if (cells[at].is_immediate()) {
      numbers[at] = wam::plain_number(cells[at]);
    } else if (const std::optional<double> number =
                   is_empty(cells[at]) ? NAN : term_in(*impl_, cells[at]).as_double()) {
      numbers[at] = *number;
    } else {
      throw Error(fmt::format("the value of query {} on example {} is no number: {}", (at % queries) + 1,
                              examples()[first_row + (at / queries)], term_in(*impl_, cells[at]).text()));
    }
  }
}

}  // namespace hotpack
