#include "runtime/read/facts/table_facts.hpp"

#include <absl/hash/hash.h>

namespace hotpack::runtime {

// Returns, by row, whether its fact was there.
std::vector<bool> TableFacts::remove(RowMaker& rows, std::size_t count) {
  const auto hash = [](std::span<const gc::Cell> row) {
    return absl::HashOf(absl::Span<const gc::Cell>(row));
  };
  struct Copies {
    std::uint32_t made = 0;
    std::uint32_t removed = 0;
  };
  HashMap<std::size_t, Copies> copies;
  for (std::size_t row = 0; row < count; ++row) ++copies[hash(rows.term(row).arguments())].made;
  database_.drop_clauses_if(rows.functor(), [&](const wam::ClauseSource& clause) {
    const auto found = clause.body == wam::atoms::kTrue ? copies.find(hash(clause.head)) : copies.end();
    if (found == copies.end() || found->second.removed == found->second.made) return false;
    ++found->second.removed;
    return true;
  });
  std::vector<bool> was_there;
  for (std::size_t row = 0; row < count; ++row) {
    std::uint32_t& left = copies[hash(rows.term(row).arguments())].removed;
    was_there.push_back(left > 0);
    left -= left > 0 ? 1 : 0;
  }
  return was_there;
}

void TableFacts::make(Source& source, const RowPlan& plan, const std::function<void()>& check_cancelled) try {
  if (source.plan == plan) return;
  RowMaker rows(source.table, plan, database_);
  check_cancelled();
  std::vector<bool> was_there;
  if (const std::optional<RowPlan> earlier = std::exchange(source.plan, plan)) {
    RowMaker old_rows(source.table, *earlier, database_);
    if (old_rows == rows) return;
    was_there = remove(old_rows, source.table.row_count());
  }
  if (source.table.row_count() == 0) database_.declare(rows.functor());
  for (std::size_t row = 0; row < source.table.row_count(); ++row) {
    if (was_there.empty() || was_there[row]) database_.add_clause({rows.term(row)}, wam::Module::User);
  }
} catch (const wam::ClauseError& error) {
  throw wam::SourceError({source.table.file, {}}, error.what());
}

}  // namespace hotpack::runtime
