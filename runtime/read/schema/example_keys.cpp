#include "runtime/read/schema/example_keys.hpp"

#include <absl/hash/hash.h>

#include "runtime/read/tables/names.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::runtime {
namespace {

// Those that are most like a key come first.
std::vector<DraftColumn*> open_columns_of(const DraftTable& examples) {
  std::vector<DraftColumn*> columns = examples.by_name;
  std::erase_if(columns, [](const DraftColumn* column) {
    return !column->profile.can_identify() || column->link != nullptr ||
           (column->role && !column->is_followed());
  });
  std::ranges::stable_sort(columns, {}, [](const DraftColumn* column) {
    const Profile& profile = column->profile;
    return std::tuple(!column->role, !column->has_identifier_name(), SIZE_MAX - profile.distinct(),
                      profile.is_whole(), profile.most - profile.least);
  });
  return columns;
}

// Whether it parts examples that the keys so far, and the moment, do not.
bool tells_more_apart(const DraftColumn& column) {
  HashMap<std::uint64_t, std::uint64_t> seen;
  for (std::size_t row = 0; row < column.profile.rows; ++row) {
    std::uint64_t identity = 0;
    for (const DraftColumn* const other : column.table->by_name) {
      if (other != &column &&
          (other->is_followed() || other->role == Schema::Role::Time || other->has_identifier_name()))
        identity = absl::HashOf(identity, key_hash(other->source->at(row)));
    }
    const std::uint64_t value = key_hash(column.source->at(row));
    if (seen.try_emplace(identity, value).first->second != value) return true;
  }
  return false;
}

// Such as p1 to p30. A few of them are more likely the grades of something.
bool holds_codes(const DraftColumn& column) {
  constexpr std::size_t kFewValues = 12;
  return column.profile.is_text() && column.profile.distinct() > kFewValues &&
         std::ranges::all_of(column.source->values, [](const Value& value) {
           return is_gap(value) || value.text().find_first_of("0123456789") != std::string_view::npos;
         });
}

// Small integers are everywhere, so a later argument is a key only if it has most keys.
bool holds_key_as_fact(const DraftColumn& column, const DraftColumn& key) {
  const bool needs_most =
      column.source != &column.table->source->columns.front() && column.profile.is_whole();
  const std::size_t possible =
      needs_most ? key.profile.distinct() : std::min(key.profile.distinct(), column.profile.distinct());
  return 2 * column.profile.shared_with(key.profile) > possible;
}

bool has_name_of(const DraftColumn& column, const DraftColumn& key) {
  // The file customers.csv, with its column id, is named by customer_id.
  const std::vector<std::string> rows =
      key.name == "id" ? row_names(std::filesystem::path(key.table->source->file).stem().string())
                       : std::vector<std::string>();
  return column.shares_name_with(key) ||
         std::ranges::any_of(rows, [&](const std::string& row) { return column.name == row + "id"; });
}

// The columns of the tables that hold the same things.
std::vector<DraftColumn*> mates_of(Draft& draft, const DraftColumn& key, bool is_only_one) {
  std::vector<DraftColumn*> mates;
  for (DraftColumn* const column : draft.data_columns()) {
    if (!column->profile.can_identify() || (column->role && !column->is_followed())) continue;
    const bool has_mate_there = !mates.empty() && mates.back()->table == column->table;
    const bool is_mate =
        has_name_of(*column, key)
            ? is_only_one || key.has_identifier_name() || key.profile.shared_with(column->profile) > 0
        : key.profile.is_text() ? column->profile.is_text() && overlap_as_facts(key.profile, column->profile)
                                : column->name.empty() && !column->role && !has_mate_there &&
                                      (is_only_one || key.name.empty() || key.has_identifier_name() ||
                                       key.profile.is_nearly_unique()) &&
                                      holds_key_as_fact(*column, key);
    if (is_mate) mates.push_back(column);
  }
  return mates;
}

// The key that all link to: one that is a key already, or else the best that could be one. Null if none.
DraftColumn* owner_among(std::vector<DraftColumn*> mates) {
  std::erase_if(mates, [](const DraftColumn* mate) {
    return !mate->role &&
           (mate->table->with_role(Schema::Role::Key) != nullptr || !mate->profile.is_unique());
  });
  const auto best = std::ranges::min_element(
      mates, {}, [](const DraftColumn* mate) { return std::pair(!mate->role, rank_as_owner(mate)); });
  return best != mates.end() ? &(*best)->home() : nullptr;
}

void link_all(DraftColumn& key, const std::vector<DraftColumn*>& mates, const std::string& why) {
  DraftColumn* owner = owner_among(mates);
  if (owner == nullptr) owner = &key;
  if (!owner->role)
    owner->give(Schema::Role::Key,
                owner == &key ? "a key, since the tables have its values"
                              : "the key: it differs in every row, and the examples have its values");
  const auto reason = [&](const DraftColumn& column) {
    return column.shares_name_with(*owner) ? "by its name" : why;
  };
  key.link_to(*owner, reason(key));
  for (DraftColumn* const mate : mates) mate->home().link_to(*owner, reason(mate->home()));
}

// Those that are linked, or else have one name.
std::vector<std::vector<DraftColumn*>> groups_of_whole_numbers(Draft& draft) {
  std::vector<std::vector<DraftColumn*>> groups;
  for (DraftColumn* const column : draft.data_columns()) {
    if (!column->profile.can_identify() || (column->role && !column->is_followed())) continue;
    const auto group = std::ranges::find_if(groups, [&](const std::vector<DraftColumn*>& known) {
      return &known.front()->home() == &column->home() ||
             (!column->role && !known.front()->role && column->shares_name_with(*known.front()));
    });
    (group != groups.end() ? *group : groups.emplace_back()).push_back(column);
  }
  return groups;
}

void link_by_numbers(Draft& draft, DraftColumn& key) {
  constexpr double kNearlyAll = 0.9;
  constexpr double kOverHalf = 0.5;
  std::vector<std::pair<double, std::vector<DraftColumn*>>> rated;
  for (std::vector<DraftColumn*>& group : groups_of_whole_numbers(draft)) {
    double share = 0;
    for (const DraftColumn* const column : group)
      share = std::max(share, key.profile.share_in(column->profile));
    if (share > kOverHalf) rated.emplace_back(share, std::move(group));
  }
  // Floats that happen to be whole are a second choice.
  const auto has_only_floats = [](const auto& group) {
    return std::ranges::all_of(group.second, [](const DraftColumn* column) {
      return column->profile.floats == column->profile.filled();
    });
  };
  if (!std::ranges::all_of(rated, has_only_floats)) std::erase_if(rated, has_only_floats);
  std::ranges::stable_sort(rated, std::greater(), [](const auto& group) { return group.first; });
  if (rated.empty()) return;
  const auto& [share, group] = rated.front();
  // The numbers of a table's own rows hold any small keys, whatever those mean.
  const bool numbers_rows = group.size() == 1 && group.front()->role == Schema::Role::Key;
  if (rated.size() == 1 || (share >= kNearlyAll && rated[1].first < kNearlyAll && !numbers_rows))
    link_all(key, group, "since nothing else could hold the examples' keys");
}

}  // namespace

std::pair<bool, std::ptrdiff_t> rank_as_owner(const DraftColumn* column) {
  const auto has_dates = [](const DraftColumn* each) { return each->profile.has_dates(); };
  return {std::ranges::any_of(column->table->by_name, has_dates),
          -static_cast<std::ptrdiff_t>(column->profile.filled())};
}

bool overlap_as_facts(const Profile& one, const Profile& other) {
  const auto [fewer, more] = std::minmax({one.distinct(), other.distinct()});
  return 2 * one.shared_with(other) > (one.is_text() ? fewer : more);
}

void link_examples_by_name_or_text(Draft& draft) {
  if (draft.examples == nullptr) return;
  const std::vector<DraftColumn*> columns = open_columns_of(*draft.examples);
  const bool is_only_one = columns.size() == 1 &&
                           (columns.front()->role || draft.examples->with_role(Schema::Role::Key) == nullptr);
  for (DraftColumn* const key : columns) {
    const std::vector<DraftColumn*> mates = mates_of(draft, *key, is_only_one);
    if (mates.empty()) continue;
    // A feature, such as an age or a town, may stand in a table too.
    const bool is_key = is_only_one || key->role || key->name.empty() || key->has_identifier_name() ||
                        mates.front()->name.empty() || owner_among(mates) != nullptr ||
                        tells_more_apart(*key);
    if (is_key) link_all(*key, mates, "since they share their values");
  }
}

void link_examples_by_numbers(Draft& draft) {
  if (draft.examples == nullptr) return;
  const bool has_names = draft.examples->source->has_names();
  if (has_names && draft.reached().size() > 1) return;
  const std::vector<DraftColumn*> columns = open_columns_of(*draft.examples);
  for (DraftColumn* const key : columns) {
    const bool has_numbers = !key->profile.is_text() || 2 * key->profile.words < key->profile.filled();
    if (has_numbers && (has_names ? key == columns.front() || key->has_identifier_name() : !key->role))
      link_by_numbers(draft, *key);
  }
}

void find_unlinked_keys(DraftTable& examples) {
  const bool has_names = examples.source->has_names();
  std::vector<DraftColumn*> columns = open_columns_of(examples);
  // An entity has several examples, while a number of each example's own would keep none together.
  std::ranges::stable_partition(columns, [](const DraftColumn* column) {
    return (column->has_identifier_name() || holds_codes(*column)) && !column->profile.is_unique();
  });
  for (DraftColumn* const column : columns) {
    if (column->role || (has_names && examples.with_role(Schema::Role::Key) != nullptr)) continue;
    const Profile& profile = column->profile;
    // An identifier with few values, such as that of a status, is a category.
    const bool has_many = profile.distinct() * profile.distinct() >= profile.rows;
    if (!has_names || examples.columns.size() == 1 ||
        ((column->has_identifier_name() || holds_codes(*column)) && has_many) ||
        (profile.is_text() && profile.is_nearly_unique()))
      column->give(Schema::Role::Key, "a key, since it tells the examples apart");
  }
}

}  // namespace hotpack::runtime
