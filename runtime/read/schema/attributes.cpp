#include "runtime/read/schema/attributes.hpp"

#include <map>

#include "runtime/read/schema/times.hpp"
#include "runtime/read/tables/names.hpp"
#include "runtime/read/tables/spellings.hpp"

namespace hotpack::runtime {
namespace {

using Role = Schema::Role;
using Type = Schema::Type;

// Digits that a typed source calls text are a code, unless it calls everything text.
bool holds_quantities(const DraftColumn& column) {
  constexpr std::size_t kFewValues = 20;
  const Profile& profile = column.profile;
  const auto is_text = [](const DraftColumn* each) {
    return each->source->origin != Column::Origin::Typed || each->profile.filled() == 0;
  };
  if (column.source->origin == Column::Origin::TypedText && profile.fractions == 0 &&
      !std::ranges::all_of(column.table->by_name, is_text))
    return false;
  // Among few values, a word such as 5+ is one of them, and among many it is a slip.
  return profile.digit_words == 0 && profile.numbers() > 4 * profile.words &&
         (profile.words <= std::max<std::size_t>(profile.rows / 100, 1) || profile.fractions > 0 ||
          profile.distinct() > kFewValues);
}

bool numbers_rows(const DraftColumn& column) {
  constexpr std::size_t kFewRows = 8;
  const Profile& profile = column.profile;
  if (!profile.is_whole() || column.name.empty()) return false;
  if (is_name_of_row_numbers(column.source->name)) return profile.is_nearly_unique();
  const DraftColumn* const key = column.table->with_role(Role::Key);
  const bool has_own_key = key != nullptr && (key->has_identifier_name() || key->table->is_examples());
  return !has_own_key && column.table->columns.size() > 2 && profile.rows >= kFewRows &&
         !is_spelled_as(column.name, {"age", "day", "month", "position", "rank", "week", "year"}) &&
         profile.most - profile.least + 1 == static_cast<double>(profile.rows) &&
         profile.numbers() == profile.rows && profile.is_unique();
}

// The rows of a short table that many others link to have names that say something about those.
bool is_lookup_table(Draft& draft, const DraftTable& table) {
  constexpr std::size_t kFewRows = 50;
  const std::size_t rows = table.source->row_count();
  return rows <= kFewRows && std::ranges::any_of(draft.tables, [&](const DraftTable& other) {
           return std::ranges::any_of(other.by_name, [&](const DraftColumn* column) {
             return column->link != nullptr && column->link->table == &table &&
                    column->profile.rows >= 2 * rows &&
                    (!other.is_examples() || other.with_role(Role::Time) == nullptr) &&
                    column->role != Role::Time;
           });
         });
}

std::pair<Role, const char*> attribute_role(Draft& draft, const DraftColumn& column) {
  const Profile& profile = column.profile;
  if (profile.terms > 0) return {Role::Ignored, "ignored, since it is nested"};
  if (profile.filled() == 0) return {Role::Ignored, "ignored, since it is empty"};
  if (profile.has_dates()) return {Role::Quantity, "a number, since it holds dates"};
  if (profile.filled() == profile.rows && profile.least == profile.most && profile.distinct() == 1)
    return {Role::Ignored, "ignored, since it is the same in every row"};
  if (numbers_rows(column)) return {Role::Ignored, "ignored, since it numbers the rows"};
  const bool is_identifier = column.has_identifier_name() && profile.can_identify();
  if (!is_identifier && holds_quantities(column)) return {Role::Quantity, "a number"};
  if (profile.is_nearly_unique() && !is_lookup_table(draft, *column.table))
    return {Role::Ignored, "ignored, since it differs in nearly every row"};
  return {Role::Category,
          is_identifier ? "a category, since it has the name of a key that no table has" : "a category"};
}

Type type_of_numbers(const Profile& profile) {
  if (profile.words + profile.gap_words > 0 || (profile.integers > 0 && profile.floats > 0))
    return Type::Number;
  return profile.floats > 0 ? Type::Float : Type::Integer;
}

Type type_by_role(const DraftColumn& column, Application application) {
  const Profile& profile = column.profile;
  const Type as_read =
      type_as_read(*column.source, profile,
                   application != Application::None && column.table->kind != DraftTable::Kind::Facts);
  if (application == Application::None || column.table->kind == DraftTable::Kind::Facts) return as_read;
  const bool is_numeric = column.role == Role::Time || column.role == Role::Quantity;
  if (is_numeric) require_readable_dates(*column.table->source, *column.source);
  if (profile.has_dates()) return as_read;
  const bool is_text = column.source->origin == Column::Origin::TypedText;
  // A schema that calls text a number or a time means it, while a derived role is only for the learner.
  if (is_numeric)
    return as_read == Type::Atom && (application == Application::Learning || column.role == Role::Time)
               ? Type::Number
               : as_read;
  if (column.role != Role::Category || as_read == Type::Term) return as_read;
  if (profile.truth_words == profile.filled()) return Type::Boolean;
  if (profile.words > 0 || (is_text && application != Application::Learning)) return Type::Atom;
  return profile.is_whole() && profile.digit_words == 0 ? Type::Integer : as_read;
}

// Whole numbers if every key is one, and else atoms. Facts of Prolog cannot change, so the others follow
// them.
void give_one_type(const std::vector<DraftColumn*>& columns) {
  const auto is_fact = [](const DraftColumn* column) {
    return column->table->kind == DraftTable::Kind::Facts;
  };
  if (!std::ranges::all_of(columns, [](const DraftColumn* column) { return column->profile.can_identify(); }))
    return;
  Type type =
      std::ranges::all_of(columns, [](const DraftColumn* column) { return column->profile.is_whole(); })
          ? Type::Integer
          : Type::Atom;
  if (const auto fact = std::ranges::find_if(columns, is_fact); fact != columns.end()) type = (*fact)->type;
  for (DraftColumn* const column : columns) column->type = is_fact(column) ? column->type : type;
}

// A query may join columns of one name that no link does, such as the postcodes of two tables.
void unify_namesakes(const std::vector<DraftColumn*>& columns) {
  const auto differs = [&](const DraftColumn* column) {
    const DraftColumn& first = *columns.front();
    return column->type != first.type && column->profile.can_identify() && first.profile.can_identify() &&
           column->profile.shared_with(first.profile) > 0;
  };
  const auto is_code = [](const DraftColumn* column) {
    return column->has_identifier_name() || column->profile.digit_words > 0;
  };
  if (!std::ranges::any_of(columns, is_code) || !std::ranges::any_of(columns, differs)) return;
  give_one_type(columns);
  for (DraftColumn* const column : columns) {
    if (column->type == Type::Atom && column->role == Role::Quantity)
      column->give(Role::Category, "a category, as it is in another table");
  }
}

// Empty unless a category says yes and no, each in one way. For a learner, Yes and yes are one way.
std::optional<Schema::TruthWords> truth_words_of(const DraftColumn& column, Application application) {
  if (column.role != Role::Category || column.type != Type::Atom || column.profile.words == 0 ||
      column.table->kind == DraftTable::Kind::Facts)
    return std::nullopt;
  Schema::TruthWords words;
  for (const Value& value : column.source->values) {
    if (is_gap(value)) continue;
    const Label truth = truth_in(value.text());
    if (truth == Label::None) return std::nullopt;
    const std::string text(value.text());
    std::string& known = truth == Label::Positive ? words.of_true : words.of_false;
    if (!known.empty() &&
        (application == Application::Learning ? folded(known) != folded(text) : known != text))
      return std::nullopt;
    known = std::max(known, text);
  }
  return words;
}

}  // namespace

Type type_as_read(const Column& column, const Profile& profile, bool is_applied) {
  const bool is_typed = column.origin == Column::Origin::Typed;
  if (column.holds_dates) return is_typed || is_applied ? Type::Date : Type::Atom;
  if (is_typed)
    return profile.numbers() + profile.gaps == profile.rows && profile.numbers() > 0
               ? type_of_numbers(profile)
               : Type::Term;
  if (profile.gaps == profile.rows) return Type::Term;
  const bool is_text =
      column.origin == Column::Origin::TypedText || profile.numbers() == 0 || profile.digit_words > 0;
  return is_text ? Type::Atom : type_of_numbers(profile);
}

void ignore_unnamed_indexes(Draft& draft) {
  for (DraftTable& table : draft.tables) {
    for (DraftColumn* const column : table.by_name) {
      if (!column->role && column->name.starts_with("unnamed") && column->profile.is_whole() &&
          table.columns.size() > 1)
        column->give(Role::Ignored, "ignored, since it is a frame's index");
    }
  }
}

void find_attributes(Draft& draft) {
  for (const DraftTable& table : draft.tables) {
    for (DraftColumn* const column : table.by_name) {
      if (column->role) continue;
      const auto [role, reason] = attribute_role(draft, *column);
      column->give(role, reason);
    }
  }
}

void find_types(Draft& draft, Application application) {
  std::map<const DraftColumn*, std::vector<DraftColumn*>> by_home;
  std::map<std::string, std::vector<DraftColumn*>> by_name;
  for (const DraftTable& table : draft.tables) {
    for (DraftColumn* const column : table.by_name) {
      column->type = type_by_role(*column, application);
      by_home[&column->home()].push_back(column);
      if (!column->is_followed() && column->shares_name_with(*column))
        by_name[column->name].push_back(column);
    }
  }
  for (const auto& [name, columns] : by_name) unify_namesakes(columns);
  for (const auto& [home, columns] : by_home) {
    if (columns.size() > 1) give_one_type(columns);
    for (DraftColumn* const column : columns) column->truth = truth_words_of(*column, application);
  }
}

}  // namespace hotpack::runtime
