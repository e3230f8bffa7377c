#include "runtime/read/schema/links.hpp"

#include "runtime/read/schema/composite_keys.hpp"
#include "runtime/read/schema/example_keys.hpp"
#include "runtime/read/tables/names.hpp"

namespace hotpack::runtime {
namespace {

constexpr double kMost = 0.5;

bool lacks_key(const DraftTable& table) { return table.with_role(Schema::Role::Key) == nullptr; }

bool could_be_key(const DraftColumn& column) {
  return !column.table->is_examples() && column.is_open_to_links() && lacks_key(*column.table) &&
         (column.profile.is_unique() || column.profile.rows == 0);
}

// Lower is better, and nothing is for a name that says nothing of the table.
std::optional<std::size_t> rank_as_key_of(const std::string& name, const DraftTable& table) {
  constexpr std::array<std::string_view, 9> kEndings{"id", "key",    "uuid", "",    "no",
                                                     "nr", "number", "code", "name"};
  const std::vector<std::string> rows = row_names(table.name());
  for (std::size_t rank = 0; rank < kEndings.size(); ++rank) {
    if (std::ranges::any_of(
            rows, [&](const std::string& row) { return name == row + std::string(kEndings[rank]); }))
      return rank + 1;
  }
  return name == "id" ? std::optional<std::size_t>(0) : std::nullopt;
}

// Whether the column's name is the key's, or the table's, or ends as home_team_id does.
bool names_key(const DraftColumn& column, const DraftColumn& key) {
  if (column.name.empty() || column.name == "id" || &column == &key) return false;
  const std::vector<std::string> rows = row_names(key.table->name());
  const auto is_named = [&](auto matches) {
    return (key.name != "id" && matches(key.name)) || std::ranges::any_of(rows, [&](const std::string& row) {
             return matches(row) || matches(row + "id") || matches(row + key.name);
           });
  };
  // A word such as code or country may mean something else in another table.
  if (is_named([&](const std::string& name) { return column.name == name; }))
    return (column.has_identifier_name() && column.name != "code" && column.name != "key") ||
           column.profile.filled() == 0 || column.profile.shared_with(key.profile) > 0;
  return (column.has_identifier_name() || column.profile.is_text()) &&
         is_named([&](const std::string& name) { return ends_in_name(column.source->name, name); }) &&
         column.profile.share_in(key.profile) > kMost;
}

class LinkFinder {
 public:
  explicit LinkFinder(Draft& draft) : draft_(draft), columns_(draft.data_columns()) {}

  void find() {
    for (DraftColumn* const column : columns_) {
      if (column->role == Schema::Role::Key) link_by_name_to(*column);
    }
    find_repeated_keys();
    find_unnamed_keys();
    link_examples_by_name_or_text(draft_);
    mark_unique_links();
    for (DraftColumn* const column : columns_) link_by_overlap(*column);
    link_examples_by_numbers(draft_);
    while (link_an_unreached_table()) {
    }
    mark_unique_links();
    if (draft_.examples != nullptr && draft_.examples->with_role(Schema::Role::Time) != nullptr)
      link_by_composite_keys(draft_);
  }

 private:
  void link_by_name_to(DraftColumn& key) {
    for (const DraftTable& table : draft_.tables) {
      for (DraftColumn* const column : table.by_name) {
        const bool is_own_name = &table == key.table && rank_as_key_of(column->name, table);
        if (column->is_open_to_links() && !is_own_name && names_key(*column, key) &&
            !names_another_key(*column, key))
          column->link_to(key, "by its name");
      }
    }
  }

  // order_item_id is the key of order_items before it is one of items.
  bool names_another_key(const DraftColumn& column, const DraftColumn& key) const {
    return !rank_as_key_of(column.name, *key.table) &&
           std::ranges::any_of(columns_, [&](const DraftColumn* other) {
             return other->role == Schema::Role::Key && other->table != key.table &&
                    rank_as_key_of(column.name, *other->table) > 0U;
           });
  }

  // tickets.ticket_id is where the others lead, even if some ticket has two rows.
  void find_repeated_keys() {
    for (DraftColumn* const column : columns_) {
      if (!column->is_open_to_links() || !lacks_key(*column->table) || !column->has_identifier_name() ||
          !rank_as_key_of(column->name, *column->table) ||
          (column->name == "id" && !column->profile.is_nearly_unique()))
        continue;
      link_by_name_to(*column);
    }
  }

  // Such as qualifying.qualifyId.
  void find_unnamed_keys() {
    std::vector<DraftColumn*> candidates = columns_;
    std::erase_if(candidates, [](const DraftColumn* column) {
      return !column->has_identifier_name() || !could_be_key(*column);
    });
    std::ranges::stable_sort(candidates, {},
                             [&](const DraftColumn* column) { return rank_among_tables(column); });
    for (DraftColumn* const column : candidates) {
      if (!could_be_key(*column)) continue;
      column->give(Schema::Role::Key, "the key: it has the name of one, and differs in every row");
      link_by_name_to(*column);
    }
  }

  // Of two tables with the same keys, the one with a time is the owner, so that the other's rows have that
  // time too. What the examples name is there before its events are.
  std::pair<std::ptrdiff_t, std::ptrdiff_t> rank_among_tables(const DraftColumn* column) const {
    const auto [has_dates, size] = rank_as_owner(column);
    const bool is_of_examples =
        draft_.examples != nullptr && draft_.examples->find(column->source->name) != nullptr;
    return is_of_examples ? std::pair<std::ptrdiff_t, std::ptrdiff_t>(has_dates, size)
                          : std::pair<std::ptrdiff_t, std::ptrdiff_t>(size, !has_dates);
  }

  void mark_unique_links() const {
    for (DraftColumn* const column : columns_) {
      if (column->role != Schema::Role::Link || !lacks_key(*column->table) || !column->profile.is_unique())
        continue;
      column->role = Schema::Role::Key;
      column->reason += "; the key, since it differs in every row";
    }
  }

  void link_by_overlap(DraftColumn& column) const {
    if (!column.is_open_to_links()) return;
    DraftColumn* best = nullptr;
    std::tuple best_rank(false, false, kMost);
    for (DraftColumn* const key : columns_) {
      const bool is_alike =
          column.shares_name_with(*key) || (column.profile.is_text() && key->profile.is_text());
      if (key == &column || !is_alike || (key->role != Schema::Role::Key && !could_be_key(*key))) continue;
      const std::tuple rank(key->role.has_value(), column.shares_name_with(*key),
                            column.profile.share_in(key->profile));
      if (std::get<double>(rank) > kMost && rank > best_rank) best = key, best_rank = rank;
    }
    if (best == nullptr) return;
    const char* const why =
        column.shares_name_with(*best) ? "by its name and values" : "since its text is found there";
    DraftColumn* from = &column;
    if (!best->role && could_be_key(column) && rank_among_tables(from) < rank_among_tables(best))
      std::swap(from, best);
    if (!best->role)
      best->give(Schema::Role::Key,
                 "the key: it differs in every row, and " + from->full_name() + " has its values");
    from->link_to(*best, why);
  }

  // Two columns that are no keys are joined only if nothing else leads to a table, since they then give no
  // constants. A few words that they share are more likely those of a category.
  static bool are_evidently_linked(const DraftColumn& one, const DraftColumn& other) {
    constexpr std::size_t kSharedUnderOneName = 3;
    constexpr std::size_t kSharedUnderTwo = 10;
    if (one.name.empty() || other.name.empty()) return overlap_as_facts(one.profile, other.profile);
    if (one.shares_name_with(other) && one.has_identifier_name())
      return one.profile.shared_with(other.profile) > 0;
    return one.profile.is_text() && other.profile.is_text() && overlap_as_facts(one.profile, other.profile) &&
           one.profile.shared_with(other.profile) >=
               (one.shares_name_with(other) ? kSharedUnderOneName : kSharedUnderTwo);
  }

  bool link_an_unreached_table() {
    const std::vector<const DraftTable*> reached = draft_.reached();
    std::vector<DraftColumn*> inside;
    std::vector<DraftColumn*> outside;
    for (DraftColumn* const column : columns_) {
      if (column->is_open_to_links() || (column->is_followed() && column->profile.can_identify()))
        (std::ranges::count(reached, column->table) > 0 ? inside : outside).push_back(column);
    }
    for (DraftColumn* const near : inside) {
      for (DraftColumn* const far : outside) {
        if ((near->role && far->role) || !are_evidently_linked(*near, *far)) continue;
        const char* const why = "since they share values, and nothing else links their tables";
        far->role || (!near->role && far->profile.is_unique()) ? near->link_to(*far, why)
                                                               : far->link_to(*near, why);
        return true;
      }
    }
    return false;
  }

  Draft& draft_;
  std::vector<DraftColumn*> columns_;
};

}  // namespace

void find_named_keys(Draft& draft) {
  for (const DraftTable& table : draft.tables) {
    DraftColumn* best = nullptr;
    for (DraftColumn* const column : table.by_name) {
      const std::optional<std::size_t> rank = rank_as_key_of(column->name, table);
      if (rank && could_be_key(*column) && (best == nullptr || rank < rank_as_key_of(best->name, table)))
        best = column;
    }
    if (best != nullptr) best->give(Schema::Role::Key, "the key, by its name");
  }
}

void find_links(Draft& draft) { LinkFinder(draft).find(); }

}  // namespace hotpack::runtime
