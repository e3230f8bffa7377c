#include "runtime/read/schema/composite_keys.hpp"

#include <absl/hash/hash.h>

#include "wam/term/hash_table.hpp"

namespace hotpack::runtime {
namespace {

bool has_dates(const DraftTable& table) {
  return std::ranges::any_of(table.by_name, [](const DraftColumn* column) {
    return column->role == Schema::Role::Time || column->profile.has_dates();
  });
}

HashSet<std::uint64_t> pairs_in(const DraftColumn& first, const DraftColumn& second) {
  HashSet<std::uint64_t> pairs;
  for (std::size_t row = 0; row < first.profile.rows; ++row)
    pairs.insert(absl::HashOf(key_hash(first.source->at(row)), key_hash(second.source->at(row))));
  return pairs;
}

// Whether the column is a key together with a link of its table, and the other table has nearly only those.
bool is_part_of_key(const DraftColumn& part, const DraftColumn& from) {
  for (DraftColumn* const first : part.table->by_name) {
    for (DraftColumn* const theirs : from.table->by_name) {
      if (first->role != Schema::Role::Link || !theirs->shares_name_with(*first) ||
          &first->home() != &theirs->home())
        continue;
      const HashSet<std::uint64_t> keys = pairs_in(*first, part);
      if (keys.size() < part.profile.rows) continue;
      const HashSet<std::uint64_t> named = pairs_in(*theirs, from);
      const auto found =
          std::ranges::count_if(named, [&](std::uint64_t pair) { return keys.contains(pair); });
      if (10 * found > 9 * std::ssize(named)) return true;
    }
  }
  return false;
}

}  // namespace

void link_by_composite_keys(Draft& draft) {
  const std::vector<DraftColumn*> columns = draft.data_columns();
  for (DraftColumn* const from : columns) {
    for (DraftColumn* const part : columns) {
      if (from->is_open_to_links() && from->shares_name_with(*part) && part->profile.can_identify() &&
          (!part->role || part->role == Schema::Role::Link) && has_dates(*part->table) &&
          !has_dates(*from->table) && is_part_of_key(*part, *from))
        from->link_to(*part, "as a part of that table's key");
    }
  }
}

}  // namespace hotpack::runtime
