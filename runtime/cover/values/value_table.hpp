// The values of a batch while they are being found, and behind Values afterwards. Workers may fill different
// cells at once.
#pragma once

#include "hotpack/values.hpp"
#include "runtime/cover/workers/answers.hpp"

namespace hotpack {

// A cell is none, a small number, kUndecided, or a slot that stands for one of the terms.
struct Values::Impl {
  static constexpr gc::Cell kUndecided = gc::Cell::slot(1);
  static constexpr std::size_t kFirstTerm = 2;

  Impl(std::size_t query_count, runtime::Selection selection)
      : answers(query_count, std::move(selection)),
        cells(std::max<std::size_t>(rows() * query_count, 1) * sizeof(gc::Cell)) {}

  std::size_t rows() const { return answers.examples->size(); }
  gc::Cell* row(std::size_t number) const { return cells.begin<gc::Cell>() + (number * answers.queries); }
  gc::Cell cell_for(const Term& term) {
    const std::scoped_lock lock(answers.mutex);
    auto entry = numbers.find(term);
    if (entry == numbers.end()) {
      // The term comes first, so that no number is left without one if memory runs out.
      terms.push_back(term);
      entry = numbers.try_emplace(term, terms.size() - 1).first;
    }
    return gc::Cell::slot(kFirstTerm + entry->second);
  }

  // Sets a bit for each cell that is an integer. The columns are for `queries`, and the first row is the
  // first of a chunk.
  [[gnu::visibility("hidden")]] void copy_as_bits(std::span<const std::size_t> queries,
                                                  std::size_t first_chunk, runtime::Answers& into) const;

  // For its examples, and the reasons of undecided cells. No bit is set.
  runtime::Answers answers;
  gc::Mapping cells;
  std::vector<Term> terms;
  HashMap<Term, std::size_t, std::hash<Term>> numbers;
};

namespace runtime {
using ValueTable = Values::Impl;
}  // namespace runtime

}  // namespace hotpack
