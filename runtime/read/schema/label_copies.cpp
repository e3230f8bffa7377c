#include "runtime/read/schema/label_copies.hpp"

#include <absl/hash/hash.h>
#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <ranges>
#include <unordered_map>

#include "runtime/read/tables/names.hpp"
#include "runtime/read/tables/spellings.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::runtime {
namespace {

// A copy that is stale in a few rows leaks as much as a true one.
constexpr std::size_t kRowsPerSlip = 20;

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
           way < before && ways.size() < kMostWays && (is_time || &column->home() == &key->home()); ++way) {
        OwnRowColumns longer = ways[way];
        longer.emplace_back(key, column);
        ways.push_back(std::move(longer));
      }
    }
  }
  std::erase_if(ways, [](const OwnRowColumns& way) {
    return std::ranges::all_of(way, [](const auto& pair) { return pair.first->role == Schema::Role::Time; });
  });
  return ways;
}

// By row of a table: the label of the example whose own row it is, or null.
using RowLabels = std::vector<const Term*>;

// Empty if many examples that the way does not tell apart have different labels: then no column can agree.
std::vector<OwnRow> own_rows(const OwnRowColumns& way, const RowLabels& labels, std::size_t& entities) {
  const auto identity = [&](std::size_t row, bool of_examples) {
    std::uint64_t hash = 0;
    for (const auto& [key, column] : way)
      hash = absl::HashOf(hash, key_hash((of_examples ? key : column)->source->at(row)));
    return hash;
  };
  HashMap<std::uint64_t, const Term*> label_of;
  std::size_t torn = 0;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (labels[row] == nullptr) continue;
    const Term*& known = label_of.try_emplace(identity(row, true), labels[row]).first->second;
    if (known == nullptr || *known == *labels[row]) continue;
    known = nullptr;
    ++torn;
  }
  entities = label_of.size() - torn;
  std::vector<OwnRow> rows;
  for (std::size_t row = 0; kRowsPerSlip * torn <= 2 * entities && row < way.front().second->profile.rows;
       ++row) {
    if (const auto found = label_of.find(identity(row, false));
        found != label_of.end() && found->second != nullptr)
      rows.push_back({row, found->second});
  }
  return rows;
}

bool is_label_itself(const Value& value, const Term& label) {
  // A frame may hold the same numbers as single floats.
  constexpr double kRounding = 1e-6;
  const std::optional<double> number = label.as_double();
  if (number && value.is_number()) return std::abs(value.number() - *number) <= kRounding * std::abs(*number);
  const std::string text = number ? label.text() : label.name();
  return folded(value.text()) == folded(text) ||
         (!value.is_number() && label_in(text) != Label::None && label_in(text) == label_in(value.text()));
}

// Numbers that all differ are a renaming of any others, so they must also keep their order, or reverse it.
bool keeps_order(const DraftColumn& column, std::span<const OwnRow> rows) {
  std::vector<std::pair<double, double>> pairs;
  for (const auto& [row, label] : rows)
    pairs.emplace_back(label->as_double().value_or(0), column.source->at(row).number());
  std::ranges::sort(pairs);
  std::size_t rises = 0;
  std::size_t falls = 0;
  for (std::size_t at = 1; at < pairs.size(); ++at) {
    rises += pairs[at].second > pairs[at - 1].second ? 1 : 0;
    falls += pairs[at].second < pairs[at - 1].second ? 1 : 0;
  }
  return kRowsPerSlip * std::min(rises, falls) <= rises + falls;
}

bool is_renaming(const DraftColumn& column, std::span<const OwnRow> rows, bool are_numbers) {
  if (are_numbers && column.profile.words == 0) return keeps_order(column, rows);
  using Tally = std::unordered_map<Term, std::size_t>;
  const auto minority_of = [](const Tally& tally) {
    const auto counts = std::views::values(tally);
    return std::reduce(counts.begin(), counts.end()) - std::ranges::max(counts);
  };
  std::unordered_map<std::uint64_t, Tally> by_value;
  Tally all;
  for (const auto& [row, label] : rows) {
    ++by_value[key_hash(column.source->at(row))][*label];
    ++all[*label];
  }
  std::size_t slips = 0;
  for (const auto& [value, tally] : by_value) slips += minority_of(tally);
  // A class may have several names, but values that hardly repeat would agree with anything.
  return kRowsPerSlip * slips <= 2 * minority_of(all) &&
         (by_value.size() == all.size() || 2 * by_value.size() <= rows.size());
}

bool is_named_after(const DraftColumn& column, const std::string& name) {
  const std::string plain = plain_name(name);
  return !plain.empty() &&
         std::ranges::count(std::array{plain, "is" + plain, "has" + plain, plain + "flag", plain + "id"},
                            column.name) > 0;
}

class CopyFinder {
 public:
  CopyFinder(Draft& draft, const KnownLabels& labels) : draft_(draft), labels_(labels) {
    const auto first = std::ranges::find_if(labels.of_row, &std::optional<Term>::has_value);
    const bool are_signs = first != labels.of_row.end() &&
                           std::ranges::count(std::array{Term::atom("pos"), Term::atom("neg")}, *first) > 0;
    looks_at_values_ = !labels.is_name_known || are_signs;
  }

  // An example's own rows are those that have its keys, and those that these have to themselves.
  void find() const {
    RowLabels labels;
    for (const std::optional<Term>& label : labels_.of_row) labels.push_back(label ? &*label : nullptr);
    find_in_examples(labels);
    const bool goes_on = std::ranges::any_of(
        draft_.data_columns(), [&](const DraftColumn* column) { return has_their_name(*column); });
    std::vector<const DraftTable*> passed{draft_.examples};
    for (std::deque<RowLabels> pending{labels}; !pending.empty(); pending.pop_front()) {
      const std::vector<const DraftTable*> before = passed;
      const DraftTable& owner = *passed[passed.size() - pending.size()];
      for (const DraftTable& table : draft_.tables) {
        if (std::ranges::count(before, &table) > 0) continue;
        if (RowLabels own = find_in(table, owner, pending.front(), goes_on); !own.empty()) {
          passed.push_back(&table);
          pending.push_back(std::move(own));
        }
      }
    }
  }

 private:
  static void ignore(DraftColumn& copy) {
    copy.link = nullptr;
    copy.repeats_labels = true;
    copy.give(Schema::Role::Ignored, "ignored, since it repeats the labels");
  }

  void find_in_examples(const RowLabels& labels) const {
    const DraftTable& examples = *draft_.examples;
    std::vector<OwnRow> rows;
    for (std::size_t row = 0; row < labels.size(); ++row) {
      if (labels[row] != nullptr) rows.push_back({row, labels[row]});
    }
    // A link to a table of classes is a key here, but never the only one.
    const bool has_keys = std::ranges::count_if(examples.by_name, &DraftColumn::is_followed) > 1;
    for (DraftColumn* const column : examples.by_name) {
      const bool is_class = has_keys && column->link != nullptr && column->role != Schema::Role::Time &&
                            is_named_after(*column, labels_.names.front());
      if ((column->is_followed() ? is_class : is_suspect(*column, examples)) &&
          repeats_labels(*column, rows, rows.size()))
        ignore(*column);
    }
  }

  // Returns the labels of the table's rows, if they are wanted and it has a row to each of the owner's.
  RowLabels find_in(const DraftTable& table, const DraftTable& owner, const RowLabels& labels,
                    bool wants_labels) const {
    std::vector<DraftColumn*> suspects = table.by_name;
    std::erase_if(suspects, [&](const DraftColumn* column) { return !is_suspect(*column, owner); });
    RowLabels own;
    if (suspects.empty() && !wants_labels) return own;
    for (const OwnRowColumns& way : ways_to_own_rows(owner, table)) {
      std::size_t entities = 0;
      const std::vector<OwnRow> rows = own_rows(way, labels, entities);
      for (DraftColumn* const column : suspects) {
        if (std::ranges::count(way, column, &OwnRowColumns::value_type::second) > 0 ||
            !repeats_labels(*column, rows, entities))
          continue;
        ignore(*column);
      }
      if (!wants_labels || !own.empty() || rows.empty() || rows.size() > entities) continue;
      own.resize(table.source->row_count());
      for (const auto& [row, label] : rows) own[row] = label;
    }
    return own;
  }

  bool is_suspect(const DraftColumn& column, const DraftTable& owner) const {
    if (column.role == Schema::Role::Time || column.role == Schema::Role::Ignored) return false;
    // The class may be the key of a table of classes, which gives no test once nothing leads to it.
    if (column.is_followed())
      return column.role == Schema::Role::Link && column.link != nullptr && has_their_name(column);
    return has_their_name(column) ||
           (owner.is_examples() && looks_at_values_ && (!labels_.is_name_known || column.profile.words > 0));
  }

  bool has_their_name(const DraftColumn& column) const {
    return std::ranges::any_of(labels_.names,
                               [&](const std::string& name) { return is_named_after(column, name); });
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

  Draft& draft_;
  const KnownLabels& labels_;
  bool looks_at_values_;
};

}  // namespace

void ignore_label_copies(Draft& draft, const KnownLabels& labels, const Warn& warn) {
  DraftColumn& last = draft.examples->columns.back();
  // Where none is taken for the labels, the one that learning would take must not give itself away.
  if (labels.may_be_last_column &&
      (last.role == Schema::Role::Category || last.role == Schema::Role::Quantity))
    last.give(Schema::Role::Ignored, "ignored, since it may hold the labels");
  CopyFinder(draft, labels).find();
  // The user has given these as features.
  for (const DraftColumn& column : draft.examples->columns) {
    if (column.repeats_labels)
      warn(wam::Place{column.table->source->file, {}}.describe(fmt::format(
          "warning: column {} of the examples repeats the labels, so no test uses it", column.source->name)));
  }
}

}  // namespace hotpack::runtime
