#include "runtime/read/schema/label_copies.hpp"

#include <absl/hash/hash.h>

#include <unordered_set>

#include "runtime/read/tables/names.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::runtime {
namespace {

// Columns of the examples, and of a table, that are equal in an example's own rows.
using OwnRowColumns = std::vector<std::pair<const DraftColumn*, const DraftColumn*>>;

struct OwnRow {
  std::size_t row;
  const Term* label;
};

// The ways in which a table may name an example: by each choice of columns for the keys, with the time and
// without.
std::vector<OwnRowColumns> ways_to_own_rows(const DraftTable& examples, const DraftTable& table) {
  constexpr std::size_t kMostWays = 16;
  std::vector<OwnRowColumns> ways(1);
  for (DraftColumn* const key : examples.by_name) {
    const std::size_t before = ways.size();
    for (DraftColumn* const column : table.by_name) {
      const bool is_time = key->role == Schema::Role::Time &&
                           (column->role == Schema::Role::Time || column->shares_name_with(*key));
      for (std::size_t way = 0;
           way < before && ways.size() < kMostWays && (is_time || &column->home() == &key->home()); ++way)
        ways.emplace_back(OwnRowColumns(ways[way])).emplace_back(key, column);
    }
  }
  std::erase_if(ways, [](const OwnRowColumns& way) {
    return std::ranges::all_of(way, [](const auto& pair) { return pair.first->role == Schema::Role::Time; });
  });
  return ways;
}

// Empty if examples that the way does not tell apart have different labels: then no column can agree.
std::vector<OwnRow> own_rows(const OwnRowColumns& way, const KnownLabels& labels, std::size_t& entities) {
  const auto identity = [&](std::size_t row, bool of_examples) {
    std::uint64_t hash = 0;
    for (const auto& [key, column] : way)
      hash = absl::HashOf(hash, key_hash((of_examples ? key : column)->source->at(row)));
    return hash;
  };
  HashMap<std::uint64_t, const Term*> label_of;
  for (std::size_t row = 0; const std::optional<Term>& label : labels.of_row) {
    if (label && *label_of.try_emplace(identity(row, true), &*label).first->second != *label) return {};
    ++row;
  }
  entities = label_of.size();
  std::vector<OwnRow> rows;
  for (std::size_t row = 0; row < way.front().second->profile.rows; ++row) {
    if (const auto found = label_of.find(identity(row, false)); found != label_of.end())
      rows.push_back({row, found->second});
  }
  return rows;
}

bool is_label_itself(const Value& value, const Term& label) {
  return label.is_number() ? value.is_number() && value.number() == label.as_double()
                           : folded(value.text()) == folded(label.name());
}

// Numbers that all differ are a renaming of any others, so they must also keep their order, or reverse it.
bool keeps_order(const DraftColumn& column, std::span<const OwnRow> rows) {
  std::vector<std::pair<double, double>> pairs;
  for (const auto& [row, label] : rows)
    pairs.emplace_back(label->as_double().value_or(0), column.source->at(row).number());
  std::ranges::sort(pairs);
  const auto value = [](const auto& pair) { return pair.second; };
  return std::ranges::is_sorted(pairs, std::less(), value) ||
         std::ranges::is_sorted(pairs, std::greater(), value);
}

bool is_renaming(const DraftColumn& column, std::span<const OwnRow> rows, bool are_numbers) {
  if (are_numbers && column.profile.words == 0) return keeps_order(column, rows);
  HashMap<std::uint64_t, const Term*> label_of;
  std::unordered_set<Term> classes;
  for (const auto& [row, label] : rows) {
    if (*label_of.try_emplace(key_hash(column.source->at(row)), label).first->second != *label) return false;
    classes.insert(*label);
  }
  // A class may have several names, but values that hardly repeat would agree with anything.
  return label_of.size() == classes.size() || 2 * label_of.size() <= rows.size();
}

class CopyFinder {
 public:
  explicit CopyFinder(const KnownLabels& labels) : labels_(labels) {
    const auto first = std::ranges::find_if(labels.of_row, &std::optional<Term>::has_value);
    const bool are_signs = first != labels.of_row.end() &&
                           std::ranges::count(std::array{Term::atom("pos"), Term::atom("neg")}, *first) > 0;
    looks_at_values_ = !labels.is_name_known || are_signs;
  }

  void find(const DraftTable& examples, const DraftTable& table) const {
    std::vector<DraftColumn*> suspects = table.by_name;
    std::erase_if(suspects, [&](const DraftColumn* column) {
      return column->is_followed() || column->role == Schema::Role::Time ||
             column->role == Schema::Role::Ignored ||
             (!has_their_name(*column) &&
              (!looks_at_values_ || (labels_.is_name_known && column->profile.words == 0)));
    });
    for (const OwnRowColumns& way :
         suspects.empty() ? std::vector<OwnRowColumns>() : ways_to_own_rows(examples, table)) {
      std::size_t entities = 0;
      const std::vector<OwnRow> rows = own_rows(way, labels_, entities);
      for (DraftColumn* const column : suspects) {
        if (repeats_labels(*column, rows, entities))
          column->give(Schema::Role::Ignored, "ignored, since it repeats the labels");
      }
    }
  }

 private:
  bool has_their_name(const DraftColumn& column) const {
    return std::ranges::any_of(labels_.names, [&](const std::string& name) {
      return !name.empty() && plain_name(name) == column.name;
    });
  }

  bool repeats_labels(const DraftColumn& column, std::vector<OwnRow> rows, std::size_t entities) const {
    std::erase_if(rows,
                  [&](const OwnRow& own) { return column.source->at(own.row).kind == Value::Kind::Missing; });
    // A few rows that happen to fall on a moment are not the examples' own.
    if (rows.empty() || 2 * rows.size() < std::min(entities, column.profile.filled())) return false;
    if (has_their_name(column)) return is_renaming(column, rows, labels_.are_numbers);
    return std::ranges::all_of(
        rows, [&](const OwnRow& own) { return is_label_itself(column.source->at(own.row), *own.label); });
  }

  const KnownLabels& labels_;
  bool looks_at_values_;
};

}  // namespace

void ignore_label_copies(Draft& draft, const KnownLabels& labels) {
  const CopyFinder finder(labels);
  for (const DraftTable& table : draft.tables) {
    if (!table.is_examples()) finder.find(*draft.examples, table);
  }
}

}  // namespace hotpack::runtime
